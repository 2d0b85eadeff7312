// Systematic errors repeat on both drives. So `moved` is tested with the total variance, in which
// they count once, and `holds` with its random part.
#pragma once

#include "check/comparison.hpp"

namespace radarcal {

Comparison compare_posteriors(const Calibration& stored, const Calibration& fresh,
                              const Tolerance& tolerance, Margin margin);

}  // namespace radarcal
