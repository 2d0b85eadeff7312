// The platform's trajectory over a few seconds, as a uniform cubic B-spline in the plane.
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "radarcal/calibration.hpp"

namespace radarcal::refine {

/// A point or a vector in the plane. A product with a unit one turns it.
using Point = std::complex<double>;

inline double dot(Point a, Point b) { return a.real() * b.real() + a.imag() * b.imag(); }
inline double length(Point a) { return std::sqrt(dot(a, a)); }
inline Point left_of(Point a) { return {-a.imag(), a.real()}; }
inline Point direction(double angle) { return std::polar(1.0, angle); }

struct Knot {
  Point position;
  double heading = 0;
};

/// The pose at one time, and its derivatives, in the path's fixed frame.
struct PathPoint {
  Point position;
  Point velocity;
  Point acceleration;
  Point forward;  ///< the platform's x axis
  double yaw_rate = 0;
  double yaw_acceleration = 0;
  std::size_t first_knot = 0;
  std::array<double, 4> weights = {};       ///< of four knots, in the pose
  std::array<double, 4> rate_weights = {};  ///< and in its rate

  Point place(Point on_platform) const { return position + forward * on_platform; }
  Point velocity_at(Point on_platform) const {
    return velocity + yaw_rate * left_of(forward * on_platform);
  }
};

struct Path {
  /// s. Steering and braking hold little above 1 Hz.
  static constexpr double kKnotSpacing = 0.5;

  std::vector<Knot> knots;  ///< knot i belongs to the time (i - 1) kKnotSpacing

  /// Past either end, the last piece goes on.
  PathPoint at(double time) const;
};

/// Dead reckoning for `duration` seconds from `start`. The path's platform has its x axis at the
/// angle `axis` in the frame of `motion`, which is one drive's and not empty.
Path reckon(std::span<const Motion> motion, double start, double duration, double axis);

}  // namespace radarcal::refine
