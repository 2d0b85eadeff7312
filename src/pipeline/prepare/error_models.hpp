// The priors on the radars' own errors, and what their scans add to them.
#pragma once

#include "pipeline/prepare/screen.hpp"
#include "pipeline/prepare/setup.hpp"
#include "sync/error_model.hpp"

namespace radarcal {

/// Gives the signals their ErrorModel. Their clocks and yaw rates must be set. `level` says that
/// the fit will take them as level with the ground.
Signals with_error_models(Signals drives, const Setup& setup, const Screening& screening,
                          bool level);

/// Whether a radar's scans suggest that its points lie beside its Doppler's origin, by enough to
/// part its detections from the others', though they may not prove it.
bool may_have_points_offset(const RadarErrorModel& model);

}  // namespace radarcal
