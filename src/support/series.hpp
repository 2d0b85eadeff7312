// A signal sampled at uneven times, read at any time but never across a gap.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "support/plane.hpp"

namespace radarcal {

/// A scalar signal uses the real part of `value` and an isotropic covariance.
struct Sample {
  double time = 0;
  Vec2 value;
  Sym2 covariance;
};

struct Reading {
  Vec2 value;
  Vec2 rate;  ///< per second
  Sym2 covariance;
};

class Series {
 public:
  Series() = default;
  /// `samples` have strictly growing times. `blur` (s^2) is the variance of the kernel that they
  /// have already been smoothed with.
  explicit Series(std::vector<Sample> samples, double blur = 0);

  const std::vector<Sample>& samples() const { return samples_; }
  bool empty() const { return samples_.empty(); }
  double period() const { return period_; }

  /// With `half_width` zero, linear interpolation of value and covariance. Otherwise the exact
  /// average of that interpolant under a triangular kernel. Rigid-body motion is linear in the
  /// velocities, so it holds for their averages too.
  std::optional<Reading> read(double time, double half_width = 0) const;

 private:
  std::size_t last_at_or_before(double time) const;
  std::optional<Reading> interpolate(double time) const;
  std::optional<Reading> average(double time, double half_width) const;

  std::vector<Sample> samples_;
  double period_ = 0;
  double mean_rate_ = 0;
  double longest_step_ = 0;
  double blur_ = 0;
};

bool all_have_covariance(const std::vector<Sample>& samples);

/// Sets each covariance to the white noise that the samples really show from one to the next,
/// keeping the shape of those that are given (not zero).
void rescale_to_scatter(std::vector<Sample>& samples);

/// Removes samples that jump away from their neighbours or are far less certain than they are.
void remove_spikes(std::vector<Sample>& samples);

}  // namespace radarcal
