// RANSAC: the velocity on which most detections agree.
#pragma once

#include <cmath>
#include <optional>

#include "ego/rays.hpp"
#include "support/random.hpp"

namespace radarcal::ego {

/// m/s. No ground vehicle is faster.
inline constexpr double kFastestPlatform = 150;

/// The velocities that a search may return. vz is often too uncertain to be held to it.
struct Reach {
  Vector3 centre = Vector3::Zero();
  double radius = kFastestPlatform;  ///< m/s

  bool contains(const Vector3& velocity) const {
    return (velocity - centre).head<2>().squaredNorm() <= radius * radius &&
           std::abs(velocity.z()) <= kFastestPlatform;
  }
};

/// Draws until a better answer has become unlikely. Empty when no draw gave a velocity in reach.
std::optional<Vector3> find_consensus(const Rays& rays, const Noise& gate, const Reach& reach,
                                      Random& random);

/// A velocity that half of the scan fits to within rounding, as in noise-free data. It makes only a
/// few draws.
std::optional<Vector3> find_exact_fit(const Rays& rays, Random& random);

}  // namespace radarcal::ego
