#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "lidar/follower.hpp"
#include "lidar/radar_speeds.hpp"
#include "radarcal/lidar.hpp"
#include "support/statistics.hpp"
#include "sync/instants.hpp"

namespace radarcal {
namespace {

constexpr double kUsualRange = 15;  // voxels
constexpr double kCreep = 0.3;      // m/s: above the noise of a lidar that stands

// Without times, a point is off by the twist times up to half a sweep. Opposite sides of a turn
// err in opposite ways, so a scene leaves only a share of that in the poses.
lidar::Smear smear_of(const std::vector<lidar::Fix>& fixes, double voxel_side) {
  constexpr double kShareLeft = 0.15;
  std::vector<double> periods;
  Vector2 power = Vector2::Zero();
  for (std::size_t i = 1; i < fixes.size(); ++i) {
    periods.push_back(fixes[i].time - fixes[i - 1].time);
    power +=
        Vector2(fixes[i].twist.head<3>().squaredNorm(), fixes[i].twist.tail<3>().squaredNorm());
  }
  if (periods.empty()) return {};
  const Vector2 rates = (power / static_cast<double>(periods.size())).cwiseSqrt();
  const double time = kShareLeft * median(std::move(periods));
  return {time * rates[0], time * std::hypot(rates[1], rates[0] / (kUsualRange * voxel_side)),
          time};
}

Pose pose_of(const lidar::Fix& fix) {
  const Vector3& place = fix.pose.position;
  const Vector3 angles = rpy_of(fix.pose.rotation);
  return {fix.time, place.x(), place.y(), angles.z(), place.z(), angles.x(), angles.y()};
}

}  // namespace

struct LidarOdometry::Impl {
  // A driver may have deskewed its points and left their times. So a second tracker takes them as
  // they are, until the lidar has moved enough for the wrong one's map to be blurred.
  void settle_rivals(bool must) {
    constexpr double kTellingPath = 25;  // voxels that the points have passed by
    if (followers.size() < 2) return;
    const std::vector<lidar::Fix>& fixes = followers.front().fixes();
    if (fixes.size() > 1 && fixes.size() > std::exchange(fixes_seen, fixes.size())) {
      const Vector6 screw = screw_between(fixes.end()[-2].pose, fixes.back().pose);
      path += screw.head<3>().norm() / side + kUsualRange * screw.tail<3>().norm();
    }
    if (path < kTellingPath && !must) return;
    if (path >= kTellingPath && followers.back().matches() > followers.front().matches())
      std::swap(followers.front(), followers.back());
    followers.pop_back();
  }

  lidar::RadarSpeeds speeds;
  std::optional<double> lead = {};
  float side = 1;
  std::vector<lidar::Follower> followers = {};
  double path = 0;
  std::size_t fixes_seen = 0;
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
  if (self.followers.empty()) self.side = lidar::voxel_side_for(cloud);
  const lidar::Sweep sweep = lidar::sweep_of(cloud, self.side);
  if (sweep.points.empty()) return;
  if (self.followers.empty()) {
    self.followers.emplace_back(self.side, true);
    if (sweep.has_times) self.followers.emplace_back(self.side, false);
  }
  ++self.record.sweeps;
  if (!sweep.has_times) ++self.record.untimed;
  for (lidar::Follower& follower : self.followers)
    follower.add(sweep, self.speeds.at(sweep.time - self.lead.value_or(0)));
  self.settle_rivals(false);
}

void LidarOdometry::finish(Drive& drive) {
  Impl& self = *impl_;
  const auto record = std::make_shared<LidarRecord>(std::exchange(self.record, {}));
  drive.lidar = record;
  drive.poses.clear();
  if (self.followers.empty()) return;
  self.settle_rivals(true);
  lidar::Follower follower = std::move(self.followers.front());
  self.followers.clear();
  follower.end_run();

  record->lead = self.lead.value_or(0);
  record->was_deskewed = !follower.deskews();
  record->degenerate = follower.skipped();
  const std::vector<lidar::Fix>& fixes = follower.fixes();
  const std::vector<bool> contradicted = self.speeds.contradicted(fixes, record->lead);
  std::vector<lidar::Fix> kept;
  for (std::size_t i = 0; i < fixes.size(); ++i) {
    if (!fixes[i].is_sure) {
      ++record->degenerate;
    } else if (contradicted[i]) {
      ++record->contradicted;
    } else {
      if (i > 0 && fixes[i].twist.head<3>().norm() > kCreep)
        record->travel_time += std::min(fixes[i].time - fixes[i - 1].time, kWindow);
      kept.push_back(fixes[i]);
      drive.poses.push_back(pose_of(fixes[i]));
    }
  }
  if (2 * record->untimed > record->sweeps) record->smear = smear_of(kept, self.side);
  record->single = std::move(follower.single());
  record->followed = std::move(follower.followed());
  std::erase_if(record->followed, [&](const lidar::Scenery& scenery) {
    return !std::ranges::includes(kept, scenery.path, {}, &lidar::Fix::time, &lidar::Fix::time);
  });
}

}  // namespace radarcal
