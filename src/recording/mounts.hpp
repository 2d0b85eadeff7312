#pragma once

#include "radarcal/recording.hpp"

namespace radarcal {

/// The same mount with x along the boresight, for a radar that reports in `axes`. What rests on
/// an angle that is NaN stays NaN.
Mount along_boresight(Mount mount, Axes axes);

/// False for a radar that lies on its side in a frame other than the vehicle's. It is then more
/// likely that the frame is not level, as a camera's, so its angles say nothing of tilt or heading.
bool is_in_a_level_frame(const Mount& mount);

}  // namespace radarcal
