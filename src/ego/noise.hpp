// How far a stationary target's Doppler strays, and how that is learned from residuals.
#pragma once

namespace radarcal::ego {

/// A variance that grows with the target's tangential speed, because an error in azimuth acts as
/// an error in Doppler: doppler + azimuth * tangential_speed^2.
struct Noise {
  double doppler = 0;  ///< (m/s)^2
  double azimuth = 0;  ///< rad^2
};

inline Noise operator*(double factor, const Noise& noise) {
  return {factor * noise.doppler, factor * noise.azimuth};
}

/// Where learning starts. It finds noise that is five times larger, or any amount smaller.
inline constexpr Noise kTypicalNoise{0.05 * 0.05, 0.01 * 0.01};
/// Well above the rounding of single precision, and well below any radar.
inline constexpr Noise kRoundingNoise{1e-4 * 1e-4, 1e-5 * 1e-5};
inline constexpr Noise kLeastNoise{1e-5 * 1e-5, 1e-6 * 1e-6};
/// Beyond this, clutter passes for noise.
inline constexpr Noise kMostNoise{0.4 * 0.4, 0.1 * 0.1};

/// Sums over inliers for regressing the squared, standardised residual on the share that Doppler
/// noise has in its variance.
struct NoiseEvidence {
  double count = 0;
  double share = 0;
  double share_squared = 0;
  double error = 0;
  double share_error = 0;

  NoiseEvidence& operator+=(const NoiseEvidence& other);
};

/// One step of Fisher scoring from the noise under which `evidence` was gathered. A `gain` below
/// one takes only that part of the step.
Noise updated_noise(const Noise& noise, const NoiseEvidence& evidence, double gain = 1);

}  // namespace radarcal::ego
