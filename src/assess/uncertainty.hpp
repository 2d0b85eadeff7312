// How far a solution's parameters, or anything that follows from them, may be from the truth.
#pragma once

#include <functional>

#include "radarcal/calibration.hpp"
#include "solve/solution.hpp"

namespace radarcal {

/// The normal distribution's 97.5% point, times what the robust loss adds: its weights overstate
/// how hard a residual pulls back. A public covariance is scaled so that 1.96 gives the same.
inline constexpr double kHalfWidthInSigmas = 1.96 * 1.08;

inline double half_width(const Estimate& estimate) { return (estimate.high - estimate.low) / 2; }
inline Estimate around(double value, double half_width) {
  return {value, value - half_width, value + half_width};
}

class Uncertainty {
 public:
  explicit Uncertainty(const Solution& solution);
  /// Both are over the solution's columns. The square of `bias` adds to the covariance.
  Uncertainty(const Solution& solution, Covariance covariance, Vector bias = {});

  using Function = std::function<double(const Parameters&)>;
  /// Any smooth function of the parameters, with its 95% interval. For an angle, `period` keeps
  /// its derivative from jumping.
  Estimate of(const Function& function, double period = 0) const;
  Estimate of(const Field& field, const Block& block = {}) const;

  /// A function's derivatives by the free parameters.
  Vector slopes(const Function& function, double period = 0) const;
  /// Of functions whose slopes are the columns, in the scale of public covariances.
  Matrix joint_covariance(const Matrix& slopes) const;

 private:
  mutable Parameters parameters_;  // slopes() nudges them and puts them back
  Columns columns_;
  Covariance covariance_;
  Vector bias_;
};

}  // namespace radarcal
