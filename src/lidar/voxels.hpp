// Cubes of space, by a key.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "support/linear.hpp"

namespace radarcal::lidar {

using Point3 = Eigen::Vector3f;

/// It repeats after two million cubes along an axis, and is never zero.
inline std::uint64_t voxel_key(const Eigen::Vector3i& cube) {
  const auto part = [&](Index axis) { return static_cast<std::uint64_t>(cube[axis]) & 0x1FFFFFU; };
  return 1ULL << 63U | part(0) << 42U | part(1) << 21U | part(2);
}

/// `place` is in units of a cube's side.
inline Eigen::Vector3i cube_of(const Point3& place) {
  const Eigen::Vector3i cut = place.cast<int>();
  return cut - (place.array() < cut.cast<float>().array()).cast<int>().matrix();
}

inline std::uint64_t voxel_key(const Point3& point, float side) {
  return voxel_key(cube_of(point / side));
}

/// Open addressing, since every point of every cloud passes through one.
class VoxelSet {
 public:
  explicit VoxelSet(std::size_t expected = 0) {
    while ((1ULL << bits_) < 2 * expected) ++bits_;
    slots_.resize(1ULL << bits_);
  }

  bool contains(std::uint64_t key) const { return slots_[slot_of(key)] != 0; }
  /// Whether it is new.
  bool insert(std::uint64_t key) {
    if (std::exchange(slots_[slot_of(key)], key) != 0) return false;
    if (2 * ++size_ <= slots_.size()) return true;
    for (const std::uint64_t old :
         std::exchange(slots_, std::vector<std::uint64_t>(1ULL << ++bits_))) {
      if (old != 0) slots_[slot_of(old)] = old;
    }
    return true;
  }

 private:
  std::size_t slot_of(std::uint64_t key) const {
    std::size_t slot = (key ^ key >> 29U) * 0x9e3779b97f4a7c15 >> (64 - bits_);
    while (slots_[slot] != 0 && slots_[slot] != key) slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  unsigned bits_ = 8;
  std::size_t size_ = 0;
  std::vector<std::uint64_t> slots_;
};

}  // namespace radarcal::lidar
