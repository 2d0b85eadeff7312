#include "lidar/surfaces.hpp"

#include <algorithm>
#include <utility>

namespace radarcal::lidar {

Surfaces::Surfaces(const Submap& submap, const Vector3& up)
    : submap_(&submap), to_columns_(level_axes(up).transpose() / kColumnSide) {
  constexpr double kKerb = 0.3;  // m
  to_columns_.row(2).setZero();
  std::unordered_map<std::uint64_t, std::pair<double, double>> spans;
  for (std::uint32_t i = 0; i < submap.points.size(); ++i) {
    cubes_[voxel_key(submap.points[i], 1)].push_back(i);
    const Vector3 place = submap.points[i].cast<double>();
    const double height = up.dot(place);
    auto& [low, high] = spans.try_emplace(column_of(place), height, height).first->second;
    low = std::min(low, height);
    high = std::max(high, height);
    if (high - low > kKerb) upright_.insert(column_of(place));
  }
}

std::uint64_t Surfaces::column_of(const Vector3& place) const {
  return voxel_key(cube_of((to_columns_ * place).cast<float>()));
}

void Surfaces::gather(const Vector3& place, const Matrix3& whitening, double reach,
                      bool upright_only, std::vector<Point3>& offsets) const {
  // Half the sides of the box around the ellipsoid.
  const Matrix3 semi_axes =
      whitening.rowwise().squaredNorm().cwiseInverse().asDiagonal() * whitening;
  const Vector3 extent = reach * semi_axes.colwise().norm();
  const Eigen::Vector3i low = cube_of((place - extent).cast<float>());
  const Eigen::Vector3i high = cube_of((place + extent).cast<float>());
  const Eigen::Matrix3f to_sigmas = whitening.cast<float>();
  const Point3 centre = place.cast<float>();
  for (int x = low.x(); x <= high.x(); ++x) {
    for (int y = low.y(); y <= high.y(); ++y) {
      for (int z = low.z(); z <= high.z(); ++z) {
        const auto cube = cubes_.find(voxel_key({x, y, z}));
        if (cube == cubes_.end()) continue;
        for (const std::uint32_t index : cube->second) {
          const Point3& point = submap_->points[index];
          const Point3 offset = to_sigmas * (point - centre);
          if (offset.squaredNorm() < reach * reach &&
              (!upright_only || is_upright_at(point.cast<double>())))
            offsets.push_back(offset);
        }
      }
    }
  }
}

}  // namespace radarcal::lidar
