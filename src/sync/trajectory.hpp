// A sensor's trajectory as its velocity and its rate of turn, both in its own frame. In that form
// it may drift, and may start anew after a gap or a jump.
#pragma once

#include <cstddef>
#include <vector>

#include "radarcal/types.hpp"
#include "support/series.hpp"

namespace radarcal {

struct SensorMotion {
  Series velocity;        ///< in the poses' unit of length per second
  Series turning;         ///< rad/s
  std::size_t jumps = 0;  ///< that were cut out
  /// s, in order: the jumps and gaps that the longest pieces start at. A new map may begin there.
  std::vector<double> restarts = {};
};

/// Times count from the stamp `origin`. Under the instants' kernel the differences of the poses add
/// up to displacements again, so their noise does not grow.
SensorMotion motion_of(const std::vector<Pose>& poses, double origin);

/// Zeroes the angular velocity about each axis on which it is no more than the poses' noise, and
/// gives it `variance` there. That noise would otherwise pass for excitation, and make a height
/// seem observable.
Series about_shown_axes(const Series& turning, double variance);

/// Whether every pose lies in the plane z = 0, and is level.
bool is_planar(const std::vector<Pose>& poses);

/// Upwards in the sensor's frame: the axis that it mostly turns about, pointing to the side of
/// `hint`. Where no axis stands out, it is `hint`.
Vector3 turning_axis(const Series& turning, const Vector3& hint);

/// The same with the hint of REP 103: z is up, or for a camera, y is down.
Vector3 conventional_up(const SensorMotion& motion);

}  // namespace radarcal
