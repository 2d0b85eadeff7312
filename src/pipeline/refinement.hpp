// Positions from the targets that several radars see.
#pragma once

#include "radarcal/calibrate.hpp"

namespace radarcal {

/// `start` is the velocities' answer, before limits are applied.
Calibration refined(Calibration start, const Recording& recording, const CalibrateOptions& options);

}  // namespace radarcal
