// First mounts for a whole rig, in closed form.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "sync/instants.hpp"

namespace radarcal {

/// Per instant, anything in proportion to the yaw rate; empty where it is unknown.
using TurnValues = std::vector<std::optional<double>>;

/// That of an aid or of the gyro, else the radars' own yaw rate.
TurnValues measured_turns(const Instants& instants);

struct Placement {
  double yaw = 0;
  Vector2 position{0, 0};  ///< in units that make the turn values a yaw rate
  double speed_factor = 1;
  double misfit = 0;           ///< m/s, robust
  double mirrored_misfit = 0;  ///< m/s, were its azimuth mirrored
};

/// Per radar; empty for one that no chain of overlaps ties to the anchor.
using Placements = std::vector<std::optional<Placement>>;

/// With velocities as complex numbers, h = c (v + i z t) is linear in c and c t, so it has one
/// solution. `expected_length` is how far from the anchor a radar may be expected.
Placements regress_on_turns(const Instants& instants, std::size_t anchor, const TurnValues& turns,
                            double expected_length);

/// The paper's median start for every radar against the anchor, with lengths from `turns`.
Placements median_placements(const Instants& instants, std::size_t anchor, const TurnValues& turns);

}  // namespace radarcal
