// The value of one series at the times of another.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "read/input/transform_tree.hpp"
#include "support/statistics.hpp"

namespace radarcal::io::ros {

inline Vector3 blend(const Vector3& from, const Vector3& to, double share) {
  return from + share * (to - from);
}

inline Eigen::Quaterniond blend(const Eigen::Quaterniond& from, const Eigen::Quaterniond& to,
                                double share) {
  return from.slerp(share, to);
}

/// Linear between two samples, or spherical for rotations.
template <typename Value>
class Interpolator {
 public:
  using Sample = std::pair<double, Value>;

  explicit Interpolator(std::vector<Sample> samples) : samples_(std::move(samples)) {
    std::stable_sort(samples_.begin(), samples_.end(),
                     [](const Sample& a, const Sample& b) { return a.first < b.first; });
    std::vector<double> steps;
    for (std::size_t i = 1; i < samples_.size(); ++i) {
      const double step = samples_[i].first - samples_[i - 1].first;
      if (step > 0) steps.push_back(step);
    }
    constexpr double kStepsInAGap = 3.5;
    constexpr double kBatchedStamps = 0.05;  // s between the bursts in which some drivers stamp
    longest_step_ = std::max(kStepsInAGap * median(steps), kBatchedStamps);
  }

  /// Empty beyond the ends, and in a gap of more than two lost samples.
  std::optional<Value> at(double time) const {
    const auto after = std::partition_point(samples_.begin(), samples_.end(),
                                            [&](const Sample& one) { return one.first < time; });
    if (after == samples_.end()) return std::nullopt;
    if (after->first == time) return after->second;
    if (after == samples_.begin()) return std::nullopt;
    const Sample& before = *(after - 1);
    const double step = after->first - before.first;
    if (step > longest_step_) return std::nullopt;
    return blend(before.second, after->second, (time - before.first) / step);
  }

 private:
  std::vector<Sample> samples_;
  double longest_step_ = 0;  ///< s
};

}  // namespace radarcal::io::ros
