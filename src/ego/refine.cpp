#include "ego/refine.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "ego/consensus.hpp"
#include "support/statistics.hpp"

namespace radarcal::ego {
namespace {

constexpr double kPaperThreshold = 0.025;
/// The variance of a unit normal under the taper.
constexpr double kTaperedVariance = 0.917;
constexpr int kMostSteps = 20;
/// (m/s)^2: no velocity is claimed to be better than 0.1 mm/s.
constexpr double kLeastVariance = 1e-8;

double vertical_prior_variance(const Vector3& velocity) { return 1 + velocity.squaredNorm(); }

/// A weak prior keeps vz finite when the detections lie in one plane, and at zero without
/// elevation.
void add_vertical_prior(const Vector3& velocity, bool weights_are_absolute,
                        NormalEquations& equations) {
  constexpr double kAboveRounding = 1e-6;
  Matrix3& information = equations.information;
  const double prior = weights_are_absolute ? 1 / vertical_prior_variance(velocity) : 0;
  information(2, 2) += prior + kAboveRounding * (information(0, 0) + information(1, 1));
  equations.gradient.z() -= prior * velocity.z();
}

bool is_regular(const Matrix3& information) {
  const double planar = information(0, 0) + information(1, 1);
  return information.determinant() > 1e-7 * planar * planar * information(2, 2);
}

/// Errors in variables: part of the elevations' spread is noise, which attenuates vz. Corrects the
/// step and `covariance`, which comes as the inverse of the information.
Vector3 step_with_noisy_elevations(const Vector3& velocity, double elevation_variance,
                                   NormalEquations& equations, Matrix3& covariance) {
  constexpr double kMostNoisy = 0.9;
  const Vector3 coupling = covariance.col(2);
  const Matrix3 vertical = coupling * coupling.transpose() / coupling.z();
  const double noisy = elevation_variance * equations.information.trace() * coupling.z();
  // Where most of it is noise, correcting would send vz anywhere. The covariance covers the rest.
  const double removed = std::max(std::min(noisy, 1 - noisy), 0.0);
  if (removed > 0) equations.gradient += removed / noisy * equations.elevation_gradient;
  Vector3 step = (covariance + removed / (1 - removed) * vertical) * equations.gradient;
  const double widening = std::min(1 / square(1 - std::min(noisy, kMostNoisy)),
                                   vertical_prior_variance(velocity) / coupling.z());
  covariance += std::max(widening - 1, 0.0) * vertical;
  return step;
}

/// Residuals understate the noise: the fit absorbs some, and the taper hides the largest.
NoiseEvidence corrected(NoiseEvidence evidence, double freedom, bool tapered) {
  const double factor = evidence.count() / freedom / (tapered ? kTaperedVariance : 1);
  evidence.errors *= factor;
  return evidence;
}

/// One scan's estimate of its own noise. It is inflated for few degrees of freedom, as Student's t
/// is, so that the gate cannot collapse on a few detections that agree by chance.
Noise own_noise(const Fit& fit, double freedom) {
  constexpr double kCaution = 6;
  constexpr double kLeastAtStandstill = 0.02 * 0.02;
  NoiseEvidence evidence = fit.evidence;
  evidence.errors *= 1 + kCaution / freedom;
  Noise noise = updated_noise(fit.noise, evidence);
  if (fit.velocity.norm() < kStandstill)
    noise.doppler = std::max(noise.doppler, kLeastAtStandstill);
  return noise;
}

/// Compared for a detection 45 degrees off the direction of travel.
bool is_similar(const Noise& a, const Noise& b, const Vector3& velocity) {
  constexpr double kTolerance = 0.15;
  const double tangential_squared = velocity.squaredNorm() / 2;
  const double change =
      std::abs(a.doppler - b.doppler) + std::abs(a.azimuth - b.azimuth) * tangential_squared;
  return change < kTolerance * (a.doppler + a.azimuth * tangential_squared);
}

/// The scan's residual variance over the expected one. The expectation counts as much as a few
/// detections, which keeps a sparse or a standing scan from claiming to be exact.
double variance_factor(const Fit& fit, double freedom, bool paper) {
  const double expected = paper ? 0 : 10;
  return (freedom * fit.evidence.error() / fit.evidence.count() + expected) / (freedom + expected);
}

void finish(const Matrix3& information, std::uint32_t dimensions, Fit& fit) {
  fit.scatter = std::sqrt(fit.evidence.error() / (information.trace()));
  fit.covariance.diagonal().array() += kLeastVariance;
  if (dimensions == 2) fit.covariance(2, 2) = 0;
}

}  // namespace

Weighting weighting_for(const Noise& noise, const EgoOptions& options) {
  if (options.paper) {
    return {{1, 0}, {square(options.inlier_threshold.value_or(kPaperThreshold)), 0}, false};
  }
  if (options.inlier_threshold) return {noise, {square(*options.inlier_threshold), 0}, false};
  return {noise, square(kGate) * noise, true};
}

std::optional<Fit> refine(const Rays& rays, const Vector3& start, const Noise& noise,
                          bool noise_is_known, const EgoOptions& options) {
  constexpr double kSmallStep = 1;  // standard deviations; the next step is a tenth of it
  Fit fit{.velocity = start, .noise = noise};
  for (int steps = 1;; ++steps) {
    const Weighting weighting = weighting_for(fit.noise, options);
    NormalEquations equations = rays.normal_equations(fit.velocity, weighting);
    add_vertical_prior(fit.velocity, !options.paper, equations);
    if (!is_regular(equations.information)) return std::nullopt;
    Matrix3 covariance = equations.information.inverse();
    Vector3 step = rays.dimensions() == 3
                       ? step_with_noisy_elevations(fit.velocity, weighting.noise.elevation,
                                                    equations, covariance)
                       : Vector3(covariance * equations.gradient);
    // The taper lowers the cost's curvature, so a step falls short by a factor that is known given
    // enough rays. In a dense cloud the remainder is negligible once a step moves the residuals by
    // under a fifth of their noise.
    constexpr double kEnoughRays = 20;
    const double count = equations.evidence.count();
    if (count > kEnoughRays && weighting.tapered) step /= kTaperedVariance;
    const double small_step = count > kDense ? count / 25 : square(kSmallStep);
    fit.velocity += step;
    if (!Reach{}.contains(fit.velocity)) return std::nullopt;

    const double freedom = std::max(equations.evidence.count() - rays.dimensions(), 0.5);
    fit.evidence = corrected(equations.evidence, freedom, weighting.tapered);
    const double factor = variance_factor(fit, freedom, options.paper);
    const Noise next_noise = noise_is_known || options.paper ? fit.noise : own_noise(fit, freedom);
    const bool settled = step.dot(equations.gradient) <= small_step * factor &&
                         is_similar(fit.noise, next_noise, fit.velocity);
    if (settled || steps == kMostSteps) {
      fit.covariance = factor * covariance;
      finish(equations.information, rays.dimensions(), fit);
      return fit;
    }
    fit.noise = next_noise;
  }
}

}  // namespace radarcal::ego
