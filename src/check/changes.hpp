// How each radar differs between two calibrations, which may be in any frames.
#pragma once

#include <vector>

#include "radarcal/check.hpp"

namespace radarcal {

/// What is taken to have stood still.
enum class Basis {
  rig,      ///< the median radar, or the reference of two
  vehicle,  ///< its direction of travel
  sensor,   ///< that of the poses, or the IMU
};

struct MountChange {
  RadarCheck radar;            ///< without a verdict
  Quantity along_travel = {};  ///< m; a straight road may show these and not x and y
  Quantity across_travel = {};
  /// rad: of the direction of travel above its horizon. It shows a tilt where a flat road gives
  /// neither roll nor pitch.
  Quantity travel_elevation = {};
  bool has_elevation = false;
};

struct Changes {
  Basis basis = Basis::rig;
  std::vector<MountChange> radars;  ///< one for each stored radar
};

Changes changes_between(Calibration stored, Calibration fresh);

/// The change of yaw and of position that all radars share. It has no numbers unless the two are in
/// the vehicle's frame, or in that of one sensor.
RadarCheck shared_change(const Calibration& stored, const Calibration& fresh);

}  // namespace radarcal
