#include "support/series.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "support/statistics.hpp"

namespace radarcal {
namespace {

// A step is a gap when it is longer than both of these.
constexpr double kShortestGap = 0.35;  // s
constexpr double kGapInPeriods = 2.5;
constexpr double kSameTime = 1e-6;  // s: a little above the resolution of stamps since 1970
// Keeps noise-free data from having infinite weight.
constexpr double kLeastVariance = 1e-12;

// Medians need no more values than this, and an hour has a hundred times as many.
std::size_t stride_for_median(std::size_t count) { return count / 1000 + 1; }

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

// How far a sample is from the line through its neighbours, in a form that needs no division.
struct Bend {
  Vec2 offset;
  double gain = 0;  // its variance over that of one sample
};

Bend bend_at(const std::vector<Sample>& samples, std::size_t i) {
  const double early = samples[i].time - samples[i - 1].time;
  const double late = samples[i + 1].time - samples[i].time;
  return {late * (samples[i].value - samples[i - 1].value) +
              early * (samples[i].value - samples[i + 1].value),
          square(early + late) + square(early) + square(late)};
}

// The bend, scaled to the noise of one sample.
Vec2 scatter(const std::vector<Sample>& samples, std::size_t i) {
  const Bend bend = bend_at(samples, i);
  return bend.offset / std::sqrt(bend.gain);
}

Sym2 typical_scatter(const std::vector<Sample>& samples) {
  const std::size_t stride = stride_for_median(samples.size());
  std::vector<double> sizes;
  for (std::size_t i = 1; i + 1 < samples.size(); i += stride) {
    sizes.push_back(std::norm(scatter(samples, i)));
  }
  const double limit = 4 * quantile(sizes, 0.85);
  Sym2 sum;
  double count = 0;
  for (std::size_t i = 1; i + 1 < samples.size(); i += stride) {
    const Vec2 deviation = scatter(samples, i);
    if (std::norm(deviation) > limit) continue;
    sum += Sym2::outer(deviation);
    ++count;
  }
  return (1 / std::max(count, 1.0)) * sum;
}

bool is_positive(const Sym2& covariance) {
  return covariance.xx > 0 && covariance.determinant() > 0;
}

bool is_spike(const std::vector<Sample>& samples, std::size_t i) {
  constexpr std::size_t kReach = 4;
  constexpr std::size_t kCount = 2 * kReach + 1;
  const std::size_t first = std::min(i - std::min(i, kReach), samples.size() - kCount);
  const auto middle = [&](const auto& of) {
    std::array<double, kCount> values{};
    for (std::size_t k = 0; k < kCount; ++k) values[k] = of(first + k);
    std::nth_element(values.begin(), values.begin() + kReach, values.end());
    return values[kReach];
  };
  const double variance = middle([&](auto k) { return samples[k].covariance.mean_variance(); });
  if (samples[i].covariance.mean_variance() > 25 * variance) return true;
  const Vec2 centre(middle([&](auto k) { return samples[k].value.real(); }),
                    middle([&](auto k) { return samples[k].value.imag(); }));
  // The signal's own slope moves the median too.
  const double step = middle(
      [&](auto k) { return length(samples[k].value - samples[k == first ? k + 1 : k - 1].value); });
  const double lever = 1 + std::abs(static_cast<double>(i - first) - kReach);
  return length(samples[i].value - centre) > 3 * std::sqrt(variance) + 1.5 * lever * step;
}

}  // namespace

Series::Series(std::vector<Sample> samples, double blur)
    : samples_(std::move(samples)), blur_(blur) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < samples_.size(); i += stride_for_median(samples_.size())) {
    steps.push_back(samples_[i].time - samples_[i - 1].time);
  }
  period_ = median(std::move(steps));
  if (samples_.size() > 1)
    mean_rate_ =
        static_cast<double>(samples_.size() - 1) / (samples_.back().time - samples_.front().time);
  longest_step_ = std::max(kShortestGap, kGapInPeriods * period_);
}

std::optional<Reading> Series::read(double time, double half_width) const {
  if (samples_.size() < 2) return std::nullopt;
  // A triangular kernel has a variance of a sixth of its squared half-width. Interpolating is such
  // a kernel too, and taking it off blurs signals of different rates alike.
  const double rest = square(half_width) - square(period_) - 6 * blur_;
  return rest > 0 ? average(time, std::sqrt(rest)) : interpolate(time);
}

