// The loops that run over every ray of a scan, vectorised.
//
// They use AVX2 where the processor has it, else SSE2 or NEON. Sums keep one order
// on all of them, so results are the same to the bit.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "ego/noise.hpp"
#include "support/linear.hpp"

namespace radarcal::ego {

/// Arrays are padded with unusable rays to a multiple of this.
inline constexpr std::size_t kPadding = 8;
/// The closing speed of an unusable ray: outside every gate.
inline constexpr float kNever = 1e9F;

/// The kernels' input: unit directions and closing speeds, a velocity hypothesis and its gate, in
/// single precision.
struct Hypothesis {
  const float* x;
  const float* y;
  const float* z;
  const float* closing;
  std::size_t padded;
  float vx;
  float vy;
  float vz;
  float gate_doppler;
  float gate_azimuth;
  float gate_elevation;
};

/// Weighted least squares, linearised at one velocity.
struct NormalEquations {
  Matrix3 information;
  Vector3 gradient;
  Vector3 elevation_gradient;  ///< what noise in elevation takes from the gradient
  NoiseEvidence evidence;
};

/// The number of inliers, each counted less the nearer it is to the gate.
double sum_support(const Hypothesis& hypothesis);

NormalEquations sum_normal_equations(const Hypothesis& hypothesis, const Noise& noise, bool tapered,
                                     bool spatial);

/// Returns how many indices it wrote. `indices` has room for all rays and their padding.
std::size_t list_inliers(const Hypothesis& hypothesis, std::uint32_t* indices);

struct Usable {
  double count = 0;
  double speed_sum = 0;  ///< of Doppler's magnitude
};

/// x, y, z and Doppler, and where their rays go, which may be the same place.
struct Detections {
  std::array<const float*, 4> from;
  std::array<float*, 4> to;
  std::size_t padded;
};

/// Positions to unit directions, and Doppler to closing speed.
Usable make_rays(Detections detections);

}  // namespace radarcal::ego
