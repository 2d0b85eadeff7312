#pragma once

#include "radarcal/recording.hpp"

namespace radarcal {

/// The same mount with x along the boresight, for a radar that reports in `axes`. What rests on
/// an angle that is NaN stays NaN.
Mount along_boresight(Mount mount, Axes axes);

}  // namespace radarcal
