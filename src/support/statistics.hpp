#pragma once

#include <algorithm>
#include <vector>

namespace radarcal {

constexpr double square(double value) { return value * value; }

/// The nearest-rank quantile; zero for no values.
double quantile(std::vector<double> values, double share);

/// The mean of the middle two for an even count; zero for no values.
double median(std::vector<double> values);

/// The standard deviation of zero-mean values, from their median magnitude.
double robust_sigma(std::vector<double> values);

/// The same about the values' own median: the median absolute deviation, scaled for normal errors.
double robust_scatter(std::vector<double> values);

/// The sum of the values, with each one limited to `cap` (winsorised).
double capped_sum(const std::vector<double>& values, double cap);

/// The normal deviate that is about as unlikely as Student's t with these degrees of freedom.
double normal_deviate(double t_squared, double freedom);

/// At most `most` of the items, evenly spread.
template <typename Item>
std::vector<Item> evenly_thinned(const std::vector<Item>& items, std::size_t most) {
  std::vector<Item> kept(std::min(items.size(), most));
  for (std::size_t i = 0; i < kept.size(); ++i) kept[i] = items[i * items.size() / kept.size()];
  return kept;
}

/// The median of angles that repeat every `period`.
double circular_median(std::vector<double> angles, double period);

}  // namespace radarcal
