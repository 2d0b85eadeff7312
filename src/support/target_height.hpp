// The prior on what a radar without elevation cannot see. The velocities and the targets share it.
#pragma once

namespace radarcal {

inline constexpr double kUsualTargetHeight = 1.4;  ///< m RMS above or below the radar

}  // namespace radarcal
