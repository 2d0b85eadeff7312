// RANSAC: the velocity on which most detections agree.
#pragma once

#include <optional>

#include "ego/rays.hpp"
#include "support/random.hpp"

namespace radarcal::ego {

/// m/s. No ground vehicle is faster.
inline constexpr double kFastestPlatform = 150;

/// The velocities that a search may return.
struct Reach {
  Vector3 centre;
  double radius = kFastestPlatform;  ///< m/s

  bool contains(const Vector3& velocity) const {
    return dot(velocity - centre, velocity - centre) <= radius * radius;
  }
};

/// Draws until a better answer has become unlikely. Empty when no draw gave a velocity in reach.
std::optional<Vector3> find_consensus(const Rays& rays, const Noise& gate, const Reach& reach,
                                      Random& random);

}  // namespace radarcal::ego
