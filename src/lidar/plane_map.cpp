#include "lidar/plane_map.hpp"

#include <Eigen/Eigenvalues>
#include <iterator>
#include <utility>

namespace radarcal::lidar {

void PlaneMap::add(const Point3& point, float age) {
  Voxel& voxel = voxels_[voxel_key(point, side_)];
  if (voxel.count == kPerVoxel) return;
  const float spacing = side_ / 4;
  for (std::size_t i = 0; i < voxel.count; ++i) {
    if ((voxel.points[i] - point).squaredNorm() < spacing * spacing) return;
  }
  voxel.points[voxel.count] = point;
  voxel.ages[voxel.count++] = age;
}

void PlaneMap::forget_before(float age) {
  for (auto entry = voxels_.begin(); entry != voxels_.end();) {
    Voxel& voxel = entry->second;
    std::size_t old = 0;
    while (old < voxel.count && voxel.ages[old] < age) ++old;
    voxel.count -= old;
    for (std::size_t i = 0; old > 0 && i < voxel.count; ++i) {
      voxel.points[i] = voxel.points[i + old];
      voxel.ages[i] = voxel.ages[i + old];
    }
    entry = voxel.count == 0 ? voxels_.erase(entry) : std::next(entry);
  }
}

std::optional<Plane> PlaneMap::plane_near(const Point3& place) const {
  constexpr std::size_t kNeighbours = 10;
  constexpr std::size_t kFewestNeighbours = 6;
  // Shares of variance: the thickness against the width, and the width against the length.
  constexpr double kThickest = 0.04;
  constexpr double kNarrowest = 0.05;

  // The nearest points of the eight nearest voxels, by insertion.
  std::array<std::pair<float, const Point3*>, kNeighbours> nearest{};
  std::size_t count = 0;
  const Eigen::Vector3i corner = cube_of(place / side_ - Point3::Constant(0.5F));
  for (int k = 0; k < 8; ++k) {
    const auto found = voxels_.find(voxel_key(corner + Eigen::Vector3i(k % 2, k / 2 % 2, k / 4)));
    if (found == voxels_.end()) continue;
    for (std::size_t i = 0; i < found->second.count; ++i) {
      const Point3& point = found->second.points[i];
      const float distance = (point - place).squaredNorm();
      if (count == kNeighbours && distance >= nearest.back().first) continue;
      std::size_t at = count < kNeighbours ? count++ : count - 1;
      for (; at > 0 && nearest[at - 1].first > distance; --at) nearest[at] = nearest[at - 1];
      nearest[at] = {distance, &point};
    }
  }
  if (count < kFewestNeighbours) return std::nullopt;

  Vector3 mean = Vector3::Zero();
  Matrix3 power = Matrix3::Zero();
  for (std::size_t i = 0; i < count; ++i) {
    const Vector3 offset = (*nearest[i].second - place).cast<double>();
    mean += offset;
    power += offset * offset.transpose();
  }
  mean /= static_cast<double>(count);
  Eigen::SelfAdjointEigenSolver<Matrix3> axes;
  axes.computeDirect(power / static_cast<double>(count) - mean * mean.transpose());
  const Vector3& spread = axes.eigenvalues();
  if (!(spread[0] < kThickest * spread[1] && spread[1] > kNarrowest * spread[2]))
    return std::nullopt;
  return Plane{place.cast<double>() + mean, axes.eigenvectors().col(0)};
}

}  // namespace radarcal::lidar
