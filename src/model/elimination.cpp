#include "model/elimination.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "support/decompositions.hpp"
#include "support/parallel.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// The normal equations of some instants of one drive, in its local columns.
class DriveSums {
 public:
  std::size_t drive;
  double cost = 0;
  Vector gradient;
  Matrix information;  // whole after finish()

  DriveSums(std::size_t drive_index, Index size)
      : drive(drive_index),
        gradient(Vector::Zero(size)),
        information(Matrix::Zero(size, size)),
        batch_(size, kBatch) {}

  void add(Eliminator& solved, const Columns& columns, const Twist& mask) {
    if (gradient.size() == 0) return;
    if (filled_ + mask.size() > kBatch) take_off_batch();
    solved.add_normal_equations(columns, gradient, information, absorbed_);
    for (Index k = 0; k < 6; ++k) {
      if (mask[k] != 0) batch_.col(filled_++) = absorbed_.col(k);
    }
  }

  void finish() {
    take_off_batch();
    information = mirrored(information);
    batch_.resize(0, 0);
  }

 private:
  // What the twists absorb is taken off in batches, as one matrix product each.
  static constexpr Index kBatch = 96;

  void take_off_batch() {
    add_outer_products(information, batch_.leftCols(std::exchange(filled_, 0)), -1);
  }

  Eigen::Matrix<double, Eigen::Dynamic, 6> absorbed_;
  Matrix batch_;
  Index filled_ = 0;
};

}  // namespace

Eliminator::Eliminator(const Model& model, const Parameters& parameters,
                       const std::vector<double>& weights)
    : model_(model), weights_(weights) {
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
  const Twist mask = twist_mask(instant);
  if (rows_.size() < instant.count) rows_.resize(instant.count);
  Matrix6 normal = Matrix6::Zero();
  Twist pull = Twist::Zero();
  for (std::size_t i = 0; i < instant.count; ++i) {
    evaluate_at(i, Twist::Zero());
    const Matrix3& whitening = model_.whitening[instant.first + i];
    Rows& rows = rows_[i];
    rows.miss = scratch_.value;
    rows.miss_by_twist = scratch_.by_twist * mask.asDiagonal();
    rows.by_twist = whitening * rows.miss_by_twist;
    const Eigen::Matrix<double, 6, 3> weighted =
        weights_[instant.first + i] * rows.by_twist.transpose();
    normal.noalias() += weighted * rows.by_twist;
    pull.noalias() -= weighted * (whitening * rows.miss);
  }
  // A small ridge keeps the components that nothing measures at zero.
  normal.diagonal().array() += 1e-13 * normal.trace() + 1e-300;
  const Eigen::LLT<Matrix6> cholesky(normal);
  spread_ = mask.asDiagonal();
  for (Index k = 0; k < 6; ++k) {
    if (mask[k] != 0) cholesky.matrixU().solveInPlace(spread_.col(k));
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
  NormalEquations equations = prior_equations(model, parameters, columns);
  equations.weights = weights;
  const std::vector<Instant>& instants = model.instants.list;
  const std::vector<IndexRun> runs = runs_of((instants.size() + stride - 1) / stride);
  std::vector<std::vector<DriveSums>> sums(runs.size());
  parallel_for(runs.size(), model.threads, [&](std::size_t run) {
    Eliminator eliminator(model, parameters, weights);
    for (std::size_t j = runs[run].first; j < runs[run].end; ++j) {
      const Instant& instant = instants[j * stride];
      if (sums[run].empty() || sums[run].back().drive != instant.drive) {
        if (!sums[run].empty()) sums[run].back().finish();
        sums[run].emplace_back(instant.drive, std::ssize(columns.of_drive(instant.drive)));
      }
      DriveSums& sum = sums[run].back();
      eliminator.solve(instant);
      for (std::size_t i = 0; i < instant.count; ++i) {
        const double size = eliminator.residual(i).squaredNorm() / square(kRobustScale);
        sum.cost += square(kRobustScale) * (model.robust ? std::log1p(size) : size);
        if (model.robust) equations.weights[instant.first + i] = 1 / (1 + size);
      }
      sum.add(eliminator, columns, twist_mask(instant));
    }
    if (!sums[run].empty()) sums[run].back().finish();
  });
  for (const std::vector<DriveSums>& of_run : sums) {
    for (const DriveSums& sum : of_run) {
      equations.cost += sum.cost;
      equations.gradient(columns.of_drive(sum.drive)) += sum.gradient;
      equations.information.add_local(sum.drive, sum.information);
    }
  }
  return equations;
}

std::vector<Twist> solve_twists(const Model& model, const Parameters& parameters,
                                const std::vector<double>& weights) {
  std::vector<Twist> twists(model.instants.list.size());
  const std::vector<IndexRun> runs = runs_of(twists.size());
  parallel_for(runs.size(), model.threads, [&](std::size_t run) {
    Eliminator eliminator(model, parameters, weights);
    for (std::size_t j = runs[run].first; j < runs[run].end; ++j) {
      eliminator.solve(model.instants.list[j]);
      twists[j] = eliminator.twist();
    }
  });
  return twists;
}

}  // namespace radarcal
