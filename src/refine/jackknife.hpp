// A block jackknife over pieces of road, for errors that differ from one piece to the next.
#pragma once

#include <cstddef>
#include <vector>

#include "support/linear.hpp"

namespace radarcal::refine {

/// The drive is cut into at least this many parts.
constexpr std::size_t kFewestParts = 12;

/// The covariance of a fit, from its inverse Hessian, the information of its priors, and its steps
/// with each part left out. A variance is raised to the jackknife's plus the priors' share, where
/// that exceeds the noise model's.
Matrix jackknifed(const Matrix& inverse, const Matrix& prior, const std::vector<Vector>& steps);

}  // namespace radarcal::refine
