// Doppler that a radar derived from tracked velocities is biased in turns, in a way that a fit
// absorbs into the positions. What can be measured is taken out; the rest becomes doubt.
#pragma once

#include <cstddef>

#include "cues/turn_path.hpp"
#include "pipeline/job.hpp"

namespace radarcal {

/// Names the radars that report tracked clusters, and doubts the rig's positions for them.
void note_cluster_lists(Job& job);

/// Corrects the radar's velocities in `drive`, if its scans clearly show a lag.
void remove_doppler_lag(Job& job, DriveSignals& drive, std::size_t radar, const RadarView& view);

}  // namespace radarcal
