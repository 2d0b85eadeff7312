// The stationary targets of all radars, accumulated along the fitted motion.
#pragma once

#include <vector>

#include "assess/diagnostics.hpp"
#include "radarcal/calibrate.hpp"

namespace radarcal {

/// Fills the maps and their coincidences, over the stretch that turns most. `fitted` has its motion
/// and no limits applied; `before` has a mount for each of its radars, in its frame, and so has
/// `of_velocities`, which has a y even where no centre line is known.
void add_target_map(const Calibration& fitted, const std::vector<Mount>& before,
                    const std::vector<Mount>& of_velocities, const Recording& recording,
                    Diagnostics& diagnostics);

}  // namespace radarcal
