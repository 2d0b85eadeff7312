// The experiments, each of which fills one section of docs/accuracy.md.
#pragma once

#include <cstdint>
#include <string>

#include "page.hpp"

namespace radarcal::experiments {

// paper.cpp
void noise_grid(Section& section);
void fused_velocities(Section& section);
void far_starts(Section& section);
void scale_from_poses(Section& section);

// standing.cpp
void standing_alignment(Section& section);

// drives.cpp
void mixed_drives(Section& section);
void two_answers(Section& section);
void five_radars(Section& section);
/// How one of the mixed drives was drawn, and its result beside the truth.
std::string describe_mixed_drive(std::uint64_t seed);

// errors.cpp
void radars_errors(Section& section);
void errors_from_priors(Section& section);

// knocks.cpp
void check_knocks(Section& section);
void monitor_knocks(Section& section);
void monitor_soak(Section& section);

// fortnights.cpp
void history_fortnights(Section& section);

// recordings.cpp
std::string recordings_folder();
void radarscenes_pairs(Section& section);
void radarscenes_rig(Section& section);
void radarscenes_yaw_rate(Section& section);
void nuscenes_rig(Section& section);
void nuscenes_check(Section& section);
void held_out_error(Section& section);
void monitor_recordings(Section& section);

// excerpts.cpp
void real_excerpts(Section& section);
void mixed_up_drives(Section& section);
void delphi(Section& section);

}  // namespace radarcal::experiments
