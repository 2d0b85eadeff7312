#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

namespace radarcal {

inline constexpr double kPi = std::numbers::pi;

constexpr double radians(double angle_in_degrees) { return angle_in_degrees * kPi / 180; }
constexpr double degrees(double angle_in_radians) { return angle_in_radians * 180 / kPi; }

/// atan2 within 1e-5 rad (Abramowitz and Stegun, 4.4.47), for loops over millions of detections.
inline float approximate_atan2(float y, float x) {
  const float larger = std::max({std::abs(x), std::abs(y), 1e-30F});
  const float t = std::min(std::abs(x), std::abs(y)) / larger;
  const float s = t * t;
  const float octant =
      t * (0.9998660F + s * (-0.3302995F + s * (0.1801410F + s * (-0.0851330F + s * 0.0208351F))));
  constexpr auto kQuarter = static_cast<float>(kPi / 2);
  // Reflections by signs, since branches on a detection's place cannot be predicted.
  const float quadrant =
      kQuarter / 2 - std::copysign(kQuarter / 2 - octant, std::abs(x) - std::abs(y));
  return std::copysign(kQuarter - std::copysign(kQuarter - quadrant, x), y);
}

/// Into (-pi, pi].
inline double wrap_angle(double angle) {
  const double wrapped = std::remainder(angle, 2 * kPi);
  return wrapped <= -kPi ? kPi : wrapped;
}

/// The direction of a line, into [0, pi).
inline double wrap_axis(double angle) {
  const double wrapped = angle - kPi * std::floor(angle / kPi);
  return wrapped >= kPi || wrapped < 0 ? 0 : wrapped;
}

/// The smallest turn from line `from` to line `to`.
inline double axis_difference(double to, double from) { return std::remainder(to - from, kPi); }

}  // namespace radarcal
