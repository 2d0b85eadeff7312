// Systematic errors repeat on both drives. So `moved` is tested with the total variance, in which
// they count once, and `holds` with its random part.
#pragma once

#include <optional>

#include "check/comparison.hpp"

namespace radarcal {

Comparison compare_posteriors(const Calibration& stored, const Calibration& fresh,
                              const Tolerance& tolerance, Margin margin);

/// Empty unless `stored` is in the vehicle's frame or a sensor's.
std::optional<RadarCheck> compare_rig_posteriors(const Calibration& stored,
                                                 const Calibration& fresh,
                                                 const Tolerance& tolerance);

}  // namespace radarcal
