#pragma once

#include <cmath>
#include <numbers>

namespace radarcal {

inline constexpr double kPi = std::numbers::pi;

constexpr double radians(double angle_in_degrees) { return angle_in_degrees * kPi / 180; }
constexpr double degrees(double angle_in_radians) { return angle_in_radians * 180 / kPi; }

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
