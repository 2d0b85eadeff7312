// A calibration's mounts as one vector with its covariance.
#pragma once

#include <array>
#include <cstddef>

#include "radarcal/calibration.hpp"
#include "support/linear.hpp"

namespace radarcal::refine {

/// The factor from a standard deviation to the half-width of a 95% interval.
constexpr double kSigmasPerHalfWidth = 1.959964;

inline double value_of(const Quantity& quantity, double unknown = 0) {
  return quantity ? quantity->value : unknown;
}

/// From the interval's longer side. It is at most `unknown`, and that for an empty quantity.
double sigma_of(const Quantity& quantity, double unknown);

/// How far one radar lies from another along an axis. Radars count as in Calibration::radars.
struct Difference {
  std::size_t radar = 0;
  std::size_t from = 0;
  Vector3 axis;  ///< a unit vector in the calibration's frame
};

inline Vector3 level_axis(double angle) { return {std::cos(angle), std::sin(angle), 0}; }

struct Mounts {
  static constexpr Index kPerRadar = 6;
  static constexpr std::array<Quantity RadarCalibration::*, kPerRadar> kFields = {
      &RadarCalibration::x,    &RadarCalibration::y,     &RadarCalibration::z,
      &RadarCalibration::roll, &RadarCalibration::pitch, &RadarCalibration::yaw};
  /// m: the standard deviation of a coordinate that is empty.
  static constexpr double kUnknown = 1000;

  explicit Mounts(const Calibration& calibration);

  /// Its product with `values` is the difference.
  Vector row_of(const Difference& difference) const;
  double sigma_along(const Vector& row) const;

  Vector values;
  Matrix covariance;
  std::size_t reference = 0;
};

}  // namespace radarcal::refine
