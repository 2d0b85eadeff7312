#include "recording/target_store.hpp"

#include <algorithm>
#include <bit>
#include <bitset>
#include <cmath>
#include <limits>
#include <utility>

#include "ego/refine.hpp"
#include "support/random.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr std::size_t kMostTargets = 160;
constexpr double kBlockLength = 5;  // s
/// What a block and a scan cost beside their targets. The first also bounds the number of blocks.
constexpr std::size_t kBlockBytes = 4096;
constexpr std::size_t kScanBytes = sizeof(Scan) + 32;

template <typename Predicate>
void keep_if(Scan& targets, Predicate keep) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < targets.x.size(); ++i) {
    const bool keeps = keep(i);
    targets.x[kept] = targets.x[i];
    targets.y[kept] = targets.y[i];
    kept += keeps ? 1 : 0;
  }
  targets.x.resize(kept);
  targets.y.resize(kept);
}

}  // namespace

const Scan& TargetThinner::thin(const Scan& scan, const std::vector<std::uint32_t>& inliers) {
  targets_.time = scan.time;
  targets_.x.resize(inliers.size());
  targets_.y.resize(inliers.size());
  for (std::size_t i = 0; i < inliers.size(); ++i) {
    targets_.x[i] = scan.x[inliers[i]];
    targets_.y[i] = scan.y[inliers[i]];
  }
  if (targets_.x.size() > kMostTargets) keep_one_per_cell();
  if (targets_.x.size() > kMostTargets) keep_middle_ranges();
  return targets_;
}

/// Many returns from one object say little more than one does.
void TargetThinner::keep_one_per_cell() {
  constexpr float kCellsPerMetre = 2;
  constexpr std::uint32_t kSide = 256;  // The grid repeats after this many cells.
  constexpr float kFarthest = 1e4;
  const auto cell = [&](float metres) {
    const float positive = std::clamp(metres, -kFarthest, kFarthest) + kFarthest;
    return static_cast<std::uint32_t>(positive * kCellsPerMetre) % kSide;
  };
  std::bitset<std::size_t{kSide} * kSide> taken;
  keep_if(targets_, [&](std::size_t i) {
    auto bit = taken[cell(targets_.x[i]) * kSide + cell(targets_.y[i])];
    const bool vacant = !bit;
    bit = true;
    return vacant;
  });
}

/// A band of ranges spans the field of view, and holds the same targets however the radar turns.
void TargetThinner::keep_middle_ranges() {
  offsets_.resize(targets_.x.size());
  float sum = 0;
  for (std::size_t i = 0; i < offsets_.size(); ++i) {
    offsets_[i] = std::sqrt(targets_.x[i] * targets_.x[i] + targets_.y[i] * targets_.y[i]);
    sum += offsets_[i];
  }
  const float middle = sum / static_cast<float>(offsets_.size());
  for (float& offset : offsets_) offset = std::abs(offset - middle);
  ranked_ = offsets_;
  const auto last = ranked_.begin() + kMostTargets - 1;
  std::nth_element(ranked_.begin(), last, ranked_.end());
  keep_if(targets_, [&](std::size_t i) { return offsets_[i] <= *last; });
  targets_.x.resize(kMostTargets);  // Ties may have let a few more through.
  targets_.y.resize(kMostTargets);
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
  const std::size_t bytes = kScanBytes + 2 * sizeof(float) * targets.x.size();
  if (block.bytes + bytes > budget_) return;
  block.times.push_back(scan.time);
  block.sizes.push_back(static_cast<std::uint32_t>(targets.x.size()));
  block.x.insert(block.x.end(), targets.x.begin(), targets.x.end());
  block.y.insert(block.y.end(), targets.y.begin(), targets.y.end());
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
  if (place != blocks_.begin()) {
    Block& before = std::prev(place)->second;
    before.x.shrink_to_fit();
    before.y.shrink_to_fit();
  }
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
    const Block& block = blocks_.begin()->second;
    auto x = block.x.begin();
    auto y = block.y.begin();
    for (std::size_t i = 0; i < block.times.size(); ++i) {
      const std::ptrdiff_t size = block.sizes[i];
      scans.push_back({.time = block.times[i], .x = {x, x + size}, .y = {y, y + size}});
      x += size;
      y += size;
    }
  }
  bytes_ = 0;
  drive_ = {};
  return scans;
}

}  // namespace radarcal
