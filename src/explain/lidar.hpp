// What there is to say of a lidar.
#pragma once

#include <vector>

#include "lidar/verdict.hpp"
#include "radarcal/calibration.hpp"
#include "radarcal/recording.hpp"

namespace radarcal {

/// Appends the findings on the drives' clouds, and on how the radars' detections met them.
Calibration with_lidar_findings(Calibration calibration, const Recording& recording,
                                const std::vector<lidar::Verdict>& verdicts);

/// Appends what mounts from the points alone rest on, and what to do if they are not enough.
Calibration with_standing_explained(Calibration calibration, bool nominal_frame_is_assumed);

}  // namespace radarcal
