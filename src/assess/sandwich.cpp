#include "assess/sandwich.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "assess/spectrum.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"

namespace radarcal {
namespace {

constexpr Index kFrequencies = 40;
constexpr double kMostlyNoise = 0.4;  // the share of a direction's information that may be fake

Matrix product(const Matrix& a, const Matrix& b) { return a * b; }

// The Jacobian with a row per step, and all traces' columns side by side.
Eigen::Map<Matrix> by_step(Stretch& stretch) {
  return {stretch.jacobian.data(), stretch.steps(), stretch.traces() * stretch.jacobian.cols()};
}

// Errors are often largest in the turns, where the information is. So a step counts as noisier
// than average where the residuals around it are.
void weigh_by_local_power(Stretch& stretch, double average) {
  constexpr Index kReach = 8;
  const Vector power = stretch.residuals.rowwise().squaredNorm();
  const Vector freedom = stretch.redundancy.rowwise().sum();
  Eigen::ArrayXd factor(power.size());
  for (Index step = 0; step < power.size(); ++step) {
    const Index first = std::max<Index>(step - kReach, 0);
    const Index count = std::min(step + kReach + 1, power.size()) - first;
    const double expected = average * freedom.segment(first, count).sum() + 1e-300;
    factor(step) = std::sqrt(std::max(1.0, power.segment(first, count).sum() / expected));
  }
  by_step(stretch).array().colwise() *= factor;
}

Matrix cosine_basis(Index length) {
  Matrix basis(std::min(length, kFrequencies), length);
  const auto steps = static_cast<double>(length);
  for (Index k = 0; k < basis.rows(); ++k) {
    const Eigen::ArrayXd phase =
        Eigen::ArrayXd::LinSpaced(length, 0.5, steps - 0.5) * kPi * static_cast<double>(k) / steps;
    basis.row(k) = std::sqrt((k == 0 ? 1 : 2) / steps) * phase.cos();
  }
  return basis;
}

// Turns the stretch's steps into frequencies, and takes what the fit absorbed off their redundancy.
// `absorbing` is the inverse of the information.
void transform(Stretch& stretch, const Matrix& basis, const Matrix& absorbing) {
  constexpr double kLeastShareLeft = 0.05;
  const Matrix transformed = product(basis, by_step(stretch));
  stretch.jacobian = transformed.reshaped(basis.rows() * stretch.traces(), stretch.jacobian.cols());
  stretch.residuals = product(basis, stretch.residuals);
  const Matrix offered = product(basis.cwiseAbs2(), stretch.redundancy);
  const Vector leverage = product(stretch.jacobian, absorbing(stretch.columns, stretch.columns))
                              .cwiseProduct(stretch.jacobian)
                              .rowwise()
                              .sum();
  stretch.redundancy = (offered - leverage.reshaped(stretch.steps(), stretch.traces()))
                           .cwiseMax(kLeastShareLeft * offered);
}

// A trace for each row, and a one in the column of its channel.
Matrix channels_of(const Linearisation& problem) {
  Matrix channels = Matrix::Zero(std::ssize(problem.traces), std::ssize(problem.traces));
  Index count = 0;
  for (Index trace = 0; trace < channels.rows(); ++trace) {
    count += problem.traces[trace].second == 0 ? 1 : 0;
    channels(trace, count - 1) = 1;
  }
  return channels.leftCols(count);
}

// Empty if the residuals are too few.
Matrix gradient_variance(Linearisation problem) {
  const Index size = problem.priors.rows();
  const Matrix absorbing = inverse_of(information_of(problem.stretches, size) + problem.priors);
  std::vector<Stretch> transformed = problem.stretches;
  Index bins = 0;
  for (const Stretch& stretch : transformed) bins += std::min(stretch.steps(), kFrequencies);
  const Matrix channels = channels_of(problem);
  Periodogram periodogram{Vector(bins), Matrix(bins, channels.cols()),
                          Matrix(bins, channels.cols())};
  Matrix basis;
  Index first = 0;
  for (Stretch& stretch : transformed) {
    if (basis.cols() != stretch.steps()) basis = cosine_basis(stretch.steps());
    transform(stretch, basis, absorbing);
    for (Index k = 0; k < basis.rows(); ++k) {
      periodogram.frequencies[first + k] =
          kPi * static_cast<double>(k) / static_cast<double>(basis.cols());
    }
    periodogram.power.middleRows(first, basis.rows()) =
        product(stretch.residuals.cwiseAbs2(), channels);
    periodogram.degrees_of_freedom.middleRows(first, basis.rows()) =
        product(stretch.redundancy, channels);
    first += basis.rows();
  }
  const Matrix of_channels = expected_spectra(periodogram, problem.averaged);
  if (of_channels.size() == 0) return {};
  const Matrix spectra = product(of_channels, channels.transpose());
  // Frequencies above those of the transform are given the lowest power within it.
  const Eigen::RowVectorXd floor = spectra.colwise().minCoeff();
  const auto scale_rows = [](Stretch& stretch, const Matrix& power) {
    stretch.jacobian.array().colwise() *= power.reshaped().array().sqrt();
  };
  first = 0;
  for (std::size_t i = 0; i < transformed.size(); ++i) {
    scale_rows(problem.stretches[i], floor.replicate(problem.stretches[i].steps(), 1));
    scale_rows(transformed[i], spectra.middleRows(first, transformed[i].steps()).rowwise() - floor);
    first += transformed[i].steps();
  }
  return information_of(problem.stretches, size) + information_of(transformed, size);
}

// The information without its fake part, and the projection on to the directions that are left.
std::pair<Matrix, Matrix> real_information(const Matrix& information, const Matrix& fake,
                                           const Matrix& priors) {
  const Vector size = (information + priors).diagonal().cwiseSqrt();
  const Matrix sizes = size * size.transpose();
  Matrix scaled = information.cwiseQuotient(sizes);
  scaled.diagonal().array() += 1e-13;
  // In this basis the information is the identity and the fake part is diagonal.
  const Eigensystem split = eigensystem_of(fake.cwiseQuotient(sizes), scaled);
  const Matrix to_basis = (size.cwiseInverse().asDiagonal() * split.vectors).transpose();
  Matrix from_basis = size.asDiagonal() * product(scaled, split.vectors);
  Matrix real_part = from_basis.transpose();
  for (Index i = 0; i < size.size(); ++i) {
    const double fake_share = std::max(split.values(i), 0.0);
    real_part.row(i) *= 1 - fake_share;
    if (fake_share >= kMostlyNoise) from_basis.col(i).setZero();
  }
  return {product(from_basis, real_part), product(from_basis, to_basis)};
}

}  // namespace

Matrix sandwich_covariance(Linearisation linearisation) {
  const Matrix& priors = linearisation.priors;
  if (priors.size() == 0) return {};
  double power = 0;
  double freedom = 1e-9;
  for (const Stretch& stretch : linearisation.stretches) {
    power += stretch.residuals.squaredNorm();
    freedom += stretch.redundancy.sum();
  }
  const Matrix information = information_of(linearisation.stretches, priors.rows());
  for (Stretch& stretch : linearisation.stretches) weigh_by_local_power(stretch, power / freedom);
  const Matrix variance = gradient_variance(linearisation);
  const auto between = [](const Matrix& bread, const Matrix& filling) {
    return product(product(bread, filling), bread.transpose());
  };
  if (variance.size() == 0) return between(inverse_of(priors), linearisation.prior_variance);

  const double noise_scale =
      linearisation.robust ? std::max(1.0, power / freedom) : power / freedom;
  const auto [real, kept] =
      real_information(information, noise_scale * linearisation.fake_information, priors);
  return between(inverse_of(real + priors), between(kept, variance) + linearisation.prior_variance);
}

}  // namespace radarcal
