#include "assess/uncertainty.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "assess/hidden_doubts.hpp"
#include "assess/segments.hpp"
#include "assess/spectrum.hpp"
#include "model/elimination.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

using Eigen::Index;
using Matrix = Eigen::MatrixXd;

constexpr Index kFrequencies = 40;
constexpr double kMostlyNoise = 0.4;  // the share of a direction's information that may be fake
// The normal distribution's 97.5% point, and what the robust loss adds: its weights overstate how
// hard a residual pulls back.
constexpr double kHalfWidthInSigmas = 1.96 * 1.08;

// A Segment as matrices. Its rows are steps at first, and frequencies after the transform.
struct Stretch {
  std::vector<Index> columns;  // where its local columns belong
  Matrix rows;
  Eigen::VectorXd redundancy;

  Index count() const { return static_cast<Index>(columns.size()); }
  Index channels() const { return rows.cols() / (count() + 1); }
  auto jacobian(Index channel) { return rows.middleCols(channel * (count() + 1), count()); }
  Eigen::VectorXd residual_power() const {
    Eigen::VectorXd power = Eigen::VectorXd::Zero(rows.rows());
    for (Index column = count(); column < rows.cols(); column += count() + 1)
      power += rows.col(column).cwiseAbs2();
    return power;
  }
};

std::vector<Stretch> stretches_of(const Segments& segments, const Columns& columns) {
  std::vector<Stretch> stretches;
  for (const Segment& segment : segments.list) {
    Stretch& stretch = stretches.emplace_back();
    for (std::size_t local = 0; local < columns.local_count(segment.drive); ++local) {
      stretch.columns.push_back(static_cast<Index>(columns.to_column(local, segment.drive)));
    }
    const auto steps = static_cast<Index>(segment.steps);
    stretch.rows = Matrix::Map(segment.rows.data(), steps, std::ssize(segment.rows) / steps);
    stretch.redundancy = Eigen::VectorXd::Map(segment.redundancy.data(), steps);
  }
  return stretches;
}

Matrix inverse_of(const Matrix& matrix) {
  const Eigen::VectorXd scale = matrix.diagonal().cwiseMax(1e-300).cwiseSqrt().cwiseInverse();
  Matrix scaled = scale.asDiagonal() * matrix * scale.asDiagonal();
  scaled.diagonal().array() += 1e-14;
  return scale.asDiagonal() * scaled.ldlt().solve(Matrix(scale.asDiagonal()));
}

Matrix information_of(std::vector<Stretch>& stretches, Index size) {
  Matrix information = Matrix::Zero(size, size);
  for (Stretch& stretch : stretches) {
    for (Index channel = 0; channel < stretch.channels(); ++channel) {
      const auto jacobian = stretch.jacobian(channel);
      for (Index a = 0; a < stretch.count(); ++a) {
        for (Index b = 0; b <= a; ++b) {
          information(stretch.columns[b], stretch.columns[a]) = information(
              stretch.columns[a], stretch.columns[b]) += jacobian.col(a).dot(jacobian.col(b));
        }
      }
    }
  }
  return information;
}

// Errors are often largest in the turns, where the information is. So a step counts as noisier
// than average where the residuals around it are.
void weigh_by_local_power(Stretch& stretch, double average) {
  constexpr Index kReach = 8;
  const Eigen::VectorXd power = stretch.residual_power();
  Eigen::ArrayXd factor(power.size());
  for (Index step = 0; step < power.size(); ++step) {
    const Index first = std::max<Index>(step - kReach, 0);
    const Index count = std::min(step + kReach + 1, power.size()) - first;
    const double expected = average * stretch.redundancy.segment(first, count).sum() + 1e-300;
    factor(step) = std::sqrt(std::max(1.0, power.segment(first, count).sum() / expected));
  }
  for (Index channel = 0; channel < stretch.channels(); ++channel)
    stretch.jacobian(channel).array().colwise() *= factor;
}

Matrix cosine_basis(Index length) {
  Matrix basis(std::min(length, kFrequencies), length);
  for (Index k = 0; k < basis.rows(); ++k) {
    const double frequency = kPi * static_cast<double>(k) / static_cast<double>(length);
    const Vec2 advance = turn(frequency);
    Vec2 phase =
        turn(frequency / 2) * std::sqrt((k == 0 ? 1.0 : 2.0) / static_cast<double>(length));
    for (Index step = 0; step < length; ++step, phase *= advance) basis(k, step) = phase.real();
  }
  return basis;
}

// Turns the stretch's steps into frequencies. `absorbing` is the inverse of the information.
void transform(Stretch& stretch, const Matrix& basis, const Matrix& absorbing,
               std::vector<SpectrumBin>& bins) {
  const auto steps = static_cast<double>(stretch.rows.rows());
  stretch.rows = basis * stretch.rows;
  const Eigen::VectorXd offered = basis.cwiseAbs2() * stretch.redundancy;
  Eigen::VectorXd freedom = offered;
  const Matrix local = absorbing(stretch.columns, stretch.columns);
  for (Index channel = 0; channel < stretch.channels(); ++channel) {
    const Matrix jacobian = stretch.jacobian(channel);
    freedom -= Matrix(jacobian * local).cwiseProduct(jacobian).rowwise().sum();
  }
  const Eigen::VectorXd power = stretch.residual_power();
  for (Index k = 0; k < basis.rows(); ++k) {
    bins.push_back(
        {kPi * static_cast<double>(k) / steps, power(k), std::max(freedom(k), 0.05 * offered(k))});
  }
}

