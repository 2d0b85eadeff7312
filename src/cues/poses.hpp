// Coarse poses -> a yaw rate.
#pragma once

#include <vector>

#include "radarcal/types.hpp"

namespace radarcal {

/// Smooths the yaw with a constant-acceleration model whose noise levels come from the data.
///
/// The samples are at the poses' times, with more in between where that is needed for 10 Hz. There
/// are none across a gap or a jump of the yaw, and none at all from poses more than 2.5 s apart.
/// Neighbouring errors are correlated, so `variance` is set such that the mean over one second,
/// taken as if the samples were independent, gets the right variance.
std::vector<YawRate> yaw_rate_from_poses(const std::vector<Pose>& poses);

}  // namespace radarcal
