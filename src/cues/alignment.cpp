#include "cues/alignment.hpp"

#include <algorithm>
#include <cmath>

namespace radarcal {
namespace {

constexpr float kRangeGate = 0.5F;  // m: about three times the noise of a difference in range
constexpr float kNearest = 1.0F;    // m: nearer targets have no usable bearing
constexpr float kFarthest = 250.0F;
constexpr int kCells = static_cast<int>(kFarthest / kRangeGate) + 2;
constexpr float kBearingReach = 0.04F;  // rad: about three times the noise of two bearings
constexpr float kSidewaysReach = 0.5F;  // m: a reflection wanders over its target

int cell_of(float range) { return static_cast<int>(range * (1 / kRangeGate)); }

// 2 atan(t), within 1e-6 for small turns and 1e-4 at the largest.
float angle_from_half_tangent(float t) {
  const float s = t * t;
  return 2 * t * (1 + s * (7.0F / 9 + s * (64.0F / 945))) / (1 + s * (10.0F / 9 + s * (5.0F / 21)));
}

std::vector<float> box_mean(const std::vector<float>& values, int reach) {
  const int count = static_cast<int>(values.size());
  std::vector<float> sums(values.size() + 1, 0);
  for (int i = 0; i < count; ++i) sums[i + 1] = sums[i] + values[i];
  std::vector<float> means(values.size());
  for (int i = 0; i < count; ++i) {
    const int first = std::max(i - reach, 0);
    const int end = std::min(i + reach + 1, count);
    means[i] = (sums[end] - sums[first]) / static_cast<float>(end - first);
  }
  return means;
}

}  // namespace

void TargetMatcher::match(const Scan& earlier, const Scan& later, const Vector2& displacement,
                          double expected, double tolerance, std::vector<Match>& matches) {
  // The point that both scans see alike is off the chord's middle, which stretches the chord.
  const Vector2 half = displacement / (2 * std::cos(expected / 2));
  const auto half_x = static_cast<float>(half.x());
  const auto half_y = static_cast<float>(half.y());
  const auto in_reach = [](float range) { return range >= kNearest && range < kFarthest; };

  unsorted_.clear();
  cell_starts_.assign(kCells + 2, 0);
  for (std::size_t i = 0; i < later.x.size(); ++i) {
    const float x = later.x[i] + half_x;
    const float y = later.y[i] + half_y;
    const float range = std::sqrt(x * x + y * y);
    if (!in_reach(range)) continue;
    unsorted_.push_back({x, y, range});
    ++cell_starts_[cell_of(range) + 2];
  }
  for (int cell = 2; cell < kCells + 2; ++cell) cell_starts_[cell] += cell_starts_[cell - 1];
  by_range_.resize(unsorted_.size());
  for (const Point& point : unsorted_) by_range_[cell_starts_[cell_of(point.range) + 1]++] = point;

  const auto lowest = static_cast<float>(std::tan((expected - tolerance) / 2));
  const auto highest = static_cast<float>(std::tan((expected + tolerance) / 2));
  for (std::size_t i = 0; i < earlier.x.size(); ++i) {
    const float x = earlier.x[i] - half_x;
    const float y = earlier.y[i] - half_y;
    const float range = std::sqrt(x * x + y * y);
    if (!in_reach(range)) continue;
    const int cell = cell_of(range);
    for (std::uint32_t k = cell_starts_[cell - 1]; k < cell_starts_[cell + 2]; ++k) {
      const Point& other = by_range_[k];
      const float sine = other.x * y - other.y * x;
      const float one_plus_cosine = range * other.range + other.x * x + other.y * y;
      const float gap = (other.range - range) * (1 / kRangeGate);
      const float closeness = 1 - gap * gap;
      if (sine <= lowest * one_plus_cosine || sine >= highest * one_plus_cosine || closeness <= 0) {
        continue;
      }
      const float sideways = kSidewaysReach / range;
      matches.push_back(
          {angle_from_half_tangent(sine / one_plus_cosine) - static_cast<float>(expected),
           closeness * closeness, std::sqrt(kBearingReach * kBearingReach + sideways * sideways)});
    }
  }
}

void Votes::add(const std::vector<Match>& matches, double scale) {
  const auto to_bins = static_cast<float>(scale / kBin);
  for (const Match& match : matches) {
    const float position = match.angle * to_bins + kCentre;
    if (position <= 0 || position >= kBins - 1) continue;
    const int bin = static_cast<int>(position);
    const float share = position - static_cast<float>(bin);
    const float weight = match.weight * kBearingReach / match.reach;
    bins_[bin] += (1 - share) * weight;
    bins_[bin + 1] += share * weight;
  }
}

std::vector<float> Votes::peaks() const {
  std::vector<float> sharp = box_mean(box_mean(bins_, 1), 1);
  const std::vector<float> background = box_mean(bins_, 12);
  // Four bins are the kernel's width, so a peak counts matched targets.
  for (int bin = 0; bin < kBins; ++bin) sharp[bin] = 4 * (sharp[bin] - background[bin]);
  return sharp;
}

std::optional<std::size_t> partner_of(const std::vector<Scan>& targets, std::size_t earlier) {
  const double wanted = targets[earlier].time + kAlignmentSpan;
  std::size_t later = earlier + 1;
  if (later == targets.size()) return std::nullopt;
  while (later + 1 < targets.size() &&
         std::abs(targets[later + 1].time - wanted) < std::abs(targets[later].time - wanted)) {
    ++later;
  }
  if (std::abs(targets[later].time - wanted) > 0.3 * kAlignmentSpan) return std::nullopt;
  return later;
}

std::optional<Vector2> displacement_between(const Series& velocity, double from, double to) {
  // This triangle has the variance of the box from `from` to `to`.
  const std::optional<Reading> mean = velocity.read((from + to) / 2, (to - from) / std::sqrt(2.0));
  if (!mean) return std::nullopt;
  return mean->xy() * (to - from);
}

}  // namespace radarcal
