// Detects points that a driver has already moved into the vehicle's frame. They would fit well, and
// give that frame's mount in place of the radar's.
#pragma once

#include <optional>

#include "radarcal/recording.hpp"

namespace radarcal {

struct PointFrame {
  /// rad: the middle of the radar's view, if the x axis is far from it.
  std::optional<double> view_off_axis;
  /// m from the points' origin to the place that their Doppler was measured from, if that is
  /// clearly elsewhere. Near detections show it, by their parallax.
  std::optional<double> origin_offset;
};

PointFrame point_frame(const Track& track);

}  // namespace radarcal
