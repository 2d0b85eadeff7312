// Steps and creeps in the radars' yaws over many drives, by generalised least squares.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "radarcal/check.hpp"
#include "support/linear.hpp"

namespace radarcal {

/// The share of untouched rigs in whose history anything is found.
inline constexpr double kTrendFalseAlarms = 0.01;

/// What one drive says of the yaws.
struct YawSample {
  double time = 0;  ///< s
  Vector yaws;      ///< rad, a radar each, from any fixed zero
  /// The inverse of their random covariance. It is singular along what the drive does not show: a
  /// radar without a yaw, or a turn of them all.
  Matrix information;
};

struct Trend {
  std::optional<Step> step;  ///< the newest
  Quantity creep;            ///< rad/s
};

/// One for each radar. Of two that explain the same, `reference` is the one that stays. Without
/// `has_dates`, the samples have only their order, and nothing creeps.
std::vector<Trend> find_trends(const std::vector<YawSample>& samples, Index reference,
                               bool has_dates);

}  // namespace radarcal
