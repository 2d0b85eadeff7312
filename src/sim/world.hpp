// An endless world of poles and walls, made cell by cell from a hash of the cell's place.
#pragma once

#include <cstdint>
#include <vector>

#include "support/linear.hpp"

namespace radarcal::sim {

inline constexpr double kTallestTarget = 6;  // m

/// The fixed targets within `radius` of `centre`, seen from above. `density` is per m^2; the
/// targets at a lower density are among those at a higher one, so all radars share one world.
std::vector<Vector3> targets_near(std::uint64_t seed, double density, const Vector3& centre,
                                  double radius);

}  // namespace radarcal::sim
