// What a drive's motion can show of the mounts, and so why something is undetermined.
#pragma once

#include "assess/issue.hpp"
#include "solve/solution.hpp"

namespace radarcal {

/// On one curvature, straight road included, a position is collinear with a yaw or a speed. Its
/// apparent information is noise, so it becomes a consider parameter. This needs a measured yaw
/// rate; without one, the search finds the same from the velocities.
Solution hold_unobservable_positions(Solution solution);

FitCode find_lack(const Solution& solution);

/// For a recording of which too little could be fitted.
FitCode find_lack(const Signals& drives);

}  // namespace radarcal
