// The vehicle's yaw rate and speed, from the topic that was chosen for them.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>

#include "read/ros/content/aiding.hpp"
#include "read/ros/content/content.hpp"
#include "read/ros/content/topics.hpp"
#include "support/angles.hpp"

namespace radarcal::io::ros {
namespace {

/// Without a transform, a gyro that plainly does not stand upright is levelled by gravity.
Transform level_by_gravity(const Aiding& aiding) {
  constexpr double kLeastTilt = radians(20);
  Vector3 up = Vector3::Zero();
  double count = 0;
  for (const AidingSample& sample : aiding.series().samples) {
    if (!sample.linear.allFinite()) continue;
    up += sample.linear;
    ++count;
  }
  const double length = up.norm();
  // Less than this is not gravity, in m/s^2 or in g: the driver has taken it out.
  const bool feels_gravity = length > 0.8 * count;
  if (!feels_gravity || !std::isfinite(length) || up[2] > length * std::cos(kLeastTilt))
    return Transform::Identity();
  aiding.warn("gyro_levelled",
              fmt::format("/tf_static does not place its frame, and gravity shows its z axis to be "
                          "{:.0f} degrees from upright, so the yaw rate is taken about gravity.",
                          degrees(std::atan2(std::hypot(up[0], up[1]), up[2]))));
  return from_rpy(Vector3::Zero(),
                  {std::atan2(up.y(), up.z()), std::atan2(-up.x(), up.tail<2>().norm()), 0});
}

/// A velocity in a map's frame, as satellite receivers give it, is no forward speed.
bool has_speed(const AidingSeries& series) {
  const std::string& frame = series.frame;
  const bool is_in_a_map = frame == "odom" || frame.ends_with("/odom") ||
                           mentions(frame, {"map", "world", "earth", "enu", "utm", "gps", "gnss"});
  return series.kind != AidingKind::imu && !is_in_a_map && series.has_linear;
}

/// The pose of `frame` in base_link, or else in base_footprint. A message that names no frame is
/// the vehicle's own.
std::optional<Transform> pose_on_vehicle(const Aiding& aiding, const std::string& frame) {
  if (frame.empty()) return Transform::Identity();
  std::optional<Transform> pose;
  for (const auto& [name, in_frame] : aiding.fixed_frames().poses_in(frame)) {
    if (names_the_vehicle(name) && (!pose || name.ends_with("base_link")))
      pose = in_frame.inverse();
  }
  return pose;
}

/// Some drivers give the velocity in the world's axes, whatever the child frame says. It then
/// matches the steps of the message's own pose as it is, and not once it is turned by the heading.
/// Without a pose, it shows by turning as the body does, where a vehicle's would keep to one axis.
bool is_in_world_axes(const AidingSeries& series, double to_radians) {
  using Complex = std::complex<double>;
  double miss_as_world = 0;
  double miss_as_body = 0;
  Complex axis_as_world;
  Complex axis_as_body;
  double weight = 0;
  double turned = 0;
  for (std::size_t i = 1; i < series.samples.size(); ++i) {
    const AidingSample& from = series.samples[i - 1];
    const AidingSample& to = series.samples[i];
    const double step = to.stamp.header != 0 ? to.stamp.header - from.stamp.header
                                             : to.stamp.received - from.stamp.received;
    turned += to.angular[2] * to_radians * step;
    if (!to.linear.allFinite()) continue;
    const Complex velocity(to.linear.x(), to.linear.y());
    // Squaring doubles the angle, so forward and reverse count alike.
    axis_as_body += velocity * velocity;
    axis_as_world += velocity * velocity * std::exp(Complex(0, -2 * turned));
    weight += std::norm(velocity);
    if (to.place == from.place || !std::isfinite(to.heading + from.heading)) continue;
    const Complex moved(to.place.x() - from.place.x(), to.place.y() - from.place.y());
    miss_as_world += std::abs(moved - velocity * step);
    miss_as_body += std::abs(moved - velocity * step * std::exp(Complex(0, to.heading)));
  }
  constexpr double kClearlyBetter = 2;
  if (miss_as_body > kClearlyBetter * miss_as_world) return true;
  if (miss_as_world > kClearlyBetter * miss_as_body) return false;
  constexpr double kSlip = 0.02;  // of the weight: an axis that scatters by 6 degrees
  return weight - std::abs(axis_as_body) >
         kSlip * weight + kClearlyBetter * (weight - std::abs(axis_as_world));
}

}  // namespace

void read_yaw_rate(Bag& bag, const Request& request, Sink& sink) {
  const Aiding aiding(bag, request, sink);
  const AidingSeries& series = aiding.series();
  const bool is_gyro = series.kind == AidingKind::imu;
  std::optional<Transform> mount =
      is_gyro && series.frame.empty() ? std::nullopt : pose_on_vehicle(aiding, series.frame);
  const bool is_placed = mount.has_value();
  // Any other root serves to say which way is up.
  if (!mount) mount = aiding.fixed_frames().vehicle_from(series.frame);
  if (!mount) mount = is_gyro ? level_by_gravity(aiding) : Transform::Identity();
  const double to_radians = factor_of({Role::yaw_rate, Role::wz}, request, sink);
  const double to_metres = factor_of({Role::speed}, request, sink);
  bool with_speed = has_speed(series);
  if (with_speed && is_in_world_axes(series, to_radians)) {
    with_speed = false;
    aiding.warn("twist_in_world_axes",
                "its velocity is in the world's axes, not the vehicle's, so its speed is not used; "
                "its yaw rate is.");
  }
  if (with_speed && !is_placed) {
    with_speed = false;
    aiding.warn("speed_not_placed",
                fmt::format("no fixed transform places its frame '{0}' on base_link, so its speed "
                            "may be taken beside the centre line, and is not used; its yaw rate "
                            "is. Record /tf_static with the place of '{0}', or give the yaw rate "
                            "and the rear axle's speed as CSV.",
                            printable(series.frame)));
  }
  TopicClock clock = aiding.clock(series);
  for (const AidingSample& sample : series.samples) {
    const Vector3 turn = mount->linear() * Vector3(sample.angular.data()) * to_radians;
    YawRate yaw_rate{.time = clock.time_of(sample.stamp), .yaw_rate = turn.z()};
    // A body beside the vehicle's origin moves forward faster on the outside of a turn.
    const double speed =
        (mount->linear() * sample.linear).x() * to_metres + turn.z() * mount->translation().y();
    if (with_speed && std::isfinite(speed)) yaw_rate.speed = speed;
    sink.add(yaw_rate);
  }
}

}  // namespace radarcal::io::ros
