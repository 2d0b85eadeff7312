// Errors that neither the residuals nor a linearisation can show.
#pragma once

#include <vector>

#include "model/elimination.hpp"
#include "solve/solution.hpp"

namespace radarcal {

/// Adds their variances to `covariance`, which is over the free parameters.
void add_hidden_doubts(const Solution& solution, const Columns& columns,
                       std::vector<double>& covariance);

}  // namespace radarcal
