// The velocities' answer, as the refinement takes it.
#pragma once

#include <vector>

#include "assess/estimate.hpp"
#include "refine/scene.hpp"

namespace radarcal::refine {

struct Start {
  const Signals& drives;
  const RigEstimate& estimate;
  std::vector<Motion> motion;  ///< in the platform's frame, on each drive's time
  double travel = 0;           ///< rad: straight ahead, in that frame
};

/// The radars that have a yaw and stationary detections: the anchor, then the others by name.
std::vector<Radar> radars_of(const Start& start);

/// m: how far one radar lies from another along an axis of the platform.
JointPosterior::Function distance_along(const Vector3& axis, std::size_t radar, std::size_t from);

inline Vector3 level_axis(double angle) { return {std::cos(angle), std::sin(angle), 0}; }

}  // namespace radarcal::refine
