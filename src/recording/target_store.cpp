#include "recording/target_store.hpp"

#include <algorithm>
#include <bit>
#include <bitset>
#include <cmath>
#include <iterator>
#include <utility>

#include "ego/refine.hpp"
#include "recording/columns.hpp"
#include "support/random.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr std::size_t kMostTargets = 160;
constexpr std::size_t kMostDenseTargets = 400;
/// Of the mean range: on a road, about what a car covers in a second.
constexpr float kThinnestBand = 0.3F;
constexpr double kBlockLength = 5;  // s
/// What a block and a scan cost beside their detections. The first also bounds the number of
/// blocks.
constexpr std::size_t kBlockBytes = 4096;
constexpr std::size_t kScanBytes = sizeof(Scan) + 64;

/// `keep` gets each place in the list, in order.
template <typename Predicate>
void keep_if(std::vector<std::uint32_t>& indices, Predicate keep) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < indices.size(); ++i) {
    const bool keeps = keep(i);
    indices[kept] = indices[i];
    kept += keeps ? 1 : 0;
  }
  indices.resize(kept);
}

}  // namespace

const Scan& TargetThinner::thin(const Scan& scan, const std::vector<std::uint32_t>& inliers) {
  kept_ = inliers;
  if (kept_.size() > kMostTargets) keep_one_per_cell(scan);
  if (kept_.size() > kMostTargets) keep_band_of_ranges(scan);
  choose(scan, kept_, targets_);
  return targets_;
}

/// Many returns from one object say little more than one does.
void TargetThinner::keep_one_per_cell(const Scan& scan) {
  constexpr float kCellsPerMetre = 2;
  constexpr std::uint32_t kSide = 256;  // The grid repeats after this many cells.
  constexpr float kFarthest = 1e4;
  const auto cell = [&](float metres) {
    const float positive = std::clamp(metres, -kFarthest, kFarthest) + kFarthest;
    return static_cast<std::uint32_t>(positive * kCellsPerMetre) % kSide;
  };
  std::bitset<std::size_t{kSide} * kSide> taken;
  keep_if(kept_, [&](std::size_t i) {
    auto bit = taken[cell(scan.x[kept_[i]]) * kSide + cell(scan.y[kept_[i]])];
    const bool vacant = !bit;
    bit = true;
    return vacant;
  });
}

/// A band of ranges spans the field of view, and holds the same reflectors however the radar turns.
/// They would pass through a thin band between two scans, so then the nearest detections are kept
/// instead.
void TargetThinner::keep_band_of_ranges(const Scan& scan) {
  ranges_.resize(kept_.size());
  float sum = 0;
  for (std::size_t i = 0; i < kept_.size(); ++i) {
    const std::uint32_t index = kept_[i];
    ranges_[i] = std::sqrt(scan.x[index] * scan.x[index] + scan.y[index] * scan.y[index]);
    sum += ranges_[i];
  }
  const auto half_depth = [&](float middle, std::size_t count) {
    ranked_.resize(ranges_.size());
    std::ranges::transform(ranges_, ranked_.begin(),
                           [&](float range) { return std::abs(range - middle); });
    const auto last = ranked_.begin() + static_cast<std::ptrdiff_t>(count) - 1;
    std::nth_element(ranked_.begin(), last, ranked_.end());
    return *last;
  };
  float middle = sum / static_cast<float>(ranges_.size());
  std::size_t count = kMostTargets;
  float reach = half_depth(middle, count);
  if (2 * reach < kThinnestBand * middle) {
    middle = 0;
    count = std::min(kMostDenseTargets, kept_.size());
    reach = half_depth(middle, count);
  }
  keep_if(kept_, [&](std::size_t i) { return std::abs(ranges_[i] - middle) <= reach; });
  kept_.resize(count);  // Ties may have let a few more through.
}

void TargetStore::Moments::add(const EgoVelocity& velocity) {
  ++count;
  xx += velocity.vx * velocity.vx;
  xy += velocity.vx * velocity.vy;
  yy += velocity.vy * velocity.vy;
}

void TargetStore::add(const Scan& scan, const std::vector<std::uint32_t>& inliers,
                      const EgoVelocity& velocity) {
  const double index = std::floor(scan.time / kBlockLength);
  Block& block = block_at(index);
  block.moments.add(velocity);
  drive_.add(velocity);

  const Scan& targets = thinner_.thin(scan, inliers);
  const std::size_t bytes = kScanBytes + 3 * sizeof(float) * targets.x.size();
  if (block.bytes + bytes > budget_) return;
  block.scans.push_back(targets);
  block.bytes += bytes;
  bytes_ += bytes;
  while (bytes_ > budget_) {
    const auto evicted = least_useful(index);
    bytes_ -= evicted->second.bytes;
    blocks_.erase(evicted);
  }
}

TargetStore::Block& TargetStore::block_at(double index) {
  const auto [place, is_new] = blocks_.try_emplace(index);
  Block& block = place->second;
  if (!is_new) return block;
  block.ticket = Random(std::bit_cast<std::uint64_t>(index)).bits();
  block.bytes = kBlockBytes;
  bytes_ += kBlockBytes;
  return block;
}

TargetStore::Blocks::iterator TargetStore::least_useful(double spared_index) {
  std::vector<Blocks::iterator> moving;
  for (auto block = blocks_.begin(); block != blocks_.end(); ++block) {
    if (block->first == spared_index) continue;
    const Moments& moments = block->second.moments;
    if (moments.xx + moments.yy < square(ego::kStandstill) * moments.count) return block;
    moving.push_back(block);
  }
  const auto losers = moving.begin() + std::ssize(moving) / 3;
  std::nth_element(moving.begin(), losers, moving.end(),
                   [](auto a, auto b) { return a->second.ticket < b->second.ticket; });

  // A turn moves the radar across its usual direction of travel.
  const double usual = std::atan2(2 * drive_.xy, drive_.xx - drive_.yy) / 2;
  const double across_x = -std::sin(usual);
  const double across_y = std::cos(usual);
  const auto turning = [&](Blocks::iterator block) {
    const Moments& moments = block->second.moments;
    const double sum = square(across_x) * moments.xx + 2 * across_x * across_y * moments.xy +
                       square(across_y) * moments.yy;
    return std::pair(sum / moments.count, block->first);
  };
  return *std::min_element(losers, moving.end(),
                           [&](auto a, auto b) { return turning(a) < turning(b); });
}

std::vector<Scan> TargetStore::take() {
  std::vector<Scan> scans;
  for (; !blocks_.empty(); blocks_.erase(blocks_.begin())) {
    std::ranges::move(blocks_.begin()->second.scans, std::back_inserter(scans));
  }
  bytes_ = 0;
  drive_ = {};
  return scans;
}

}  // namespace radarcal
