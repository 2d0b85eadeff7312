// The parameters with their joint covariance, and the interval of anything that follows from them.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "radarcal/calibration.hpp"
#include "solve/solution.hpp"

namespace radarcal {

/// The normal distribution's 97.5% point.
inline constexpr double kSigmasPerHalfWidth = 1.96;

inline double half_width(const Estimate& estimate) { return (estimate.high - estimate.low) / 2; }
inline double sigma_of(const Estimate& estimate) {
  return half_width(estimate) / kSigmasPerHalfWidth;
}
inline Estimate around(double value, double half_width) {
  return {value, value - half_width, value + half_width};
}
/// A variance that is negative beyond rounding is a failed computation, and bounds nothing.
Estimate with_variance(double value, double variance);

/// A covariance, with the part of it that is independent from drive to drive. The rest is
/// systematic.
struct SplitCovariance {
  Matrix total;
  Matrix random;
};

class JointPosterior {
 public:
  using Function = std::function<double(const Parameters&)>;

  /// Of the free parameters, with all of the covariance taken as random.
  explicit JointPosterior(const Solution& solution);
  /// All are over the solution's columns. The square of `bias` is systematic.
  JointPosterior(const Solution& solution, Covariance total, Covariance random, Vector bias);

  const Parameters& parameters() const { return parameters_; }

  /// Any smooth function of the parameters, with its 95% interval. For an angle, `period` keeps
  /// its derivative from jumping.
  Estimate of(const Function& function, double period = 0) const;
  Estimate of(const Field& field, const Block& block = {}) const;

  /// The functions' derivatives, a column each. They hold until a parameter is added.
  Matrix slopes(const std::vector<Function>& functions, double period = 0) const;
  /// Of the functions that have these slopes.
  Matrix total(const Matrix& slopes) const { return covariance(slopes, false); }
  SplitCovariance split(const Matrix& slopes) const {
    return {total(slopes), covariance(slopes, true)};
  }

  /// The index of a parameter, which is added with no variance if the fit did not have it free.
  std::size_t include(const Field& field, const Block& block = {});
  /// Adds an independent, systematic variance to a parameter.
  void consider(const Field& field, const Block& block, double sigma);
  /// Moves the included parameters `indices` by `step`. Their errors gain those of the functions
  /// whose slopes are the columns of `feedback`, and an independent `noise`.
  void revise(const std::vector<std::size_t>& indices, const Vector& step, const Matrix& feedback,
              SplitCovariance noise);

 private:
  struct Revision {
    std::vector<Index> rows;
    Matrix feedback;
    SplitCovariance noise;
  };

  Index row_of(std::size_t parameter) const;
  Matrix covariance(Matrix slopes, bool random) const;

  mutable Parameters parameters_;  // slopes() nudges them and puts them back
  std::vector<Index> rows_;        // per parameter; negative for one that is exact
  Index row_count_ = 0;            // the fit's columns, then those that were included
  std::shared_ptr<const Covariance> total_;
  std::shared_ptr<const Covariance> random_;
  Vector bias_;
  std::vector<Revision> revisions_;
};

/// The value of one parameter.
JointPosterior::Function value_of(const Field& field, const Block& block = {});

}  // namespace radarcal
