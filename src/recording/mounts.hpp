#pragma once

#include "radarcal/recording.hpp"
#include "support/plane.hpp"

namespace radarcal {

/// The same mount with x along the boresight, for a radar that reports in `axes`. What rests on
/// an angle that is NaN stays NaN.
Mount along_boresight(Mount mount, Axes axes);

/// Where `mount` is in the frame of `origin`.
Vec2 position_from(const Mount& origin, const Mount& mount);

}  // namespace radarcal
