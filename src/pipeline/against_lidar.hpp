// The steps that a lidar's points add to the fit of its trajectory.
#pragma once

#include <vector>

#include "pipeline/outcome.hpp"

namespace radarcal {

/// Revises the posterior by the lidar's points, if the fit has a lidar.
Estimation with_lidar_points(Estimation estimation, const Setup& setup);

/// Adds the lidar's clock, findings and picture to an outcome. Where its frame is asked for and no
/// motion placed it, the mounts come from its points alone.
Outcome with_lidar_described(Outcome outcome, const Setup& setup, const Estimation& estimation);

}  // namespace radarcal
