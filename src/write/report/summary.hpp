// A result for a terminal.
#pragma once

#include <string>

#include "radarcal/io/write.hpp"

namespace radarcal::io::report {

/// As summary() of its calibration, but the nominal mounts among its options can place the sensor
/// whose frame it is in.
std::string summary_of(const Result& result);

}  // namespace radarcal::io::report
