// The velocities' answer, as the refinement takes it.
#pragma once

#include <vector>

#include "refine/scene.hpp"

namespace radarcal::refine {

/// The direction of the motion when it is straight, from where it is brisk. Reversing counts as the
/// opposite direction.
Travel usual_travel(const std::vector<Motion>& motion);

/// The radars that have a yaw and targets, the reference first.
std::vector<Radar> radars_of(const Calibration& start, const Recording& recording,
                             const Priors& priors, double travel);

}  // namespace radarcal::refine
