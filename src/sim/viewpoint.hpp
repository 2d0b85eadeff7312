#pragma once

#include "support/linear.hpp"

namespace radarcal::sim {

/// A radar at one instant, in the world's coordinates.
struct Viewpoint {
  double time = 0;  ///< s from the start
  Vector3 position;
  Vector3 velocity;
  Matrix3 orientation;  ///< takes the radar's axes into the world's
  double heading = 0;   ///< of the vehicle, and so of the road
  Vector3 up;           ///< the vehicle's
  Vector3 axle;         ///< the rear axle's centre
  Vector3 spin;         ///< rad/s

  [[nodiscard]] Vector3 to_local(const Vector3& direction) const {
    return orientation.transpose() * direction;
  }
};

}  // namespace radarcal::sim
