#include "assess/uncertainty.hpp"

#include <cmath>
#include <utility>
#include <vector>

#include "assess/sandwich.hpp"
#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace radarcal {

Uncertainty::Uncertainty(const Solution& solution)
    : Uncertainty(solution, sandwich_covariance(linearise(solution))) {}

Uncertainty::Uncertainty(const Solution& solution, Covariance covariance, Vector bias)
    : parameters_(solution.parameters),
      columns_(solution.columns()),
      covariance_(std::move(covariance)),
      bias_(bias.size() > 0 ? std::move(bias) : Vector::Zero(columns_.count())) {}

Vector Uncertainty::slopes(const Function& function, double period) const {
  constexpr double kStep = 1e-6;
  const double value = function(parameters_);
  Vector slopes = Vector::Zero(columns_.count());
  for (const std::size_t index : parameters_.read_by(function)) {
    if (columns_.column(index) < 0) continue;
    const double before = std::exchange(parameters_[index].value, parameters_[index].value + kStep);
    const double change = function(parameters_) - value;
    parameters_[index].value = before;
    slopes[columns_.column(index)] = (period > 0 ? std::remainder(change, period) : change) / kStep;
  }
  return slopes;
}

Estimate Uncertainty::of(const Function& function, double period) const {
  const double variance = joint_covariance(slopes(function, period))(0, 0);
  return around(function(parameters_), 1.96 * std::sqrt(std::abs(variance)));
}

Estimate Uncertainty::of(const Field& field, const Block& block) const {
  return of([&](const Parameters& parameters) { return parameters.get(field, block); });
}

Matrix Uncertainty::joint_covariance(const Matrix& slopes) const {
  return square(kHalfWidthInSigmas / 1.96) *
         (covariance_.of(slopes) + gram_of(product(bias_.transpose(), slopes)));
}

}  // namespace radarcal
