#include "support/series.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr double kSameTime = 1e-6;  // s: a little above the resolution of stamps since 1970

// The first and second integrals of the unit triangular kernel.
struct KernelIntegrals {
  double once = 0;
  double twice = 0;
};

KernelIntegrals kernel_integrals(double u) {
  const double rest = std::max(0.0, 1 - std::abs(u));
  const double tail = rest * rest / 2;
  return {u < 0 ? tail : 1 - tail, std::max(u, 0.0) + tail * rest / 3};
}

}  // namespace

Sample scalar_sample(double time, double value, double variance) {
  Sample sample{time, {value, 0, 0}};
  sample.covariance(0, 0) = variance;
  return sample;
}

void Thinner::add(const Sample& sample) {
  constexpr double kSpan = 0.0275;  // s: no multiple of a usual period, so rounding never decides
  if (means_.empty() || sample.time > first_time_ + kSpan) {
    means_.emplace_back();
    first_time_ = sample.time;
    count_ = 0;
  }
  Sample& mean = means_.back();
  const double share = 1 / ++count_;
  mean.time += share * (sample.time - mean.time);
  mean.value += share * (sample.value - mean.value);
  mean.covariance = square(1 - share) * mean.covariance + square(share) * sample.covariance;
}

Series::Series(std::vector<Sample> samples, double blur)
    : samples_(std::make_shared<const std::vector<Sample>>(std::move(samples))), blur_(blur) {
  const std::vector<Sample>& all = *samples_;
  std::vector<double> steps;
  for (std::size_t i = 1; i < all.size(); i += stride_for_median(all.size())) {
    steps.push_back(all[i].time - all[i - 1].time);
  }
  period_ = median(std::move(steps));
  if (all.size() > 1)
    mean_rate_ = static_cast<double>(all.size() - 1) / (all.back().time - all.front().time);
  longest_step_ = gap_threshold(period_);
}

// A triangular kernel has a variance of a sixth of its squared half-width. Interpolating is such a
// kernel too.
double Series::resolution() const { return std::sqrt(square(period_) + 6 * blur_); }

std::vector<double> Series::times_spaced_by(double spacing) const {
  std::vector<double> times;
  for (const Sample& sample : *samples_) {
    if (times.empty() || sample.time >= times.back() + spacing) times.push_back(sample.time);
  }
  return times;
}

Series Series::sharpened_to(double half_width) const {
  const double excess = (square(resolution()) - square(half_width)) / 6;  // s^2
  if (excess <= 0) return *this;
  const std::vector<Sample>& blurred = *samples_;
  const double share = excess / (2 * square(period_));
  std::vector<Sample> sharp = blurred;
  for (std::size_t i = 1; i + 1 < blurred.size(); ++i) {
    if (blurred[i + 1].time - blurred[i - 1].time > longest_step_) continue;
    sharp[i].value -= share * (blurred[i - 1].value - 2 * blurred[i].value + blurred[i + 1].value);
    sharp[i].covariance *= square(1 + 3 * share);
  }
  return Series(std::move(sharp), blur_ - excess);
}

std::optional<Reading> Series::read(double time, double half_width) const {
  if (samples_->size() < 2) return std::nullopt;
  // The samples' own smoothing is taken off the kernel, so that signals of different rates end up
  // equally smoothed.
  const double rest = square(half_width) - square(resolution());
  return rest > square(kSameTime) ? average(time, std::sqrt(rest)) : interpolate(time);
}

std::size_t Series::last_at_or_before(double time) const {
  const std::vector<Sample>& all = *samples_;
  // Samples come at a steady rate, so a proportional guess and two corrections nearly always land.
  const auto last = static_cast<double>(all.size() - 1);
  std::size_t i = 0;
  for (int round = 0; round < 3; ++round) {
    const double guess = static_cast<double>(i) + (time - all[i].time) * mean_rate_;
    i = static_cast<std::size_t>(guess > 0 ? std::min(guess, last) : 0);
    if (i > 0 && all[i].time > time) --i;
    if (all[i].time <= time && (i + 1 == all.size() || all[i + 1].time > time)) return i;
  }
  const auto after = std::upper_bound(all.begin() + 1, all.end(), time,
                                      [](double t, const Sample& s) { return t < s.time; });
  return static_cast<std::size_t>(after - all.begin()) - 1;
}

std::optional<Reading> Series::interpolate(double time) const {
  const std::vector<Sample>& all = *samples_;
  const std::size_t i = last_at_or_before(time + kSameTime);
  const Sample& before = all[i];
  if (std::abs(time - before.time) <= kSameTime) {
    return Reading{before.value, Vector3::Zero(), before.covariance};
  }
  if (time < before.time || i + 1 == all.size()) return std::nullopt;
  const Sample& after = all[i + 1];
  const double step = after.time - before.time;
  if (step > longest_step_) return std::nullopt;
  const double share = (time - before.time) / step;
  return Reading{before.value + share * (after.value - before.value),
                 (after.value - before.value) / step,
                 (1 - share) * before.covariance + share * after.covariance};
}

std::optional<Reading> Series::average(double time, double half_width) const {
  const std::vector<Sample>& all = *samples_;
  if (time - half_width < all.front().time - kSameTime ||
      time + half_width > all.back().time + kSameTime) {
    return std::nullopt;
  }
  // Integrating by parts, a sample's weight is the change across it of the kernel's mean integral.
  const double per_width = 1 / half_width;
  Reading reading;
  std::size_t i = last_at_or_before(time - half_width);
  KernelIntegrals start = kernel_integrals((all[i].time - time) * per_width);
  double integral_before = 0;
  for (; i + 1 < all.size() && all[i].time < time + half_width; ++i) {
    const Sample& sample = all[i];
    const Sample& next = all[i + 1];
    const double step = next.time - sample.time;
    if (step > longest_step_) return std::nullopt;
    const KernelIntegrals end = kernel_integrals((next.time - time) * per_width);
    const double per_step = 1 / step;
    const double integral = (end.twice - start.twice) * half_width * per_step;
    reading.value += (integral - integral_before) * sample.value;
    reading.covariance += square(integral - integral_before) * sample.covariance;
    reading.rate += (end.once - start.once) * per_step * (next.value - sample.value);
    integral_before = integral;
    start = end;
  }
  reading.value += (1 - integral_before) * all[i].value;
  reading.covariance += square(1 - integral_before) * all[i].covariance;
  return reading;
}

}  // namespace radarcal
