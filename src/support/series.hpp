// A signal sampled at uneven times, read at any time but never across a gap.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include <algorithm>
#include <utility>
#include "support/linear.hpp"

namespace radarcal {

/// A signal of fewer than three components leaves the others, and their covariance, at zero.
struct Sample {
  double time = 0;
  Vector3 value = Vector3::Zero();
  Matrix3 covariance = Matrix3::Zero();

  Vector2 xy() const { return value.head<2>(); }
};

Sample scalar_sample(double time, double value, double variance = 0);

struct Reading {
  Vector3 value = Vector3::Zero();
  Vector3 rate = Vector3::Zero();  ///< per second
  Matrix3 covariance = Matrix3::Zero();

  Vector2 xy() const { return value.head<2>(); }
};

/// The mean of the variances of x and y.
inline double planar_variance(const Matrix3& covariance) {
  return (covariance(0, 0) + covariance(1, 1)) / 2;
}

/// A median needs no more than a thousand samples, and an hour has a hundred times as many.
constexpr std::size_t stride_for_median(std::size_t count) { return count / 1000 + 1; }

/// s: the longest step that is no gap, in a signal with this period.
constexpr double gap_threshold(double period) { return std::max(0.35, 2.5 * period); }

/// Of several with one time, the first stays.
template <typename Stamped>
void sort_by_time(std::vector<Stamped>& items) {
  if (!std::ranges::is_sorted(items, {}, &Stamped::time))
    std::ranges::stable_sort(items, {}, &Stamped::time);
  const auto at_once = [](const Stamped& a, const Stamped& b) { return a.time == b.time; };
  items.erase(std::unique(items.begin(), items.end(), at_once), items.end());
}

/// Replaces the samples of a fast signal by their means over about 30 ms, which no kernel of the
/// fit can tell from them.
class Thinner {
 public:
  /// In time order.
  void add(const Sample& sample);
  std::vector<Sample> take() { return std::move(means_); }

 private:
  std::vector<Sample> means_;
  double first_time_ = 0;
  double count_ = 0;
};

/// Never changes, so copies share their samples.
class Series {
 public:
  Series() : Series(std::vector<Sample>()) {}
  /// `samples` have strictly growing times. `blur` (s^2) is the variance of the kernel that they
  /// have already been smoothed with.
  explicit Series(std::vector<Sample> samples, double blur = 0);

  const std::vector<Sample>& samples() const { return *samples_; }
  bool empty() const { return samples_->empty(); }
  double period() const { return period_; }
  /// s: the half-width of the narrowest kernel that it can be read under.
  double resolution() const;
  /// The times of its first sample, and of each that comes at least `spacing` after the last taken.
  std::vector<double> times_spaced_by(double spacing) const;

  /// Other samples that have been smoothed as these have.
  Series with_samples(std::vector<Sample> samples) const {
    return Series(std::move(samples), blur_);
  }

  /// A slow signal is blurred more than the others, which makes every lever arm too long. This
  /// deconvolves it, to second order, so that it can be read under a kernel of `half_width`.
  Series sharpened_to(double half_width) const;

  /// With `half_width` zero, linear interpolation of value and covariance. Otherwise the exact
  /// average of that interpolant under a triangular kernel. Rigid-body motion is linear in the
  /// velocities, so it holds for their averages too.
  std::optional<Reading> read(double time, double half_width = 0) const;

 private:
  std::size_t last_at_or_before(double time) const;
  std::optional<Reading> interpolate(double time) const;
  std::optional<Reading> average(double time, double half_width) const;

  std::shared_ptr<const std::vector<Sample>> samples_;
  double period_ = 0;
  double mean_rate_ = 0;
  double longest_step_ = 0;
  double blur_ = 0;
};

}  // namespace radarcal
