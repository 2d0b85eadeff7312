// A submap, indexed for looking up the points around a detection.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "lidar/record.hpp"

namespace radarcal::lidar {

/// Its columns are two level directions and then `up`.
inline Matrix3 level_axes(const Vector3& up) { return rotation_between(Vector3::UnitZ(), up); }

class Surfaces {
 public:
  /// m: the side of the columns in which the submap is seen from above.
  static constexpr double kColumnSide = 0.25;

  /// `up` is in the lidar's frame.
  Surfaces(const Submap& submap, const Vector3& up);

  const Submap& submap() const { return *submap_; }
  /// Whether something stands above the ground there: its column's points differ in height.
  bool is_upright_at(const Vector3& place) const { return upright_.contains(column_of(place)); }
  /// Appends `whitening` (point - `place`) of each point for which that is shorter than `reach`.
  /// The rows of `whitening` are perpendicular.
  void gather(const Vector3& place, const Matrix3& whitening, double reach, bool upright_only,
              std::vector<Point3>& offsets) const;

 private:
  std::uint64_t column_of(const Vector3& place) const;

  const Submap* submap_;
  Matrix3 to_columns_;
  VoxelSet upright_;
  std::unordered_map<std::uint64_t, std::vector<std::uint32_t>> cubes_;  // of a metre
};

}  // namespace radarcal::lidar
