#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "lidar/radar_speeds.hpp"
#include "lidar/sweep_tracker.hpp"
#include "radarcal/lidar.hpp"
#include "support/statistics.hpp"
#include "sync/instants.hpp"

namespace radarcal {
namespace {

constexpr double kUsualRange = 15;  // voxels
constexpr double kCreep = 0.3;      // m/s: above the noise of a lidar that stands

// Without times, a point is off by the twist times up to half a sweep. Opposite sides of a turn
// err in opposite ways, so a scene leaves only a share of that in the poses.
lidar::Smear smear_of(const std::vector<lidar::SweepState>& states, double voxel_side) {
  constexpr double kShareLeft = 0.15;
  std::vector<double> periods;
  Vector2 power = Vector2::Zero();
  for (std::size_t i = 1; i < states.size(); ++i) {
    periods.push_back(states[i].time - states[i - 1].time);
    power +=
        Vector2(states[i].twist.head<3>().squaredNorm(), states[i].twist.tail<3>().squaredNorm());
  }
  if (periods.empty()) return {};
  const Vector2 rates = (power / static_cast<double>(periods.size())).cwiseSqrt();
  const double time = kShareLeft * median(std::move(periods));
  return {time * rates[0], time * std::hypot(rates[1], rates[0] / (kUsualRange * voxel_side)),
          time};
}

Pose pose_of(const lidar::SweepState& state) {
  const Vector3& place = state.pose.position;
  const Vector3 angles = rpy_of(state.pose.rotation);
  return {state.time, place.x(), place.y(), angles.z(), place.z(), angles.x(), angles.y()};
}

}  // namespace

struct LidarOdometry::Impl {
  // A driver may have deskewed its points and left their times. So a second tracker takes them as
  // they are, until the lidar has moved enough for the wrong one's map to be blurred.
  void choose_tracker(bool must) {
    constexpr double kTellingPath = 25;  // voxels that the points have passed by
    if (trackers.size() < 2) return;
    const std::vector<lidar::SweepState>& states = trackers.front().states();
    if (states.size() > 1 && states.size() > std::exchange(states_seen, states.size())) {
      const Vector6 screw = screw_between(states.end()[-2].pose, states.back().pose);
      path += screw.head<3>().norm() / side + kUsualRange * screw.tail<3>().norm();
    }
    if (path < kTellingPath && !must) return;
    if (path >= kTellingPath && trackers.back().matches() > trackers.front().matches())
      std::swap(trackers.front(), trackers.back());
    trackers.pop_back();
  }

  lidar::RadarSpeeds speeds;
  std::optional<double> lead = {};
  float side = 1;
  std::vector<lidar::SweepTracker> trackers = {};
  double path = 0;
  std::size_t states_seen = 0;
  LidarRecord record = {};
};

LidarOdometry::LidarOdometry(const Drive& drive)
    : impl_(std::make_unique<Impl>(Impl{lidar::RadarSpeeds(drive)})) {}
LidarOdometry::LidarOdometry(LidarOdometry&&) noexcept = default;
LidarOdometry& LidarOdometry::operator=(LidarOdometry&&) noexcept = default;
LidarOdometry::~LidarOdometry() = default;

bool LidarOdometry::wants(double time) const {
  return std::isfinite(time) && (!impl_->lead || impl_->speeds.is_chosen(time - *impl_->lead));
}

void LidarOdometry::add(const Cloud& cloud) {
  const std::size_t count = cloud.x.size();
  if (cloud.y.size() != count || cloud.z.size() != count ||
      (!cloud.delay.empty() && cloud.delay.size() != count)) {
    throw InputError("a cloud's x, y, z and delay must have one length; only delay may be empty");
  }
  Impl& self = *impl_;
  if (!self.lead && std::isfinite(cloud.time)) self.lead = self.speeds.lead_of(cloud.time);
  if (!wants(cloud.time)) return;
  if (self.trackers.empty()) self.side = lidar::voxel_side_for(cloud);
  const lidar::Sweep sweep = lidar::sweep_of(cloud, self.side);
  if (sweep.points.empty()) return;
  if (self.trackers.empty()) {
    self.trackers.emplace_back(self.side, true);
    if (sweep.has_times) self.trackers.emplace_back(self.side, false);
  }
  ++self.record.sweeps;
  if (!sweep.has_times) ++self.record.untimed;
  for (lidar::SweepTracker& tracker : self.trackers)
    tracker.add(sweep, self.speeds.at(sweep.time - self.lead.value_or(0)));
  self.choose_tracker(false);
}

void LidarOdometry::finish(Drive& drive) {
  Impl& self = *impl_;
  const auto record = std::make_shared<LidarRecord>(std::exchange(self.record, {}));
  drive.lidar = record;
  drive.poses.clear();
  if (self.trackers.empty()) return;
  self.choose_tracker(true);
  lidar::SweepTracker tracker = std::move(self.trackers.front());
  self.trackers.clear();
  tracker.end_run();

  record->lead = self.lead.value_or(0);
  record->was_deskewed = !tracker.deskews();
  record->degenerate = tracker.skipped();
  const std::vector<lidar::SweepState>& states = tracker.states();
  const std::vector<bool> contradicted = self.speeds.contradicted(states, record->lead);
  std::vector<lidar::SweepState> kept;
  for (std::size_t i = 0; i < states.size(); ++i) {
    if (!states[i].is_sure) {
      ++record->degenerate;
    } else if (contradicted[i]) {
      ++record->contradicted;
    } else {
      if (i > 0 && states[i].twist.head<3>().norm() > kCreep)
        record->travel_time += std::min(states[i].time - states[i - 1].time, kWindow);
      kept.push_back(states[i]);
      drive.poses.push_back(pose_of(states[i]));
    }
  }
  if (2 * record->untimed > record->sweeps) record->smear = smear_of(kept, self.side);
  record->single = std::move(tracker.single());
  record->followed = std::move(tracker.followed());
  std::erase_if(record->followed, [&](const lidar::Submap& submap) {
    return !std::ranges::includes(kept, submap.path, {}, &lidar::SweepState::time,
                                  &lidar::SweepState::time);
  });
}

}  // namespace radarcal
