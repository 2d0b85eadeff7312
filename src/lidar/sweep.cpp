#include "lidar/sweep.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "support/statistics.hpp"

namespace radarcal::lidar {
namespace {

// In voxels. What is nearer is mostly the platform itself.
constexpr float kNearestPoint = 2.5F;
constexpr float kFarthestPoint = 70;
constexpr float kPointSpacing = 0.2F;
constexpr float kKeySpacing = 0.7F;
constexpr std::size_t kMostKeys = 1500;
constexpr float kLongestSweep = 1;  // s; longer delays are something else than times

// Visits every index once, in an order that favours no beam and no side of a voxel.
std::size_t scattering_stride(std::size_t count) {
  auto stride = static_cast<std::size_t>(0.618 * static_cast<double>(count));
  while (std::gcd(stride, count) != 1) ++stride;
  return stride;
}

}  // namespace

float voxel_side_for(const Cloud& cloud) {
  constexpr double kRangeOnRoads = 8;  // m: the median from a car's roof is at least this
  std::vector<double> ranges;
  for (std::size_t i = 0; i < cloud.x.size(); ++i) {
    const float range = Point3(cloud.x[i], cloud.y[i], cloud.z[i]).norm();
    if (range > 1 && range < kFarthestPoint) ranges.push_back(range);
  }
  if (ranges.empty()) return 1;
  return static_cast<float>(std::clamp(median(std::move(ranges)) / kRangeOnRoads, 0.5, 1.0));
}

Sweep sweep_of(const Cloud& cloud, float voxel_side) {
  Sweep sweep{cloud.time};
  const std::size_t count = cloud.x.size();
  if (count == 0) return sweep;
  VoxelSet taken(count / 2);
  float first = HUGE_VALF;
  float last = -HUGE_VALF;
  const std::size_t stride = scattering_stride(count);
  for (std::size_t visited = 0, i = 0; visited < count; ++visited) {
    i += i + stride < count ? stride : stride - count;
    const TimedPoint point{{cloud.x[i], cloud.y[i], cloud.z[i]},
                           cloud.delay.empty() ? 0 : cloud.delay[i]};
    const float range = point.place.norm() / voxel_side;
    if (!(range > kNearestPoint && range < kFarthestPoint) || !std::isfinite(point.delay)) continue;
    first = std::min(first, point.delay);
    last = std::max(last, point.delay);
    if (taken.insert(voxel_key(point.place, kPointSpacing * voxel_side)))
      sweep.points.push_back(point);
  }
  sweep.has_times = last > first && last - first < kLongestSweep;
  const float middle = sweep.has_times ? (first + last) / 2 : 0;
  sweep.time += middle;
  for (TimedPoint& point : sweep.points) point.delay = sweep.has_times ? point.delay - middle : 0;

  // The last to be taken are from where points are sparse, which is far away.
  VoxelSet keyed(kMostKeys);
  for (auto point = sweep.points.rbegin();
       point != sweep.points.rend() && sweep.keys.size() < kMostKeys; ++point) {
    if (keyed.insert(voxel_key(point->place, kKeySpacing * voxel_side)))
      sweep.keys.push_back(*point);
  }
  return sweep;
}

}  // namespace radarcal::lidar
