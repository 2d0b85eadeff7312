#include "assess/uncertainty.hpp"

#include <cmath>
#include <utility>
#include <vector>

#include "assess/sandwich.hpp"
#include "support/statistics.hpp"

namespace radarcal {

Uncertainty::Uncertainty(const Solution& solution)
    : Uncertainty(solution, sandwich_covariance(linearise(solution))) {}

Uncertainty::Uncertainty(const Solution& solution, Matrix covariance)
    : parameters_(solution.parameters),
      columns_(solution.columns()),
      covariance_(std::move(covariance)) {}

Vector Uncertainty::slopes(const Function& function, double period) const {
  constexpr double kStep = 1e-6;
  const double value = function(parameters_);
  Parameters moved = parameters_;
  Vector slopes(columns_.count());
  for (Index column = 0; column < slopes.size(); ++column) {
    const std::size_t index = columns_.parameter(column);
    moved[index].value += kStep;
    const double change = function(moved) - value;
    moved[index].value = parameters_[index].value;
    slopes[column] = (period > 0 ? std::remainder(change, period) : change) / kStep;
  }
  return slopes;
}

Estimate Uncertainty::of(const Function& function, double period) const {
  const Vector by = slopes(function, period);
  double variance = 0;
  for (Index column = 0; column < by.size(); ++column) {
    if (by[column] != 0) variance += by[column] * covariance_.col(column).dot(by);
  }
  return around(function(parameters_), kHalfWidthInSigmas * std::sqrt(std::abs(variance)));
}

Estimate Uncertainty::of(const Field& field, const Block& block) const {
  const std::optional<std::size_t> index = parameters_.find(field, block);
  const Index column = index ? columns_.column(*index) : -1;
  return around(
      parameters_.get(field, block),
      column < 0 ? 0 : kHalfWidthInSigmas * std::sqrt(std::abs(covariance_(column, column))));
}

Matrix Uncertainty::joint_covariance(const Matrix& slopes) const {
  return square(kHalfWidthInSigmas / 1.96) *
         slopes.transpose().lazyProduct(covariance_.lazyProduct(slopes).eval());
}

}  // namespace radarcal
