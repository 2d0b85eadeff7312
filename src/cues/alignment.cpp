#include "cues/alignment.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <array>
#include "support/simd.hpp"

namespace radarcal {
namespace {

constexpr float kRangeGate = 0.5F;  // m: about three times the noise of a difference in range
constexpr float kNearest = 1.0F;    // m: nearer detections have no usable bearing
constexpr float kFarthest = 250.0F;

constexpr float kBearingReach = 0.04F;  // rad: about three times the noise of two bearings
constexpr float kSidewaysReach = 0.5F;  // m: a reflection wanders over its object

int cell_of(float range) { return static_cast<int>(range * (1 / kRangeGate)); }

// 2 atan(t), within 1e-6 for small turns and 1e-4 at the largest.
Four angle_from_half_tangent(const Four& t) {
  const Four s = t * t;
  return 2 * t * (1 + s * (7.0F / 9 + s * (64.0F / 945))) / (1 + s * (10.0F / 9 + s * (5.0F / 21)));
}

using Bins = std::array<float, Votes::kBins>;

Bins box_mean(const float* values, int reach) {
  std::array<float, Votes::kBins + 1> sums{};
  std::partial_sum(values, values + Votes::kBins, sums.begin() + 1);
  Bins means{};
  for (int i = reach; i + reach < Votes::kBins; ++i)
    means[i] = (sums[i + reach + 1] - sums[i - reach]) / static_cast<float>(2 * reach + 1);
  for (int i = 0; i < reach; ++i) {
    const int count = i + reach + 1;
    means[i] = sums[count] / static_cast<float>(count);
    means[Votes::kBins - 1 - i] =
        (sums.back() - sums[Votes::kBins - count]) / static_cast<float>(count);
  }
  return means;
}

}  // namespace

void TargetMatcher::Targets::make_room(std::size_t size) {
  if (range.size() >= size + kWidth<Four>) return;
  for (std::vector<float>* values : {&x, &y, &range}) values->resize(size + kWidth<Four>);
}

void TargetMatcher::Targets::assign(const Scan& scan, const Vector2& shift) {
  make_room(scan.x.size());
  const auto shift_x = static_cast<float>(shift.x());
  const auto shift_y = static_cast<float>(shift.y());
  count = scan.x.size();
  for (std::size_t i = 0; i < count; ++i) x[i] = scan.x[i] + shift_x;
  for (std::size_t i = 0; i < count; ++i) y[i] = scan.y[i] + shift_y;
  for (std::size_t i = 0; i < count; i += kWidth<Four>) {
    const Four ahead = load<Four>(&x[i]);
    const Four left = load<Four>(&y[i]);
    const Four distance = square_roots(ahead * ahead + left * left);
    const auto in_reach = (distance >= kNearest) & (distance < kFarthest);
    store(in_reach ? distance : Four{}, &range[i]);
  }
}

// A counting sort, to the nearest cell.
void TargetMatcher::sort_by_range() {
  float farthest = kNearest;
  for (std::size_t i = 0; i < later_.count; ++i) farthest = std::max(farthest, later_.range[i]);
  cell_starts_.assign(cell_of(farthest) + 4, 0);
  for (std::size_t i = 0; i < later_.count; ++i) ++cell_starts_[cell_of(later_.range[i]) + 2];
  std::partial_sum(cell_starts_.begin(), cell_starts_.end(), cell_starts_.begin());
  by_range_.make_room(later_.count);
  for (std::size_t i = 0; i < later_.count; ++i) {
    const std::uint32_t place = cell_starts_[cell_of(later_.range[i]) + 1]++;
    by_range_.x[place] = later_.x[i];
    by_range_.y[place] = later_.y[i];
    by_range_.range[place] = later_.range[i];
  }
  store(Four{} + 2 * kFarthest, &by_range_.range[later_.count]);
}

void TargetMatcher::match(const Scan& earlier, const Scan& later, const Vector2& displacement,
                          double expected, double tolerance, Matches& matches) {
  // The point from which both ranges are equal lies off the chord's middle, which acts as a longer
  // chord.
  const Vector2 half = displacement / (2 * std::cos(expected / 2));
  earlier_.assign(earlier, -half);
  later_.assign(later, half);
  sort_by_range();

  const auto lowest = static_cast<float>(std::tan((expected - tolerance) / 2));
  const auto highest = static_cast<float>(std::tan((expected + tolerance) / 2));
  std::size_t count = matches.count;
  const auto make_room = [&](std::size_t more) {
    if (matches.angle.size() >= count + more + kWidth<Four>) return;
    for (std::vector<float>* values : {&matches.angle, &matches.weight, &matches.sharpness}) {
      values->resize(2 * (count + more + kWidth<Four>));
    }
  };
  // Until the end, the three arrays hold tan(angle / 2), the ranges' agreement and the range.
  for (std::size_t i = 0; i < earlier_.count; ++i) {
    const float x = earlier_.x[i];
    const float y = earlier_.y[i];
    const float range = earlier_.range[i];
    if (range == 0 || cell_of(range) + 2 >= std::ssize(cell_starts_)) continue;
    const std::size_t first = cell_starts_[cell_of(range) - 1];
    const std::size_t end = cell_starts_[cell_of(range) + 2];
    make_room(end - first);
    for (std::size_t k = first; k < end; k += kWidth<Four>) {
      const Four other_x = load<Four>(&by_range_.x[k]);
      const Four other_y = load<Four>(&by_range_.y[k]);
      const Four other_range = load<Four>(&by_range_.range[k]);
      const Four tangent =
          (other_x * y - other_y * x) / (range * other_range + other_x * x + other_y * y);
      const Four gap = (other_range - range) * (1 / kRangeGate);
      const Four closeness = 1 - gap * gap;
      const auto fits = (tangent > lowest) & (tangent < highest) & (closeness > 0);
      store(Four{} + range, &matches.sharpness[count]);
#pragma GCC unroll 4
      for (std::size_t lane = 0; lane < kWidth<Four>; ++lane) {
        // Always writing spares a branch that cannot be predicted.
        matches.angle[count] = tangent[lane];
        matches.weight[count] = closeness[lane];
        count += static_cast<std::size_t>(-fits[lane]);
      }
    }
  }
  make_room(kWidth<Four>);
  for (std::vector<float>* values : {&matches.angle, &matches.weight, &matches.sharpness}) {
    store(Four{}, &(*values)[count]);
  }
  for (std::size_t k = std::exchange(matches.count, count); k < count; k += kWidth<Four>) {
    const Four closeness = load<Four>(&matches.weight[k]);
    const Four range = load<Four>(&matches.sharpness[k]);
    const Four reach = kBearingReach * range;
    store(angle_from_half_tangent(load<Four>(&matches.angle[k])) - static_cast<float>(expected),
          &matches.angle[k]);
    store(closeness * closeness, &matches.weight[k]);
    store(range / square_roots(reach * reach + kSidewaysReach * kSidewaysReach),
          &matches.sharpness[k]);
  }
}

void Votes::add(const Matches& matches, double scale) {
  const auto to_bins = static_cast<float>(scale / kBin);
  for (std::size_t k = 0; k < matches.count; ++k) {
    const float position = matches.angle[k] * to_bins + kCentre;
    if (position <= 0 || position >= kBins - 1) continue;
    const int bin = static_cast<int>(position);
    const float share = position - static_cast<float>(bin);
    const float weight = matches.weight[k] * kBearingReach * matches.sharpness[k];
    bins_[bin] += (1 - share) * weight;
    bins_[bin + 1] += share * weight;
  }
}

std::vector<float> Votes::peaks() const {
  Bins sharp = box_mean(box_mean(bins_.data(), 1).data(), 1);
  const Bins background = box_mean(bins_.data(), 12);
  // Four bins are the kernel's width, so a peak counts matched detections.
  for (int bin = 0; bin < kBins; ++bin) sharp[bin] = 4 * (sharp[bin] - background[bin]);
  return {sharp.begin(), sharp.end()};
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
