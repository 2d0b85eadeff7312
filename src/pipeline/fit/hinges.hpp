// Radars on a trailer, or on the other frame of a loader.
#pragma once

#include <vector>

#include "pipeline/fit/fit.hpp"

namespace radarcal {

/// A hinge bends with the turn, so the velocities beyond it fit a rigid mount at another place. But
/// that part turns later than the rest, which each radar's own yaw rate shows.
std::vector<FitIssue> radars_beyond_a_hinge(const Fit& fit);

}  // namespace radarcal
