#include "assess/sandwich.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "assess/spectrum.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/false_alarm.hpp"

namespace radarcal {
namespace {

constexpr Index kFrequencies = 40;

Arrowhead zero_like(Arrowhead matrix) {
  matrix *= 0;
  return matrix;
}

// The Jacobian with a row per step, and all traces' columns side by side.
Eigen::Map<Matrix> by_step(Stretch& stretch) {
  return {stretch.jacobian.data(), stretch.steps(), stretch.traces() * stretch.jacobian.cols()};
}

// Heteroscedasticity: errors are often largest in the turns, where the information is. So a step's
// variance is scaled up by the local power of the residuals.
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

// The Jacobian with frequencies for steps.
Matrix transformed(Stretch& stretch, const Matrix& basis, int threads) {
  Matrix jacobian = product(basis, by_step(stretch), threads);
  jacobian.resize(basis.rows() * stretch.traces(), stretch.jacobian.cols());
  return jacobian;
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

// The power of each trace, with a row for each frequency of each stretch. Empty if the residuals
// are too few. `absorbing` is the inverse of the information.
Matrix spectra_of(Linearisation& problem, const Covariance& absorbing) {
  constexpr double kLeastShareLeft = 0.05;
  Index bins = 0;
  for (const Stretch& stretch : problem.stretches) bins += std::min(stretch.steps(), kFrequencies);
  const Matrix channels = channels_of(problem);
  Periodogram periodogram{Vector(bins), Matrix(bins, channels.cols()),
                          Matrix(bins, channels.cols())};
  Matrix basis;
  Index first = 0;
  for (Stretch& stretch : problem.stretches) {
    if (basis.cols() != stretch.steps()) basis = cosine_basis(stretch.steps());
    for (Index k = 0; k < basis.rows(); ++k) {
      periodogram.frequencies[first + k] =
          kPi * static_cast<double>(k) / static_cast<double>(basis.cols());
    }
    periodogram.power.middleRows(first, basis.rows()) =
        product(product(basis, stretch.residuals).cwiseAbs2(), channels);
    // The fit's leverage at each frequency comes off the degrees of freedom.
    const Matrix jacobian = transformed(stretch, basis, problem.threads());
    Matrix leverage = product(jacobian, absorbing.local(stretch.drive), problem.threads())
                          .cwiseProduct(jacobian)
                          .rowwise()
                          .sum();
    leverage.resize(basis.rows(), stretch.traces());
    const Matrix offered = product(basis.cwiseAbs2(), stretch.redundancy);
    periodogram.degrees_of_freedom.middleRows(first, basis.rows()) =
        product((offered - leverage).cwiseMax(kLeastShareLeft * offered), channels);
    first += basis.rows();
  }
  const Matrix of_channels = expected_spectra(periodogram, problem.averaged);
  return of_channels.size() == 0 ? Matrix() : product(of_channels, channels.transpose());
}

// The variance of the score. It consumes the Jacobians.
Arrowhead gradient_variance(Linearisation& problem, const Matrix& spectra, double average_power) {
  // Frequencies above those of the transform are given the lowest power within it.
  const Eigen::RowVectorXd floor = spectra.colwise().minCoeff();
  Arrowhead variance = zero_like(problem.priors);
  const auto add = [&](std::size_t drive, Matrix jacobian, const Matrix& power) {
    jacobian.array().colwise() *= Eigen::ArrayXd::Map(power.data(), power.size()).sqrt();
    variance.add_local(drive, gram_of(jacobian, problem.threads()));
  };
  Matrix basis;
  Index first = 0;
  for (Stretch& stretch : problem.stretches) {
    if (basis.cols() != stretch.steps()) basis = cosine_basis(stretch.steps());
    weigh_by_local_power(stretch, average_power);
    add(stretch.drive, transformed(stretch, basis, problem.threads()),
        spectra.middleRows(first, basis.rows()).rowwise() - floor);
    add(stretch.drive, std::move(stretch.jacobian), floor.replicate(stretch.steps(), 1));
    first += basis.rows();
  }
  return variance;
}

// The information without the part that noise induces, and the projection on to the directions that
// are left.
std::pair<Matrix, Matrix> real_part_of(const Matrix& information, const Matrix& induced,
                                       const Vector& size, int threads = 1) {
  if (size.size() == 0) return {};
  const Matrix sizes = product(size, size.transpose());
  Matrix scaled = information.cwiseQuotient(sizes);
  scaled.diagonal().array() += 1e-13;
  // In this basis the information is the identity and the induced part is diagonal.
  const Eigensystem split = eigensystem_of(induced.cwiseQuotient(sizes), scaled);
  const Matrix to_basis = (size.cwiseInverse().asDiagonal() * split.vectors).transpose();
  Matrix from_basis = size.asDiagonal() * product(scaled, split.vectors, threads);
  Matrix real_part = from_basis.transpose();
  for (Index i = 0; i < size.size(); ++i) {
    const double induced_share = std::max(split.values(i), 0.0);
    real_part.row(i) *= 1 - induced_share;
    if (induced_share >= kMostlyNoise) from_basis.col(i).setZero();
  }
  return {product(from_basis, real_part, threads), product(from_basis, to_basis, threads)};
}

// The shared parameters and each drive's own are judged apart, in the basis that decouples them.
Sandwich real_sandwich(const Arrowhead& information, const Arrowhead& variance,
                       const Linearisation& problem) {
  const Vector size = (information.diagonal() + problem.priors.diagonal()).cwiseSqrt();
  const Decoupling basis(information);
  const Arrowhead induced = basis.into(problem.noise_induced_information);
  Arrowhead real = basis.into(information);
  Arrowhead kept = real;
  std::tie(real.shared, kept.shared) =
      real_part_of(real.shared, induced.shared, size.head(real.shared.rows()), real.threads);
  for (std::size_t k = 0; k < real.arms.size(); ++k) {
    Arrowhead::Arm& arm = real.arms[k];
    arm.coupling.setZero();
    std::tie(arm.own, kept.arms[k].own) =
        real_part_of(arm.own, induced.arms[k].own, size.segment(arm.first, arm.size()));
  }
  return {basis.out_of(real) + problem.priors,
          basis.out_of(between_blocks(kept, basis.into(variance))) + problem.prior_variance};
}

}  // namespace

Covariance Sandwich::covariance(const std::vector<Index>& held) const {
  constexpr double kRigid = 1e10;  // times its information
  if (information.size() == 0) return Covariance(information);
  Arrowhead stiffened = information;
  Vector stiffness = Vector::Zero(information.size());
  stiffness(held) = kRigid * information.diagonal()(held).cwiseAbs();
  stiffened.add_to_diagonal(stiffness);
  return {stiffened, score_variance};
}

Sandwich sandwich_of(Linearisation linearisation) {
  if (linearisation.priors.size() == 0) return {linearisation.priors, linearisation.priors};
  double power = 0;
  double freedom = 1e-9;
  for (const Stretch& stretch : linearisation.stretches) {
    power += stretch.residuals.squaredNorm();
    freedom += stretch.redundancy.sum();
  }
  const Arrowhead information =
      with_information(zero_like(linearisation.priors), linearisation.stretches);
  const Matrix spectra = spectra_of(linearisation, Covariance(information + linearisation.priors));
  if (spectra.size() == 0) return {linearisation.priors, linearisation.prior_variance};

  const Arrowhead variance = gradient_variance(linearisation, spectra, power / freedom);
  linearisation.noise_induced_information *=
      linearisation.robust ? std::max(1.0, power / freedom) : power / freedom;
  return real_sandwich(information, variance, linearisation);
}

}  // namespace radarcal
