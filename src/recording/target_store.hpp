// The stationary detections that a track keeps: bursts of consecutive scans, within a byte budget.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include "radarcal/ego_velocity.hpp"

namespace radarcal {

/// Picks at most 160 inliers, or 400 of a dense cloud, chosen by place so that mostly the same
/// ones survive in the scans that follow. Reuses its memory.
class TargetThinner {
 public:
  /// The result has the scan's time, and is valid until the next call.
  const Scan& thin(const Scan& scan, const std::vector<std::uint32_t>& inliers);

 private:
  void keep_one_per_cell(const Scan& scan);
  void keep_band_of_ranges(const Scan& scan);

  std::vector<std::uint32_t> kept_;
  Scan targets_;
  std::vector<float> ranges_;
  std::vector<float> ranked_;
};

/// Keeps or drops whole blocks of 5 s, which start at the same stamps for every radar. Standstill
/// goes first, then the blocks that turn least. A radar on the rear axle does not see turns in its
/// velocity, so a third of the blocks are kept by a hash of their time, which all radars share.
class TargetStore {
 public:
  /// Heights come on top, so that a 3D radar keeps as many seconds as a 2D one.
  static constexpr std::size_t kDefaultBudget = 9'000'000;

  explicit TargetStore(std::size_t budget_bytes = kDefaultBudget) : budget_(budget_bytes) {}

  void add(const Scan& scan, const std::vector<std::uint32_t>& inliers,
           const EgoVelocity& velocity);
  /// In the order of the blocks, and within each in the order given.
  std::vector<Scan> take();

 private:
  /// Sums of the velocity's outer product.
  struct Moments {
    double count = 0;
    double xx = 0;
    double xy = 0;
    double yy = 0;

    void add(const EgoVelocity& velocity);
  };
  struct Block {
    std::vector<Scan> scans;
    Moments moments;
    std::uint64_t ticket = 0;  ///< the hash; the lowest third are kept
    std::size_t bytes = 0;
  };
  /// By the number of block lengths since time zero.
  using Blocks = std::map<double, Block>;

  Block& block_at(double index);
  Blocks::iterator least_useful(double spared_index);

  std::size_t budget_;
  std::size_t bytes_ = 0;
  Blocks blocks_;
  Moments drive_;
  TargetThinner thinner_;
};

}  // namespace radarcal
