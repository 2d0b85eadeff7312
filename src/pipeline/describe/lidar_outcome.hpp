// What a lidar adds to a result.
#pragma once

#include "pipeline/describe/outcome.hpp"

namespace radarcal {

/// Adds the lidar's clock, findings and picture to an outcome. Where its frame is asked for and no
/// motion placed it, the mounts come from its points alone.
Outcome with_lidar_described(Outcome outcome, const Setup& setup, const Estimation& estimation);

}  // namespace radarcal
