// Faults of a gyro, a trajectory or an IMU that show before any rig is fitted.
#pragma once

#include <optional>
#include <vector>

#include "assess/consistency.hpp"
#include "pipeline/prepare/selection.hpp"
#include "pipeline/prepare/setup.hpp"
#include "start/hand_eye.hpp"

namespace radarcal {

/// Aids in the wrong units or with too little time in common with the radars, or else a radar that
/// moves with one only when it is mirrored. `drives` are those of `selection`.
std::vector<Omission> aid_faults(const Setup& setup, const Selection& selection,
                                 const Signals& drives, const HandEyeGuesses& guesses);

/// Of a sensor that gives only a yaw rate, against the turns that the others show. `drive` is the
/// d-th, and has its clocks.
std::optional<Omission> gyro_fault(const DriveSignals& drive, std::size_t d, Sensor sensor);

/// Why a radar's velocities may be wrong though its mount is sound, if its scans show a reason.
std::optional<ScanIssue> poor_view(const Signals& drives, std::size_t radar);

/// Leaves out a yaw rate. `reason` applies to a gyro; a trajectory or an IMU is reported as
/// unrelated.
Omission without_yaw_rate(Sensor sensor, FitIssue reason, std::optional<std::size_t> drive);

}  // namespace radarcal
