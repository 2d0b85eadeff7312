#pragma once

#include <vector>

namespace radarcal {

constexpr double square(double value) { return value * value; }

/// The nearest-rank quantile; zero for no values.
double quantile(std::vector<double> values, double share);

/// The mean of the middle two for an even count; zero for no values.
double median(std::vector<double> values);

/// The standard deviation of zero-mean values, from their median magnitude.
double robust_sigma(std::vector<double> values);

/// The median of angles that repeat every `period`.
double circular_median(std::vector<double> angles, double period);

}  // namespace radarcal
