// Tests for signals that cannot come from the same rigid body.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "assess/rivals.hpp"
#include "radarcal/calibration.hpp"
#include "start/search.hpp"

namespace radarcal {

/// The radar that fits worst, if its velocities are not those of the others' platform.
std::optional<std::size_t> find_inconsistent(const Solution& solution);

/// A radar whose velocities follow the measured yaw rate far better when mirrored.
std::optional<std::size_t> find_mirrored(const Placements& regression, std::size_t anchor);

/// A yaw rate against another, such as the radars' own, where the drive turns enough to compare
/// them.
struct GyroComparison {
  double gain = 1;  ///< gyro over radars
  bool related = true;
};
std::optional<GyroComparison> compare_gyro(const DriveSignals& drive, Channel gyro, Channel known);

/// The yaw rate is linear in the radars' velocities. False if they leave much of the gyro's
/// turning unexplained.
bool velocities_follow_gyro(const Instants& instants, Channel channel);

/// Whether the yaws between the radars are those of the nominal mounts with the other sign.
bool is_mirror_of_nominal(const Solution& solution, const NominalMounts& nominal);

/// Per radar, rad: its yaw less its nominal yaw, with the rig's common turn taken off. With two
/// radars, or none in the majority, the `reference` is taken as right.
std::vector<std::optional<double>> turn_from_nominal(const Solution& solution,
                                                     const NominalMounts& nominal,
                                                     std::size_t reference);

}  // namespace radarcal
