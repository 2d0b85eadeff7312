#include "lidar/submap_store.hpp"

#include <cmath>
#include <utility>

#include "support/statistics.hpp"

namespace radarcal::lidar {
namespace {

constexpr double kSubmapSeconds = 2;
constexpr float kSubmapReach = 40;  // m from the lidar
constexpr float kGrain = 0.15F;     // voxels of the map
constexpr std::size_t kMostSubmapPoints = 250'000;

}  // namespace

void SubmapStore::begin(std::size_t run, const SweepState& state, const Sweep& sweep) {
  run_ = run;
  start_ = state.time;
  if (!kept_.empty()) kept_.back().points.shrink_to_fit();
  is_kept_ = begun_++ % stride_ == 0;
  if (!is_kept_) return;
  if (kept_.size() == most_) {
    for (std::size_t i = 1; 2 * i < most_; ++i) kept_[i] = std::move(kept_[2 * i]);
    kept_.resize(most_ / 2);
    stride_ *= 2;
  }
  std::vector<double> elevations;
  elevations.reserve(sweep.points.size());
  for (const TimedPoint& point : sweep.points)
    elevations.push_back(std::atan2(point.place.z(), point.place.head<2>().norm()));
  kept_.push_back({.run = run,
                   .origin = state.pose,
                   .lowest = quantile(elevations, 0.001),
                   .highest = quantile(elevations, 0.999)});
  taken_ = VoxelSet(sweep.points.size());
}

void SubmapStore::add(std::size_t run, const SweepState& state, const Sweep& sweep,
                      const Vector6& twist) {
  if (begun_ == 0 || run != run_ || state.time > start_ + kSubmapSeconds) begin(run, state, sweep);
  if (!is_kept_) return;
  Submap& submap = kept_.back();
  const Rigid pose = submap.origin.inverse() * state.pose;
  submap.path.push_back({state.time, pose, state.twist, state.is_sure});
  // Neighbouring sweeps see much the same.
  if (submap.path.size() % 2 == 0 || submap.points.size() > kMostSubmapPoints) return;
  for (const TimedPoint& point : sweep.points) {
    if (point.place.norm() > kSubmapReach) continue;
    const Point3 place = (pose * deskewed(point, twist)).cast<float>();
    if (taken_.insert(voxel_key(place, kGrain * side_))) submap.points.push_back(place);
  }
}

}  // namespace radarcal::lidar
