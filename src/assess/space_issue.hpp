// What there is to say of a calibration against a trajectory or an IMU.
#pragma once

#include <cstddef>
#include <optional>

#include "sync/sensor.hpp"

namespace radarcal {

enum class SpaceCode {
  aid_too_short,    ///< it has too little time in common with the radars
  aid_unrelated,    ///< no radar moves with it
  force_not_in_si,  ///< `amount`: the size of gravity that the accelerometer reads
  rate_in_degrees,
  radar_unrelated,    ///< `radar` does not move with it, and others do
  radar_mirrored,     ///< `radar` would, were it mirrored
  radar_upside_down,  ///< `radar`, by its targets
  poses_jump,         ///< `amount`: how often
  height_open,
  needs_aid,  ///< the platform moves in space
  no_vehicle_in_space,
  // Assumptions.
  rigid_with_aid,
  upright,  ///< `radar` is
  level_without_elevation,
  doppler_gives_metres,
  reference_is_level,
};

struct SpaceIssue {
  SpaceCode code = SpaceCode::aid_unrelated;
  Sensor aid = {};
  std::optional<std::size_t> radar = {};
  double amount = 0;
  std::size_t drive = 0;
};

}  // namespace radarcal
