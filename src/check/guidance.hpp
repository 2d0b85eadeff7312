// How well the monitor knows each quantity, and what to drive next.
#pragma once

#include <vector>

#include "radarcal/monitor.hpp"

namespace radarcal {

/// It takes the half-widths from the posterior, which has them beyond the limits too.
std::vector<Precision> precision_of(const Calibration& calibration, const Limits& limits);

/// For the quantity that is furthest from its limit. The calibration's motion tells which way the
/// platform has turned.
Manoeuvre next_manoeuvre(const Calibration& calibration, const std::vector<Precision>& precision);

}  // namespace radarcal
