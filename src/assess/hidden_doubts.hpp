// Errors that neither the residuals nor a linearisation can show.
#pragma once

#include "solve/solution.hpp"

namespace radarcal {

/// Adds their variances to `covariance`, which is over the free parameters.
Matrix with_hidden_doubts(const Solution& solution, Matrix covariance);

}  // namespace radarcal
