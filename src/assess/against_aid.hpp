// Each radar's velocity beside what one aid alone makes it.
#pragma once

#include <cstddef>
#include <vector>

#include "solve/solution.hpp"

namespace radarcal {

struct ComparedVelocity {
  std::size_t drive = 0;
  double time = 0;
  Reading measured;
  Vector3 predicted;
  double variance = 0;  ///< (m/s)^2 of an IMU's dead reckoning, summed over its axes
};

/// By radar, in the order of the solution's instants.
std::vector<std::vector<ComparedVelocity>> compare_with_aid(const Solution& solution, Sensor aid);

/// Real radars leave under 0.3% of the variation on a drive with turns and stops.
inline constexpr double kUnexplainedByAid = 0.02;

/// Whether the aid explains a radar's motion in one drive. `variation` ((m/s)^2) is what an
/// unrelated one would leave.
bool moves_with_aid(const std::vector<ComparedVelocity>& compared, std::size_t drive,
                    double variation);

}  // namespace radarcal
