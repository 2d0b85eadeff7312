#include "model/elimination.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace radarcal {

Eliminator::Eliminator(const Model& model, const Parameters& parameters,
                       const std::vector<double>& weights)
    : model_(model), weights_(weights), mask_(model.twist_mask()) {
  values_.reserve(model.factors.size());
  for (const Factor& factor : model.factors) {
    values_.push_back(values_of(parameters, factor.parameters));
  }
}

void Eliminator::evaluate_at(std::size_t i, const Twist& twist) {
  const std::size_t observation = instant_->first + i;
  evaluate(model_, *instant_, observation, twist, values_[model_.factor_of[observation]].data(),
           scratch_);
}

void Eliminator::solve(const Instant& instant) {
  instant_ = &instant;
  if (rows_.size() < instant.count) rows_.resize(instant.count);
  Matrix6 normal = Matrix6::Zero();
  Twist pull = Twist::Zero();
  for (std::size_t i = 0; i < instant.count; ++i) {
    evaluate_at(i, Twist::Zero());
    const Matrix3& whitening = model_.whitening[instant.first + i];
    Rows& rows = rows_[i];
    rows.miss = scratch_.value;
    rows.miss_by_twist = scratch_.by_twist * mask_.asDiagonal();
    rows.by_twist = whitening * rows.miss_by_twist;
    const Eigen::Matrix<double, 6, 3> weighted =
        weights_[instant.first + i] * rows.by_twist.transpose();
    normal.noalias() += weighted * rows.by_twist;
    pull.noalias() -= weighted * (whitening * rows.miss);
  }
  // The ridge holds the components that nothing measures.
  normal.diagonal().array() += 1e-13 * normal.trace() + 1e-300;
  const Eigen::LLT<Matrix6> cholesky(normal);
  spread_ = mask_.asDiagonal();
  for (Index k = 0; k < 6; ++k) {
    if (mask_[k] != 0) cholesky.matrixU().solveInPlace(spread_.col(k));
  }
  if (cholesky.info() != Eigen::Success) spread_.setZero();
  twist_ = spread_ * (spread_.transpose() * pull);
  for (std::size_t i = 0; i < instant.count; ++i) {
    rows_[i].miss += rows_[i].miss_by_twist * twist_;
    rows_[i].residual = model_.whitening[instant.first + i] * rows_[i].miss;
    rows_[i].miss.tail(3 - model_.factor(instant.first + i).rows).setZero();
  }
}

Matrix3 Eliminator::redundancy(std::size_t i) const {
  const std::size_t observation = instant_->first + i;
  const Eigen::Matrix<double, 3, 6> absorbed = rows_[i].by_twist * spread_;
  Matrix3 left = -weights_[observation] * absorbed * absorbed.transpose();
  left.diagonal().head(model_.factor(observation).rows).array() += 1;
  return left;
}

void Eliminator::add_normal_equations(const Columns& columns, Vector& gradient, Matrix& information,
                                      Eigen::Matrix<double, Eigen::Dynamic, 6>& absorbed) {
  absorbed.setZero(gradient.size(), 6);
  std::array<std::pair<Index, Vector3>, kMostParameters> seen;
  for (std::size_t i = 0; i < instant_->count; ++i) {
    const std::size_t observation = instant_->first + i;
    const std::vector<std::size_t>& parameters = model_.factor(observation).parameters;
    const Eigen::Matrix<double, 3, 6> by_spread = rows_[i].by_twist * spread_;
    evaluate_at(i, twist_);
    std::size_t count = 0;
    for (std::size_t k = 0; k < parameters.size(); ++k) {
      const Index column = columns.local_column(parameters[k]);
      if (column < 0) continue;
      const Vector3 derivative =
          model_.whitening[observation] * scratch_.by_parameters.col(static_cast<Index>(k));
      const Vector3 weighted = weights_[observation] * derivative;
      seen[count++] = {column, derivative};
      gradient[column] += weighted.dot(rows_[i].residual);
      absorbed.row(column) += weighted.transpose() * by_spread;
      for (std::size_t other = 0; other < count; ++other) {
        const auto [low, high] = std::minmax(seen[other].first, column);
        information(high, low) += weighted.dot(seen[other].second);
      }
    }
  }
}

