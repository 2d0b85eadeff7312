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

// Turns the stretch's steps into frequencies. `absorbing` is the inverse of the information.
void transform(Stretch& stretch, const Matrix& basis, const Matrix& absorbing,
               std::vector<SpectrumBin>& bins) {
  const auto steps = static_cast<double>(stretch.steps());
  const Matrix transformed = product(basis, by_step(stretch));
  stretch.jacobian = transformed.reshaped(basis.rows() * stretch.traces(), stretch.jacobian.cols());
  stretch.residuals = product(basis, stretch.residuals);
  stretch.redundancy = product(basis.cwiseAbs2(), stretch.redundancy);
  const Vector leverage = product(stretch.jacobian, absorbing(stretch.columns, stretch.columns))
                              .cwiseProduct(stretch.jacobian)
                              .rowwise()
                              .sum();
  const Matrix absorbed = leverage.reshaped(stretch.steps(), stretch.traces());
  for (Index k = 0; k < basis.rows(); ++k) {
    const double offered = stretch.redundancy.row(k).sum();
    bins.push_back({kPi * static_cast<double>(k) / steps, stretch.residuals.row(k).squaredNorm(),
                    std::max(offered - absorbed.row(k).sum(), 0.05 * offered)});
  }
}

// Empty if the residuals are too few.
Matrix gradient_variance(Linearisation& problem) {
  const Index size = problem.priors.rows();
  const Matrix information = information_of(problem.stretches, size);
  const Matrix absorbing = inverse_of(information + problem.priors);
  std::vector<SpectrumBin> bins;
  Matrix basis;
  for (Stretch& stretch : problem.stretches) {
    if (basis.cols() != stretch.steps()) basis = cosine_basis(stretch.steps());
    transform(stretch, basis, absorbing, bins);
  }
  const std::vector<double> spectrum = expected_spectrum(bins, problem.averaged);
  if (spectrum.empty()) return {};
  // Frequencies above those of the transform are given the lowest power within it.
  const double floor = std::ranges::min(spectrum);
  auto power = spectrum.begin();
  for (Stretch& stretch : problem.stretches) {
    for (Index k = 0; k < stretch.steps(); ++k)
      by_step(stretch).row(k) *= std::sqrt(*power++ - floor);
  }
  return floor * information + information_of(problem.stretches, size);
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
  if (variance.size() == 0) return inverse_of(priors);

  const double noise_scale =
      linearisation.robust ? std::max(1.0, power / freedom) : power / freedom;
  const auto [real, kept] =
      real_information(information, noise_scale * linearisation.fake_information, priors);
  const Matrix bread = inverse_of(real + priors);
  return product(product(bread, product(product(kept, variance), kept.transpose()) + priors),
                 bread);
}

}  // namespace radarcal
