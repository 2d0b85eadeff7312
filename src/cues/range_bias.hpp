// Doppler that was derived from a target's tracked velocity, as in nuScenes, is not of the same
// moment as the target's position. In a turn that adds lag * yaw_rate^2 * range to it, which a fit
// of the mounts would absorb without a trace. Within a scan it shows as a slope against range.
#pragma once

#include <optional>

#include "cues/turn_path.hpp"
#include "radarcal/recording.hpp"

namespace radarcal {

/// s. A smaller lag does not count, and one that is found differs about this much between targets.
inline constexpr double kLeastLag = 0.01;

struct DopplerLag {
  double seconds = 0;
  bool clear = false;  ///< else it is only suspected
};

/// Empty unless the track's scans point to one. `yaw_rate` is on the drive's clock.
std::optional<DopplerLag> find_doppler_lag(const Track& track, const RadarView& view,
                                           const Series& yaw_rate);

struct LagCorrection {
  Series velocity;      ///< as it would have been without the lag
  double position = 0;  ///< m by which the lag could have moved the radar
};

LagCorrection correct_doppler_lag(const RadarView& view, const Series& yaw_rate, double lag);

}  // namespace radarcal
