// The monitor's motion, from each radar's newest velocities.
#pragma once

#include <deque>
#include <optional>
#include <string>

#include "check/live_track.hpp"
#include "pipeline/fit/motion.hpp"
#include "radarcal/monitor.hpp"

namespace radarcal {

const RadarOptions& options_of(const std::string& radar, const MonitorOptions& options);

/// Empty unless two radars have a place in a level frame.
std::optional<Rig> stored_rig(const Calibration& stored, const MonitorOptions& options);

std::optional<Motion> newest_motion(const Rig& rig, const std::deque<LiveTrack>& tracks);

}  // namespace radarcal
