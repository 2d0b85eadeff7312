#include "refine/mounts.hpp"

#include <algorithm>
#include <cmath>

#include "support/statistics.hpp"

namespace radarcal::refine {

double sigma_of(const Quantity& quantity, double unknown) {
  if (!quantity) return unknown;
  const double reach = std::max(quantity->high - quantity->value, quantity->value - quantity->low);
  return reach / kSigmasPerHalfWidth < unknown ? reach / kSigmasPerHalfWidth : unknown;
}

Mounts::Mounts(const Calibration& calibration) {
  const std::vector<RadarCalibration>& radars = calibration.radars;
  reference = static_cast<std::size_t>(
      std::ranges::find(radars, calibration.reference, &RadarCalibration::name) - radars.begin());
  const Index size = kPerRadar * std::ssize(radars);
  values.setZero(size);
  covariance.setZero(size, size);
  if (std::ssize(calibration.covariance) == size * size) {
    const Eigen::Map<const Matrix> given(calibration.covariance.data(), size, size);
    covariance = given.array().isFinite().select(given, 0);
  }
  for (Index i = 0; i < size; ++i) {
    const auto radar = static_cast<std::size_t>(i / kPerRadar);
    const Quantity& quantity = radars[radar].*kFields[i % kPerRadar];
    values[i] = value_of(quantity);
    if (i % kPerRadar >= 3 || (calibration.frame == Frame::reference && radar == reference))
      continue;
    // Rival answers widen an interval beyond the covariance.
    const double variance = square(sigma_of(quantity, kUnknown));
    const double growth = covariance(i, i) > 0 ? std::sqrt(variance / covariance(i, i)) : 0;
    covariance.row(i) *= growth;
    covariance.col(i) *= growth;
    covariance(i, i) = variance;
  }
}

Vector Mounts::row_of(const Difference& difference) const {
  Vector row = Vector::Zero(values.size());
  row.segment<3>(kPerRadar * static_cast<Index>(difference.radar)) += difference.axis;
  row.segment<3>(kPerRadar * static_cast<Index>(difference.from)) -= difference.axis;
  return row;
}

double Mounts::sigma_along(const Vector& row) const {
  return std::sqrt(std::max(row.dot(covariance * row), 0.0));
}

}  // namespace radarcal::refine
