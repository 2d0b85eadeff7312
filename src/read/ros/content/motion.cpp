// Poses and IMU samples, from the topic or the two topics that were chosen for them.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "read/input/geodetic.hpp"
#include "read/ros/content/aiding.hpp"
#include "read/ros/content/content.hpp"
#include "read/ros/content/interpolation.hpp"

namespace radarcal::io::ros {
namespace {

std::vector<double> times_of(const Aiding& aiding, const AidingSeries& series) {
  std::vector<double> received;
  received.reserve(series.samples.size());
  for (const AidingSample& sample : series.samples) received.push_back(sample.stamp.received);
  return aiding.clock(series).times_of(
      std::move(received), [&](std::size_t i) { return series.samples[i].stamp.header; });
}

Vector3 force_of(const ImuSample& sample) { return {sample.ax, sample.ay, sample.az}; }

Interpolator<Vector3> forces_of(const std::vector<ImuSample>& samples, const Matrix3& turn) {
  std::vector<std::pair<double, Vector3>> forces;
  for (const ImuSample& sample : samples) {
    if (force_of(sample).allFinite()) forces.emplace_back(sample.time, turn * force_of(sample));
  }
  return Interpolator<Vector3>(std::move(forces));
}

Interpolator<Eigen::Quaterniond> attitudes_of(const Aiding& aiding, const AidingSeries& imu) {
  const std::vector<double> times = times_of(aiding, imu);
  std::vector<std::pair<double, Eigen::Quaterniond>> attitudes;
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (const std::optional<Transform> turn =
            from_quaternion(Vector3::Zero(), imu.samples[i].angular))
      attitudes.emplace_back(times[i], turn->linear());
  }
  return Interpolator<Eigen::Quaterniond>(std::move(attitudes));
}

/// The antenna's positions with the IMU's attitudes, which count from east, north and up (REP 145).
void join_fixes(const Aiding& aiding, Sink& sink) {
  const AidingSeries& fixes = aiding.series();
  const AidingSeries& imu = *aiding.partner();
  const std::vector<double> times = times_of(aiding, fixes);
  const auto attitudes = attitudes_of(aiding, imu);
  const std::optional<Transform> antenna = aiding.pose_of(fixes.frame, imu.frame);
  const Eigen::Translation3d to_imu(antenna ? Vector3(-antenna->translation()) : Vector3::Zero());
  const bool has_altitude = fixes.has_linear;
  TangentFrame world;
  bool has_poses = false;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const Vector3& fix = fixes.samples[i].linear;
    const std::optional<Eigen::Quaterniond> attitude = attitudes.at(times[i]);
    if (!attitude || (has_altitude && !std::isfinite(fix.z()))) continue;
    const Transform axes = world.axes_at(fix.x(), fix.y(), has_altitude ? fix.z() : 0);
    const Pose pose = pose_at(times[i], axes * *attitude * to_imu);
    sink.add(has_altitude ? pose : Pose{pose.time, pose.x, pose.y, pose.yaw});
    has_poses = true;
  }
  if (!has_poses)
    throw InputError(aiding.place() +
                     ": no fix comes at a time with an orientation; name another topic");
  if (antenna) sink.name_frame(imu.frame);
  aiding.warn(
      "topics_joined",
      fmt::format(
          "the poses have the axes of '{}' and {}.{} Its heading must count from true east: "
          "a magnetic or an arbitrary one turns every yaw alike, which no drive shows.",
          printable(imu.frame),
          antenna ? "its origin"
                  : fmt::format("the origin of '{}', as no fixed transform joins the two",
                                printable(fixes.frame)),
          has_altitude ? "" : " Without an altitude, roll and pitch are not used."));
}

}  // namespace

void read_poses(Bag& bag, const Request& request, Sink& sink) {
  const Aiding aiding(bag, request, sink);
  if (aiding.partner() != nullptr) return join_fixes(aiding, sink);
  const AidingSeries& series = aiding.series();
  const std::vector<double> times = times_of(aiding, series);
  const double to_metres = factor_of({Role::x}, request, sink);
  bool has_poses = false;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const AidingSample& sample = series.samples[i];
    const std::optional<Transform> body =
        from_quaternion(sample.linear * to_metres, sample.angular);
    if (!body) continue;
    sink.add(pose_at(times[i], *body));
    has_poses = true;
  }
  if (!has_poses) {
    throw InputError(
        aiding.place() +
        ": it has no attitude, as its orientations were never set; name another topic");
  }
  sink.name_frame(series.frame);
}

/// Where a message has no acceleration of its own, it is interpolated to the gyro's time.
void read_imu(Bag& bag, const Request& request, Sink& sink) {
  Aiding aiding(bag, request, sink);
  const AidingSeries& gyro = aiding.series();
  const AidingSeries* const partner = aiding.partner();
  std::vector<ImuSample> samples = aiding.take_imu(gyro);
  const auto has_force = [&](const ImuSample& sample) {
    return partner == nullptr && force_of(sample).allFinite();
  };
  std::optional<Interpolator<Vector3>> forces;
  if (partner != nullptr) {
    const Transform to_gyro =
        aiding.pose_of(partner->frame, gyro.frame).value_or(Transform::Identity());
    forces = forces_of(aiding.take_imu(*partner), to_gyro.linear());
  } else if (!std::all_of(samples.begin(), samples.end(), has_force)) {
    forces = forces_of(samples, Matrix3::Identity());
  }
  const double to_radians = factor_of({Role::wx, Role::yaw_rate}, request, sink);
  const double to_metres = factor_of({Role::ax}, request, sink);
  std::size_t kept = 0;
  for (const ImuSample sample : samples) {
    const Vector3 turn = Vector3(sample.wx, sample.wy, sample.wz) * to_radians;
    const std::optional<Vector3> felt =
        has_force(sample) || !forces ? force_of(sample) : forces->at(sample.time);
    if (!turn.allFinite() || !felt) continue;
    const Vector3 force = *felt * to_metres;
    samples[kept++] = {sample.time, turn.x(), turn.y(), turn.z(), force.x(), force.y(), force.z()};
  }
  samples.resize(kept);
  sink.add(std::move(samples));
  sink.name_frame(gyro.frame);
  if (partner != nullptr)
    aiding.warn("topics_joined", "the gyro and the accelerometer are read as one IMU.");
}

}  // namespace radarcal::io::ros
