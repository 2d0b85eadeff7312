// The last fit of the velocities: which of the sensors' errors to estimate, Ceres, and the
// posterior.
#pragma once

#include <vector>

#include "assess/posterior.hpp"

namespace radarcal {

/// Frees the errors that the factors declared, adds what the scans say of them, and settles.
Solution with_errors_free(Solution solution, const Signals& drives);

struct RigEstimate {
  Solution solution;
  JointPosterior posterior;  ///< the landmarks and the vehicle revise this, and not the solution
  /// Per radar, and the gyro's. They are of the fit that frees all errors, and empty where the
  /// drive says little more than their priors.
  std::vector<RadarErrors> errors = {};
  Quantity gyro_scale = {};
};

/// A planar fit has no heights, and no tilt for a radar without elevation. This adds their priors.
void consider_what_is_held(RigEstimate& estimate, const Signals& drives);

/// Estimating a nuisance parameter that is not significant would only add variance, so the last fit
/// holds those at their ideal values. The covariance is still that of the fit with all of them
/// free, plus the square of the step between the two fits. Its random part is that of the fit that
/// holds them.
RigEstimate finish(const Solution& solution, const Signals& drives);

}  // namespace radarcal
