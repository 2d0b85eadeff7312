// From RANSAC's rough velocity to the weighted least-squares one, with its covariance.
#pragma once

#include <optional>

#include "ego/rays.hpp"
#include "radarcal/ego_velocity.hpp"

namespace radarcal::ego {

/// m/s. Slower scans say little about noise: many radars then report exactly zero.
inline constexpr double kStandstill = 0.1;

/// In standard deviations. The taper has halved a weight at three quarters of this.
inline constexpr double kGate = 4;

/// A cloud of more rays is dense.
inline constexpr std::uint32_t kDense = 1000;

struct Fit {
  Vector3 velocity = Vector3::Zero();
  Matrix3 covariance = Matrix3::Zero();
  Noise noise;             ///< under which it was fitted
  NoiseEvidence evidence;  ///< what its residuals say about that noise
  double scatter = 0;      ///< m/s: a typical residual
};

Weighting weighting_for(const Noise& noise, const EgoOptions& options);

/// Unless the noise is known, it is only a start, and the scan's own is fitted too. Empty when the
/// inliers do not determine a velocity.
std::optional<Fit> refine(const Rays& rays, const Vector3& start, const Noise& noise,
                          bool noise_is_known, const EgoOptions& options);

}  // namespace radarcal::ego
