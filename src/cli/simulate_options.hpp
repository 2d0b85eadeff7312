// The options that describe a simulated drive.
#pragma once

#include "cli/command.hpp"
#include "radarcal/simulate.hpp"

namespace radarcal::cli {

OptionGroup simulated_drive_options();
OptionGroup simulated_radar_options();

/// Its gyro, wheel speed, poses and IMU have no errors, and so serve as the truth.
SimulateOptions simulate_options(const Arguments& arguments);

}  // namespace radarcal::cli
