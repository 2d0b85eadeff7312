// The stationary detections of all radars, accumulated along the fitted motion.
#pragma once

#include "assess/diagnostics.hpp"
#include "pipeline/fit/estimation.hpp"

namespace radarcal {

/// Fills the maps and their coincidences, over the stretch that turns most: with the estimate's
/// mounts, and with those of `before`.
void add_target_map(const Signals& drives, const RigEstimate& estimate, const Parameters& before,
                    Diagnostics& diagnostics);

}  // namespace radarcal
