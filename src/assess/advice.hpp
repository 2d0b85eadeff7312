// The verdict on a calibration, and what a driver can do about it.
#pragma once

#include <optional>

#include "radarcal/calibrate.hpp"
#include "solve/search.hpp"

namespace radarcal {

/// What a drive lacked.
enum class Lack { nothing, motion, time, turns, varied_turns, turning_seen };

/// `solution` is null when there was too little to fit. `moved` says whether any radar ever moved.
Lack find_lack(const Solution* solution, Excitation excitation, bool moved);

/// Whether every radar has what the options require.
bool meets_requirement(const Calibration& calibration, const CalibrateOptions& options);

/// Adds a finding and advice for what the drive lacked, and advice for what is still empty.
void advise(Lack lack, const CalibrateOptions& options, Calibration& calibration);

/// A radar's nominal mount in the calibration's frame.
std::optional<Mount> nominal_in_frame(const Calibration& calibration,
                                      const RadarCalibration& radar);

/// Points out radars that are far from their nominal mounts.
void compare_with_nominal(Calibration& calibration);

}  // namespace radarcal
