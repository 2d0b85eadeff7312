#include "support/regression.hpp"

#include <algorithm>
#include <cmath>

#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace radarcal {

// Iteratively reweighted least squares, under Cauchy's loss.
std::optional<Coefficient> first_coefficient(const std::vector<Vector>& rows, double least_noise,
                                             double second_sigma) {
  constexpr Index kAlikeRows = 4;
  const Index count = rows.empty() ? 1 : rows.front().size() - 1;
  if (std::ssize(rows) < kAlikeRows * count) return std::nullopt;
  Vector coefficients = -Vector::Unit(count + 1, count);
  Matrix covariance;
  std::vector<double> misses(rows.size());
  Matrix weighted(std::ssize(rows), count + 1);
  for (int round = 0; round < 6; ++round) {
    std::ranges::transform(rows, misses.begin(),
                           [&](const Vector& row) { return row.dot(coefficients); });
    const double noise = std::max(robust_sigma(misses), least_noise);
    for (Index i = 0; i < weighted.rows(); ++i)
      weighted.row(i) = rows[i] / std::hypot(noise, misses[i] / 3);
    Matrix sums = gram_of(weighted) / kAlikeRows;
    sums(1, 1) += 1 / square(second_sigma);
    covariance = inverse_of(sums.topLeftCorner(count, count));
    coefficients.head(count) = product(covariance, sums.col(count).head(count));
  }
  return Coefficient{coefficients[0], std::sqrt(covariance(0, 0))};
}

}  // namespace radarcal