std::size_t Series::last_at_or_before(double time) const {
  // Samples come at a steady rate, so a proportional guess and two corrections nearly always land.
  const auto last = static_cast<double>(samples_.size() - 1);
  std::size_t i = 0;
  for (int round = 0; round < 3; ++round) {
    const double guess = static_cast<double>(i) + (time - samples_[i].time) * mean_rate_;
    i = static_cast<std::size_t>(guess > 0 ? std::min(guess, last) : 0);
    if (i > 0 && samples_[i].time > time) --i;
    if (samples_[i].time <= time && (i + 1 == samples_.size() || samples_[i + 1].time > time))
      return i;
  }
  const auto after = std::upper_bound(samples_.begin() + 1, samples_.end(), time,
                                      [](double t, const Sample& s) { return t < s.time; });
  return static_cast<std::size_t>(after - samples_.begin()) - 1;
}

std::optional<Reading> Series::interpolate(double time) const {
  const std::size_t i = last_at_or_before(time + kSameTime);
  const Sample& before = samples_[i];
  if (std::abs(time - before.time) <= kSameTime) {
    return Reading{before.value, {}, before.covariance};
  }
  if (time < before.time || i + 1 == samples_.size()) return std::nullopt;
  const Sample& after = samples_[i + 1];
  const double step = after.time - before.time;
  if (step > longest_step_) return std::nullopt;
  const double share = (time - before.time) / step;
  return Reading{before.value + share * (after.value - before.value),
                 (after.value - before.value) / step,
                 (1 - share) * before.covariance + share * after.covariance};
}

std::optional<Reading> Series::average(double time, double half_width) const {
  if (time - half_width < samples_.front().time - kSameTime ||
      time + half_width > samples_.back().time + kSameTime) {
    return std::nullopt;
  }
  // Integrating by parts, a sample's weight is the change across it of the kernel's mean integral.
  const double per_width = 1 / half_width;
  Reading reading;
  std::size_t i = last_at_or_before(time - half_width);
  KernelIntegrals start = kernel_integrals((samples_[i].time - time) * per_width);
  double integral_before = 0;
  for (; i + 1 < samples_.size() && samples_[i].time < time + half_width; ++i) {
    const Sample& sample = samples_[i];
    const Sample& next = samples_[i + 1];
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
  reading.value += (1 - integral_before) * samples_[i].value;
  reading.covariance += square(1 - integral_before) * samples_[i].covariance;
  return reading;
}

bool all_have_covariance(const std::vector<Sample>& samples) {
  return std::ranges::all_of(samples, is_positive, &Sample::covariance);
}

void rescale_to_scatter(std::vector<Sample>& samples) {
  constexpr double kMedianOfChiSquare2 = 1.3863;
  std::vector<double> ratios;
  for (std::size_t i = 1; i + 1 < samples.size(); i += stride_for_median(samples.size())) {
    const Sym2 given = (1.0 / 6) * (samples[i - 1].covariance + samples[i + 1].covariance) +
                       (2.0 / 3) * samples[i].covariance;
    const Vec2 deviation = scatter(samples, i);
    // Quantised Doppler at standstill repeats exactly, which says nothing about the noise.
    if (is_positive(samples[i].covariance) && deviation != Vec2()) {
      ratios.push_back(dot(deviation, given.inverse() * deviation));
    }
  }
  const double scale = median(std::move(ratios)) / kMedianOfChiSquare2;
  Sym2 unknown = all_have_covariance(samples) ? Sym2{} : typical_scatter(samples);
  const bool scalar = unknown.yy == 0;
  unknown = scalar ? Sym2::isotropic(unknown.xx)
                   : 0.9 * unknown + Sym2::isotropic(0.1 * unknown.mean_variance());
  for (Sample& sample : samples) {
    sample.covariance = is_positive(sample.covariance) ? scale * sample.covariance : unknown;
    sample.covariance += Sym2::isotropic(kLeastVariance);
  }
}

void remove_spikes(std::vector<Sample>& samples) {
  constexpr std::size_t kLongestRun = 4;
  if (samples.size() < 2 * kLongestRun + 1) return;
  // Medians are costly, so only samples near a jump are examined.
  std::vector<char> suspect(samples.size(), 0);
  for (std::size_t i = 1; i + 1 < samples.size(); ++i) {
    const double variance = std::min(samples[i - 1].covariance.mean_variance(),
                                     samples[i + 1].covariance.mean_variance());
    const Bend bend = bend_at(samples, i);
    if (std::norm(bend.offset) > 14 * variance * bend.gain ||
        samples[i].covariance.mean_variance() > 10 * variance) {
      const std::size_t end = std::min(i + kLongestRun / 2 + 1, samples.size());
      for (std::size_t k = i - std::min(i, kLongestRun / 2); k < end; ++k) suspect[k] = 1;
    }
  }
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (suspect[i] != 0 && !is_spike(samples, i)) suspect[i] = 0;
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (suspect[i] == 0) samples[kept++] = samples[i];
  }
  samples.resize(kept);
}

}  // namespace radarcal
