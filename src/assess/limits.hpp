// Which quantities count as determined, and whether they are enough.
#pragma once

#include <vector>

#include "radarcal/calibrate.hpp"

namespace radarcal {

/// Empties every quantity whose interval is wider than its limit, and what rests on it.
Calibration within_limits(Calibration calibration, const Limits& limits);

/// Whether every radar has what is required, in the reference's or the vehicle's frame.
bool meets(const Calibration& calibration, Requirement requirement);

/// Widens the intervals of `radars` to hold those of `other` too.
void widen_to_hold(const std::vector<RadarCalibration>& other,
                   std::vector<RadarCalibration>& radars);

}  // namespace radarcal