Matrix Eliminator::projected_jacobian(const Columns& columns, const Twist& twist) {
  const Index rows = 3 * static_cast<Index>(instant_->count);
  Matrix jacobian = Matrix::Zero(std::ssize(columns.of_drive(instant_->drive)), rows);
  Eigen::Matrix<double, 6, Eigen::Dynamic> by_spread(6, rows);
  Eigen::Matrix<double, Eigen::Dynamic, 6> absorbed = Matrix::Zero(jacobian.rows(), 6);
  for (std::size_t i = 0; i < instant_->count; ++i) {
    const std::size_t observation = instant_->first + i;
    const std::vector<std::size_t>& parameters = model_.factor(observation).parameters;
    const double root = std::sqrt(weights_[observation]);
    const Index first = 3 * static_cast<Index>(i);
    by_spread.middleCols<3>(first) = root * (rows_[i].by_twist * spread_).transpose();
    evaluate_at(i, twist);
    for (std::size_t k = 0; k < parameters.size(); ++k) {
      const Index column = columns.local_column(parameters[k]);
      if (column < 0) continue;
      const Vector3 derivative = root * (model_.whitening[observation] *
                                         scratch_.by_parameters.col(static_cast<Index>(k)));
      jacobian.block<1, 3>(column, first) = derivative;
      absorbed.row(column) += by_spread.middleCols<3>(first) * derivative;
    }
  }
  jacobian.noalias() -= absorbed.lazyProduct(by_spread);
  return jacobian;
}

NormalEquations prior_equations(const Model& model, const Parameters& parameters,
                                const Columns& columns, int power) {
  NormalEquations equations{0, Vector::Zero(columns.count()), columns.zero_matrix()};
  Vector residual;
  Matrix jacobian;
  for (const Prior& prior : priors_of(model, parameters)) {
    prior.evaluate(values_of(parameters, prior.parameters), residual, jacobian);
    residual *= std::pow(prior.weight, power / 2.0);
    jacobian *= std::pow(prior.weight, power / 2.0);
    equations.cost += residual.squaredNorm();
    for (Index a = 0; a < jacobian.cols(); ++a) {
      const std::size_t index = prior.parameters[a];
      if (columns.column(index) < 0) continue;
      equations.gradient[columns.column(index)] += jacobian.col(a).dot(residual);
      for (Index b = 0; b < jacobian.cols(); ++b) {
        const Index column = columns.local_column(prior.parameters[b]);
        if (column < 0) continue;
        equations.information.add_local(parameters[index].block.drive.value_or(0),
                                        columns.local_column(index), column,
                                        jacobian.col(a).dot(jacobian.col(b)));
      }
    }
  }
  return equations;
}

NormalEquations eliminate(const Model& model, const Parameters& parameters, const Columns& columns,
                          const std::vector<double>& weights, std::size_t stride) {
  // What the twists absorb is taken off in batches, as one matrix product each.
  constexpr Index kBatch = 96;
  NormalEquations equations = prior_equations(model, parameters, columns);
  equations.weights = weights;
  Eliminator eliminator(model, parameters, weights);
  const Twist mask = model.twist_mask();
  const std::vector<Instant>& instants = model.instants.list;
  Eigen::Matrix<double, Eigen::Dynamic, 6> absorbed;
  for (std::size_t j = 0; j < instants.size();) {
    const std::size_t drive = instants[j].drive;
    const std::vector<Index>& local = columns.of_drive(drive);
    Vector gradient = Vector::Zero(std::ssize(local));
    Matrix information = Matrix::Zero(gradient.size(), gradient.size());
    Matrix batch(gradient.size(), kBatch);
    Index filled = 0;
    const auto take_off_batch = [&] {
      add_outer_products(information, batch.leftCols(filled), -1);
      filled = 0;
    };
    for (; j < instants.size() && instants[j].drive == drive; j += stride) {
      eliminator.solve(instants[j]);
      for (std::size_t i = 0; i < instants[j].count; ++i) {
        const double size = eliminator.residual(i).squaredNorm() / square(kRobustScale);
        equations.cost += square(kRobustScale) * (model.robust ? std::log1p(size) : size);
        if (model.robust) equations.weights[instants[j].first + i] = 1 / (1 + size);
      }
      if (local.empty()) continue;
      eliminator.add_normal_equations(columns, gradient, information, absorbed);
      for (Index k = 0; k < 6; ++k) {
        if (mask[k] != 0) batch.col(filled++) = absorbed.col(k);
      }
      if (filled == kBatch) take_off_batch();
    }
    if (filled > 0) take_off_batch();
    equations.gradient(local) += gradient;
    equations.information.add_local(drive, mirrored(information));
  }
  return equations;
}

std::vector<Twist> solve_twists(const Model& model, const Parameters& parameters,
                                const std::vector<double>& weights) {
  Eliminator eliminator(model, parameters, weights);
  std::vector<Twist> twists;
  twists.reserve(model.instants.list.size());
  for (const Instant& instant : model.instants.list) {
    eliminator.solve(instant);
    twists.push_back(eliminator.twist());
  }
  return twists;
}

}  // namespace radarcal
