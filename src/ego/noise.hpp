// The noise model of a stationary detection's Doppler, and its estimation from residuals.
#pragma once

#include "support/linear.hpp"

namespace radarcal::ego {

/// The parts of a variance. An error in an angle acts as one in Doppler, in proportion to the speed
/// across the ray that way: doppler + azimuth * sideways_speed^2 + elevation * upward_speed^2.
struct Noise {
  double doppler = 0;    ///< (m/s)^2
  double azimuth = 0;    ///< rad^2
  double elevation = 0;  ///< rad^2
};

inline Noise operator*(double factor, const Noise& noise) {
  return {factor * noise.doppler, factor * noise.azimuth, factor * noise.elevation};
}

/// Where learning starts. It finds noise that is five times larger, or any amount smaller.
inline constexpr Noise kTypicalNoise{0.05 * 0.05, 0.01 * 0.01, 0.01 * 0.01};
/// Well above the rounding of single precision, and well below any radar.
inline constexpr Noise kRoundingNoise{1e-4 * 1e-4, 1e-5 * 1e-5, 1e-5 * 1e-5};
inline constexpr Noise kLeastNoise{1e-5 * 1e-5, 1e-6 * 1e-6, 1e-6 * 1e-6};
/// Upper bounds, without which clutter would be fitted as noise.
inline constexpr Noise kMostNoise{0.4 * 0.4, 0.1 * 0.1, 0.2 * 0.2};

/// Sums over inliers for regressing the squared, standardised residual on the shares that the
/// three parts have in its variance.
struct NoiseEvidence {
  Matrix3 shares = Matrix3::Zero();  ///< their outer products
  Vector3 errors = Vector3::Zero();  ///< their products with that residual

  double count() const { return shares.sum(); }
  double error() const { return errors.sum(); }
  NoiseEvidence& operator+=(const NoiseEvidence& other);
};

/// One step of Fisher scoring from the noise under which `evidence` was gathered. A `gain` below
/// one takes only that part of the step.
Noise updated_noise(const Noise& noise, const NoiseEvidence& evidence, double gain = 1);

}  // namespace radarcal::ego
