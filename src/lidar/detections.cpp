#include "lidar/detections.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

#include "recording/columns.hpp"
#include "support/angles.hpp"
#include "support/random.hpp"
#include "support/statistics.hpp"
#include "sync/signals.hpp"

namespace radarcal::lidar {
namespace {

constexpr double kNearestDetection = 1;  // m
constexpr double kSameMoment = 0.1;      // s between a scan and a single sweep

// The lidar's state at this stamp, as a detection without its point.
std::optional<Detection> moment_at(const std::vector<Surfaces>& submaps, double time) {
  for (const Surfaces& surfaces : submaps) {
    const std::vector<SweepState>& path = surfaces.submap().path;
    if (path.size() == 1 && std::abs(time - path.front().time) < kSameMoment) {
      const SweepState& state = path.front();
      return Detection{Vector3::Zero(), &surfaces,
                       state.pose * motion_by(state.twist * (time - state.time)), state.twist};
    }
    if (time <= path.front().time || time > path.back().time) continue;
    const SweepState& next = *std::ranges::lower_bound(path, time, {}, &SweepState::time);
    return Detection{Vector3::Zero(), &surfaces,
                     next.pose * motion_by(next.twist * (time - next.time)), next.twist};
  }
  return std::nullopt;
}

std::optional<Vector3> velocity_near(const Track& track, double time) {
  const auto next =
      std::ranges::lower_bound(track.velocities, time - kSameMoment / 2, {}, &EgoVelocity::time);
  if (next == track.velocities.end() || next->time > time + kSameMoment) return std::nullopt;
  return Vector3(next->vx, next->vy, next->vz);
}

}  // namespace

Vector3 Detection::in_lidar(const Placing& placing) const {
  const Vector3 seen = placing.mount * Vector3(point - placing.range_bias * point.normalized() +
                                               placing.clock * own_velocity);
  return seen + placing.clock * velocity_at(twist, seen);
}

Matrix3 Detection::whitening(const Placing& placing, bool has_elevation, double width) const {
  // A radar and a lidar see different points of an object.
  constexpr double kApart = 0.15;  // m
  const double range = point.norm();
  const double blur = width * kApart;
  const Vector3 sigmas(blur, std::hypot(blur, width * range * radians(0.5)),
                       has_elevation ? std::hypot(blur, std::sqrt(width) * range * radians(1.5))
                                     : std::hypot(1.0, range * radians(4)));
  const Matrix3 ray = rotation_from_rpy(
      {0, -std::atan2(point.z(), point.head<2>().norm()), std::atan2(point.y(), point.x())});
  return sigmas.cwiseInverse().asDiagonal() *
         (pose.rotation * placing.mount.rotation * ray).transpose();
}

std::uint64_t Detection::object(const Placing& placing) const {
  constexpr float kObjectSize = 4;  // m
  const Submap& submap = surfaces->submap();
  return derive_seed(submap.run,
                     voxel_key((submap.origin * place(placing)).cast<float>(), kObjectSize));
}

Detections Detections::thinned(std::size_t count) const {
  return {evenly_thinned(list, count), has_elevation};
}

std::vector<double> Detections::misses(const Placing& placing) const {
  constexpr float kReach = 3;
  std::vector<double> squares;
  std::vector<Point3> offsets;
  for (const Detection& one : list) {
    offsets.clear();
    one.surfaces->gather(one.place(placing), one.whitening(placing, has_elevation), kReach,
                         !has_elevation, offsets);
    float least = kReach * kReach;
    for (const Point3& offset : offsets) least = std::min(least, offset.squaredNorm());
    squares.push_back(least);
  }
  return squares;
}

void add_detections(const Track& track, const std::vector<Surfaces>& submaps, const Timing& timing,
                    double azimuth_scale, Detections& detections) {
  detections.has_elevation = track.statistics.has_elevation;
  const Matrix3 to_own = levelling_of(track.options).transpose();
  std::set<double> taken;
  // The whole scans come first, since the stationary detections of a dense radar are thinned to a
  // band of ranges.
  for (const std::vector<Scan>* scans : {&track.samples, &track.targets}) {
    for (const Scan& scan : *scans) {
      const double stamp =
          timing.origin + timing.lidar.stamp_of(timing.radar.time_of(scan.time - timing.origin));
      std::optional<Detection> moment = moment_at(submaps, stamp);
      if (!moment) continue;
      const std::optional<Vector3> velocity = velocity_near(track, scan.time);
      const bool is_followed = !moment->twist.isZero(0);
      const bool is_sifted = is_followed && scans == &track.samples;
      if ((is_sifted && !velocity) || !taken.insert(scan.time).second) continue;
      if (!is_followed && velocity) moment->own_velocity = to_own * *velocity;
      for (std::size_t i = 0; i < scan.x.size(); ++i) {
        const Vector3 seen = position_of(scan, i);
        if (!(seen.norm() > kNearestDetection && seen.norm() < kFarthestDetection)) continue;
        if (is_sifted && std::abs(scan.doppler[i] + velocity->dot(seen.normalized())) >
                             track.statistics.inlier_threshold) {
          continue;
        }
        const double azimuth = std::atan2(seen.y(), seen.x());
        moment->point =
            to_own * rotation_from_rpy({0, 0, azimuth / azimuth_scale - azimuth}) * seen;
        detections.list.push_back(*moment);
      }
    }
  }
}

}  // namespace radarcal::lidar
