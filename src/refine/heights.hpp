// Radars with elevation see one landmark at heights that differ as their own do, and as they lean.
#pragma once

#include "refine/scene.hpp"
#include "support/linear.hpp"

namespace radarcal::refine {

/// By radar. Only differences between radars have a meaning.
struct Heights {
  Vector values;  ///< m
  Matrix covariance;
  /// Of each radar's x and y, from the tilt that is left: it moves landmarks above the radar
  /// sideways.
  Matrix position_covariance;
};

/// Also takes the radars' tilts out of the scene's averaged detections. On a straight road the
/// velocities do not show a tilt about the direction of travel.
Heights level_radars(Scene& scene, int threads);

}  // namespace radarcal::refine
