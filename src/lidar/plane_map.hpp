// The last seconds' points in a hash of voxels, and the planes through them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <unordered_map>

#include "lidar/voxels.hpp"

namespace radarcal::lidar {

struct Plane {
  Vector3 centre;
  Vector3 normal;
};

class PlaneMap {
 public:
  explicit PlaneMap(float voxel_side) : side_(voxel_side) {}

  float voxel_side() const { return side_; }
  /// `age` never decreases.
  void add(const Point3& point, float age);
  void forget_before(float age);
  /// Through the nearest points, if they are flat and are not one ring of the lidar.
  std::optional<Plane> plane_near(const Point3& place) const;

 private:
  static constexpr std::size_t kPerVoxel = 20;

  struct Voxel {
    std::size_t count = 0;
    std::array<Point3, kPerVoxel> points;
    std::array<float, kPerVoxel> ages;
  };

  float side_;
  std::unordered_map<std::uint64_t, Voxel> voxels_;
};

}  // namespace radarcal::lidar
