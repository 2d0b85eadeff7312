// What a drive's motion can show of the mounts, and so why something is undetermined.
#pragma once

#include "assess/issue.hpp"
#include "solve/solution.hpp"

namespace radarcal {

/// On one curvature, straight road included, a position trades against a yaw or a speed. Whatever
/// seems to be known of it is noise, so it is only considered. This needs a measured yaw rate;
/// without one, the search sees the same in the velocities.
Solution hold_unobservable_positions(Solution solution);

FitCode find_lack(const Solution& solution);

/// For a recording of which too little could be fitted.
FitCode find_lack(const Signals& drives);

}  // namespace radarcal
