// The last fit: which of the sensors' errors to estimate, Ceres, and the covariance.
#pragma once

#include "assess/uncertainty.hpp"

namespace radarcal {

/// Frees the errors that the factors declared, adds what the scans say of them, and settles.
Solution with_errors_free(Solution solution, const Signals& drives);

struct Final {
  Solution solution;
  Uncertainty uncertainty;
  Uncertainty of_errors;  ///< around the fit in which every error is estimated
};

/// To estimate an error that the drive does not clearly show would only add noise. So Ceres holds
/// those at their ideal values. The covariance is still that of the fit with all of them, plus the
/// square of the step between the two fits.
Final finish(const Solution& solution);

/// Fills each radar's own errors and the gyro's scale, where the drive says more than their priors.
Calibration with_errors(Calibration calibration, const Final& final, const Signals& drives);

}  // namespace radarcal
