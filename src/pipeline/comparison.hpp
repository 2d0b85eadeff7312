#pragma once

#include <vector>

#include "radarcal/check.hpp"

namespace radarcal {

/// A verdict for each of the stored radars; `unknown` where either calibration lacks its yaw.
std::vector<RadarCheck> compare_calibrations(const Calibration& stored, const Calibration& fresh,
                                             const Tolerance& tolerance);

}  // namespace radarcal
