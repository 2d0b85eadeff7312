// Intervals that hold what one part of a drive has and the others have not.
#pragma once

#include <cstddef>
#include <vector>

#include "support/linear.hpp"

namespace radarcal::refine {

/// The drive is cut into at least this many parts.
constexpr std::size_t kFewestParts = 12;

/// The covariance of a fit, from its inverse Hessian, the information of its priors, and its steps
/// with each part left out. A variance grows where the jackknife's, with the priors' share that no
/// part shows, is more than the noise model expects.
Matrix jackknifed(const Matrix& inverse, const Matrix& prior, const std::vector<Vector>& steps);

}  // namespace radarcal::refine
