// Doppler that was derived from a target's tracked velocity, as in nuScenes, is not of the same
// moment as the target's position. In a turn that adds lag * yaw_rate^2 * range to it, which a fit
// of the mounts would absorb without a trace. Within a scan it shows as a slope against range.
#pragma once

#include <optional>

#include "cues/turn_path.hpp"
#include "radarcal/recording.hpp"

namespace radarcal {

/// s; empty unless the track's scans clearly show one. `yaw_rate` is on the drive's clock.
std::optional<double> find_doppler_lag(const Track& track, const RadarView& view,
                                       const Series& yaw_rate);

struct LagCorrection {
  Series velocity;      ///< as it would have been without the lag
  double position = 0;  ///< m by which the lag could have moved the radar
};

LagCorrection correct_doppler_lag(const RadarView& view, const Series& yaw_rate, double lag);

}  // namespace radarcal
