// Poses whose heading is only the direction of travel, as from a GNSS receiver with one antenna.
#pragma once

#include <optional>

#include "sync/signals.hpp"

namespace radarcal {

/// m from the axle that does not slip to such an antenna. Empty unless the drive shows that the
/// heading is of that kind, which needs the yaw rate of another sensor.
std::optional<double> antenna_ahead_of_axle(const DriveSignals& drive, const Clocks& clocks);

}  // namespace radarcal
