#include "assess/sandwich.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>
#include <utility>

#include "assess/spectrum.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"

namespace radarcal {
namespace {

constexpr Index kFrequencies = 40;
constexpr double kMostlyNoise = 0.4;  // the share of a direction's information that may be fake

Arrowhead information_of(const std::vector<Stretch>& stretches, const Linearisation& problem) {
  Arrowhead zero = problem.priors;
  zero *= 0;
  return with_information(std::move(zero), stretches, problem.threads);
}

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

// The stretch with frequencies for steps, and with what the fit absorbed taken off their
// redundancy. `absorbing` is the inverse of the information, in local columns.
Stretch transformed(Stretch& stretch, const Matrix& basis, const Matrix& absorbing, int threads) {
  constexpr double kLeastShareLeft = 0.05;
  Matrix jacobian = product(basis, by_step(stretch), threads);
  jacobian.resize(basis.rows() * stretch.traces(), stretch.jacobian.cols());
  const Matrix offered = product(basis.cwiseAbs2(), stretch.redundancy);
  Matrix leverage = product(jacobian, absorbing, threads).cwiseProduct(jacobian).rowwise().sum();
  leverage.resize(basis.rows(), stretch.traces());
  return {.drive = stretch.drive,
          .residuals = product(basis, stretch.residuals),
          .redundancy = (offered - leverage).cwiseMax(kLeastShareLeft * offered),
          .jacobian = std::move(jacobian)};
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
std::optional<Arrowhead> gradient_variance(std::vector<Stretch> stretches,
                                           const Linearisation& problem) {
  const Covariance absorbing(with_information(problem.priors, stretches, problem.threads));
  std::vector<Stretch> by_frequency;
  Index bins = 0;
  for (const Stretch& stretch : stretches) bins += std::min(stretch.steps(), kFrequencies);
  const Matrix channels = channels_of(problem);
  Periodogram periodogram{Vector(bins), Matrix(bins, channels.cols()),
                          Matrix(bins, channels.cols())};
  Matrix basis;
  Index first = 0;
  for (Stretch& in_time : stretches) {
    if (basis.cols() != in_time.steps()) basis = cosine_basis(in_time.steps());
    const Stretch& stretch = by_frequency.emplace_back(
        transformed(in_time, basis, absorbing.local(in_time.drive), problem.threads));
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
  if (of_channels.size() == 0) return std::nullopt;
  const Matrix spectra = product(of_channels, channels.transpose());
  // Frequencies above those of the transform are given the lowest power within it.
  const Eigen::RowVectorXd floor = spectra.colwise().minCoeff();
  const auto scale_rows = [](Stretch& stretch, const Matrix& power) {
    stretch.jacobian.array().colwise() *= power.reshaped().array().sqrt();
  };
  first = 0;
  for (std::size_t i = 0; i < stretches.size(); ++i) {
    const Index steps = by_frequency[i].steps();
    scale_rows(stretches[i], floor.replicate(stretches[i].steps(), 1));
    scale_rows(by_frequency[i], spectra.middleRows(first, steps).rowwise() - floor);
    first += steps;
  }
  return with_information(information_of(stretches, problem), by_frequency, problem.threads);
}

// The information without its fake part, and the projection on to the directions that are left.
std::pair<Matrix, Matrix> real_part_of(const Matrix& information, const Matrix& fake,
                                       const Vector& size) {
  if (size.size() == 0) return {};
  const Matrix sizes = product(size, size.transpose());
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

// The shared parameters and each drive's own are judged apart, in the basis that decouples them.
Covariance real_sandwich(const Arrowhead& information, const Arrowhead& variance,
                         const Linearisation& problem) {
  const Vector size = (information.diagonal() + problem.priors.diagonal()).cwiseSqrt();
  const Decoupling basis(information);
  const Arrowhead fake = basis.into(problem.fake_information);
  Arrowhead real = basis.into(information);
  Arrowhead kept = real;
  std::tie(real.shared, kept.shared) =
      real_part_of(real.shared, fake.shared, size.head(real.shared.rows()));
  for (std::size_t k = 0; k < real.arms.size(); ++k) {
    Arrowhead::Arm& arm = real.arms[k];
    arm.coupling.setZero();
    std::tie(arm.own, kept.arms[k].own) =
        real_part_of(arm.own, fake.arms[k].own, size.segment(arm.first, arm.size()));
  }
  return {basis.out_of(real) + problem.priors,
          basis.out_of(between_blocks(kept, basis.into(variance))) + problem.prior_variance};
}

}  // namespace

Covariance sandwich_covariance(Linearisation linearisation) {
  if (linearisation.priors.size() == 0) return Covariance(linearisation.priors);
  double power = 0;
  double freedom = 1e-9;
  for (const Stretch& stretch : linearisation.stretches) {
    power += stretch.residuals.squaredNorm();
    freedom += stretch.redundancy.sum();
  }
  const Arrowhead information = information_of(linearisation.stretches, linearisation);
  for (Stretch& stretch : linearisation.stretches) weigh_by_local_power(stretch, power / freedom);
  const std::optional<Arrowhead> variance =
      gradient_variance(std::move(linearisation.stretches), linearisation);
  if (!variance) return {linearisation.priors, linearisation.prior_variance};

  linearisation.fake_information *=
      linearisation.robust ? std::max(1.0, power / freedom) : power / freedom;
  return real_sandwich(information, *variance, linearisation);
}

}  // namespace radarcal
