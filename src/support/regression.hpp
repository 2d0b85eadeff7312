// Robust linear regression.
#pragma once

#include <optional>
#include <vector>

#include "support/linear.hpp"

namespace radarcal {

struct Coefficient {
  double value = 0;
  double sigma = 0;
};

/// The coefficient of the first regressor. Each row has the regressors and then the response, whose
/// noise is at least `least_noise`. Rows are instants, and about four in a row are correlated.
/// Empty for too few rows.
/// The second coefficient has a prior of zero with `second_sigma`.
std::optional<Coefficient> first_coefficient(const std::vector<Vector>& rows, double least_noise,
                                             double second_sigma);

}  // namespace radarcal
