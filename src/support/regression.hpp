// Linear regression that outliers do not pull.
#pragma once

#include <optional>
#include <vector>

#include "support/linear.hpp"

namespace radarcal {

struct Coefficient {
  double value = 0;
  double sigma = 0;
};

/// That of the first regressor. Each row has the regressors and then what they are to explain,
/// whose noise is at least `least_noise`. Rows are instants, of which about four err alike. Empty
/// for too few of them.
std::optional<Coefficient> first_coefficient(const std::vector<Vector>& rows, double least_noise);

}  // namespace radarcal
