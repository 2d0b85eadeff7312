// Submaps, evenly spread over a drive whose length is not known beforehand.
#pragma once

#include <cstddef>
#include <vector>

#include "lidar/record.hpp"
#include "lidar/sweep.hpp"

namespace radarcal::lidar {

/// Keeps every submap, then every second, every fourth and so on.
class SubmapStore {
 public:
  SubmapStore(std::size_t most, float voxel_side) : most_(most), side_(voxel_side) {}

  /// `twist` deskews the sweep.
  void add(std::size_t run, const SweepState& state, const Sweep& sweep, const Vector6& twist);
  std::vector<Submap>& submaps() { return kept_; }

 private:
  void begin(std::size_t run, const SweepState& state, const Sweep& sweep);

  std::size_t most_;
  float side_;
  std::vector<Submap> kept_;
  VoxelSet taken_;  // by the last of them
  std::size_t begun_ = 0;
  std::size_t stride_ = 1;
  std::size_t run_ = 0;
  double start_ = 0;
  bool is_kept_ = false;
};

}  // namespace radarcal::lidar
