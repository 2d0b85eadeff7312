#include "support/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "support/angles.hpp"

namespace radarcal {

double quantile(std::vector<double> values, double share) {
  if (values.empty()) return 0;
  const auto rank = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), rank, values.end());
  return *rank;
}

double median(std::vector<double> values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  if (values.size() % 2 == 1) return *middle;
  return (*middle + *std::max_element(values.begin(), middle)) / 2;
}

double robust_sigma(std::vector<double> values) {
  constexpr double kMedianOfHalfNormal = 0.6744897501960817;
  for (double& value : values) value = std::abs(value);
  return median(std::move(values)) / kMedianOfHalfNormal;
}

double robust_scatter(std::vector<double> values) {
  const double middle = median(values);
  for (double& value : values) value -= middle;
  return robust_sigma(std::move(values));
}

double capped_sum(const std::vector<double>& values, double cap) {
  double sum = 0;
  for (const double value : values) sum += std::min(value, cap);
  return sum;
}

double normal_deviate(double t_squared, double freedom) {
  return std::sqrt(freedom * std::log1p(t_squared / freedom));
}

double circular_median(std::vector<double> angles, double period) {
  // Cut the circle opposite the mean direction, where there are fewest values.
  const double to_circle = 2 * kPi / period;
  double sines = 0;
  double cosines = 0;
  for (const double angle : angles) {
    sines += std::sin(angle * to_circle);
    cosines += std::cos(angle * to_circle);
  }
  const double centre = std::atan2(sines, cosines) / to_circle;
  for (double& angle : angles) angle = std::remainder(angle - centre, period);
  return centre + median(std::move(angles));
}

}  // namespace radarcal