// The variance of the gradient; empty if the residuals are too few.
Matrix gradient_variance(std::vector<Stretch>& stretches, const Matrix& priors, bool averaged) {
  const Matrix information = information_of(stretches, priors.rows());
  const Matrix absorbing = inverse_of(information + priors);
  std::vector<SpectrumBin> bins;
  Matrix basis;
  for (Stretch& stretch : stretches) {
    if (basis.cols() != stretch.rows.rows()) basis = cosine_basis(stretch.rows.rows());
    transform(stretch, basis, absorbing, bins);
  }
  const std::vector<double> spectrum = expected_spectrum(bins, averaged);
  if (spectrum.empty()) return {};
  // Frequencies above those of the transform are given the lowest power within it.
  const double floor = std::ranges::min(spectrum);
  auto power = spectrum.begin();
  for (Stretch& stretch : stretches) {
    for (Index k = 0; k < stretch.rows.rows(); ++k)
      stretch.rows.row(k) *= std::sqrt(*power++ - floor);
  }
  return floor * information + information_of(stretches, priors.rows());
}

// Without any knowledge, a parameter is still within about this of its value.
Matrix priors_of(const Solution& solution, const Columns& columns) {
  constexpr double kIgnorance = 20;
  const auto size = static_cast<Index>(columns.count());
  const NormalEquations equations = prior_equations(solution.model, solution.parameters, columns);
  Matrix priors = Eigen::Map<const Matrix>(equations.information.data(), size, size);
  priors.diagonal().array() += 1 / square(kIgnorance);
  return priors;
}

Matrix product(const Matrix& a, const Matrix& b) { return a * b; }

// The information without its fake part, and the projection on to the directions that are left.
std::pair<Matrix, Matrix> real_information(const Matrix& information, const Matrix& fake,
                                           const Matrix& priors) {
  const Eigen::VectorXd size = (information + priors).diagonal().cwiseSqrt();
  const Matrix sizes = size * size.transpose();
  Matrix scaled = information.cwiseQuotient(sizes);
  scaled.diagonal().array() += 1e-13;
  // In this basis the information is the identity and the fake part is diagonal.
  const Eigen::GeneralizedSelfAdjointEigenSolver<Matrix> split(fake.cwiseQuotient(sizes), scaled);
  const Matrix to_basis = (size.cwiseInverse().asDiagonal() * split.eigenvectors()).transpose();
  Matrix from_basis = size.asDiagonal() * product(scaled, split.eigenvectors());
  Matrix real_part = from_basis.transpose();
  for (Index i = 0; i < size.size(); ++i) {
    const double fake_share = std::max(split.eigenvalues()(i), 0.0);
    real_part.row(i) *= 1 - fake_share;
    if (fake_share >= kMostlyNoise) from_basis.col(i).setZero();
  }
  return {product(from_basis, real_part), product(from_basis, to_basis)};
}

Matrix sandwich(const Solution& solution, const Columns& columns) {
  const Segments segments = cut_into_segments(solution, columns);
  std::vector<Stretch> stretches = stretches_of(segments, columns);
  const Matrix priors = priors_of(solution, columns);
  double power = 0;
  double freedom = 1e-9;
  for (const Stretch& stretch : stretches) {
    power += stretch.residual_power().sum();
    freedom += stretch.redundancy.sum();
  }
  const Matrix information = information_of(stretches, priors.rows());
  for (Stretch& stretch : stretches) weigh_by_local_power(stretch, power / freedom);
  const Matrix variance =
      gradient_variance(stretches, priors, !solution.model.instants.sampling.scans_of);
  if (variance.size() == 0) return inverse_of(priors);

  const double noise_scale =
      solution.model.robust ? std::max(1.0, power / freedom) : power / freedom;
  const auto [real, kept] = real_information(
      information,
      noise_scale * Matrix::Map(segments.fake_information.data(), priors.rows(), priors.rows()),
      priors);
  const Matrix bread = inverse_of(real + priors);
  return product(product(bread, product(product(kept, variance), kept.transpose()) + priors),
                 bread);
}

}  // namespace

Uncertainty::Uncertainty(const Solution& solution) : parameters_(solution.parameters) {
  const Columns columns(parameters_);
  for (std::size_t column = 0; column < columns.count(); ++column) {
    free_.push_back(columns.parameter(column));
  }
  if (free_.empty()) return;
  const Matrix covariance = sandwich(solution, columns);
  covariance_.assign(covariance.data(), covariance.data() + covariance.size());
  add_hidden_doubts(solution, columns, covariance_);
}

Estimate Uncertainty::of(const Function& function, double period) const {
  constexpr double kStep = 1e-6;
  const double value = function(parameters_);
  Parameters moved = parameters_;
  std::vector<std::pair<std::size_t, double>> slopes;
  for (std::size_t column = 0; column < free_.size(); ++column) {
    moved.values[free_[column]] += kStep;
    const double change = function(moved) - value;
    moved.values[free_[column]] = parameters_.values[free_[column]];
    if (change != 0)
      slopes.emplace_back(column, (period > 0 ? std::remainder(change, period) : change) / kStep);
  }
  double variance = 0;
  for (const auto& [a, by_a] : slopes) {
    for (const auto& [b, by_b] : slopes)
      variance += by_a * by_b * covariance_[a * free_.size() + b];
  }
  const double half_width = kHalfWidthInSigmas * std::sqrt(std::abs(variance));
  return {value, value - half_width, value + half_width};
}

}  // namespace radarcal
