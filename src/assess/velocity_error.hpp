#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "radarcal/calibration.hpp"
#include "sync/signals.hpp"

namespace radarcal {

/// m/s: the paper's mean velocity error. At each scan of the reference, the yaw rate that suits a
/// radar best leaves only their difference along the axis. `radars` are in the order of the
/// drives' series; those without `theta_ba` or `theta_t` are passed over.
std::optional<double> mean_velocity_error(const std::vector<RadarCalibration>& radars,
                                          std::size_t reference, const Signals& drives,
                                          const std::vector<Clocks>& clocks);

}  // namespace radarcal
