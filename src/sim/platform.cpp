#include "sim/platform.hpp"

#include <complex>

#include "support/rotation.hpp"

namespace radarcal::sim {
namespace {

constexpr double kStep = 1.0 / 16;    // s; exact in binary
constexpr double kMemory = 2;         // s of the route that are kept, for near()
constexpr double kDifference = 1e-3;  // s to each side, for velocities in space
constexpr double kSpringTime = 0.4;   // s over which the body follows a change of speed

std::complex<double> world_velocity(const Twist& twist, double yaw) {
  return std::polar(1.0, yaw) * std::complex(twist.vx, twist.vy);
}

}  // namespace

Body body_at(const TrueMotion& motion, const Mount& mount) {
  const Pose& pose = motion.pose;
  const Matrix3 vehicle = rotation_from_rpy({pose.roll, pose.pitch, pose.yaw});
  const Vector3 arm = vehicle * Vector3(mount.x, mount.y, mount.z);
  const Vector3 spin = vehicle * Vector3(motion.roll_rate, motion.pitch_rate, motion.yaw_rate);
  return {Vector3(pose.x, pose.y, pose.z) + arm,
          vehicle * rotation_from_rpy({mount.roll, mount.pitch, mount.yaw}),
          vehicle * Vector3(motion.vx, motion.vy, motion.vz) + skew(spin) * arm, spin};
}

Platform::Platform(const SimulateOptions& options)
    : route_(options),
      terrain_(options.seed, options.hills),
      body_roll_(options.body_roll),
      planar_(options.hills == 0 && body_roll_ == 0 && options.trajectory != Trajectory::carried),
      start_time_(options.start_time) {
  if (options.trajectory != Trajectory::carried) return;
  Random random(derive_seed(options.seed, "sway"));
  // Slow sweeps are wide, and quick ones narrow.
  for (const double hertz : {0.12, 0.27, 0.5}) {
    Sway& sway = sways_.emplace_back();
    for (Index i = 0; i < 6; ++i) {
      sway.frequency[i] = 2 * kPi * hertz * random.uniform(0.75, 1.25);
      sway.amplitude[i] = (i < 3 ? 0.35 : 0.4) / sway.frequency[i];
      sway.phase[i] = random.uniform(0, 2 * kPi);
    }
  }
}

TrueMotion Platform::at(double time) {
  while (static_cast<double>(steps_ + 1) * kStep <= time) {
    pose_ = advanced(pose_, static_cast<double>(++steps_) * kStep);
    route_.forget_before(pose_.time - kMemory);
  }
  return near(time);
}

TrueMotion Platform::near(double time) {
  if (planar_) {
    Pose pose = advanced(pose_, time);
    pose.time += start_time_;
    const Twist twist = route_.at(time);
    return {pose, twist.vx, twist.vy, twist.yaw_rate};
  }
  const Vector6 now = in_space(time);
  const Vector6 before = in_space(time - kDifference);
  const Vector6 after = in_space(time + kDifference);
  const Matrix3 to_vehicle = rotation_from_rpy(now.tail<3>()).transpose();
  const Vector3 velocity = to_vehicle * (after - before).head<3>() / (2 * kDifference);
  const Matrix3 spin = to_vehicle *
                       (rotation_from_rpy(after.tail<3>()) - rotation_from_rpy(before.tail<3>())) /
                       (2 * kDifference);
  return {.pose = {start_time_ + time, now[0], now[1], now[5], now[2], now[3], now[4]},
          .vx = velocity.x(),
          .vy = velocity.y(),
          .yaw_rate = spin(1, 0),
          .vz = velocity.z(),
          .roll_rate = spin(2, 1),
          .pitch_rate = spin(0, 2)};
}

Vector6 Platform::in_space(double time) {
  const Pose flat = advanced(pose_, time);
  const Vector2 place(flat.x, flat.y);
  const Vector2 gradient = terrain_.gradient(place);
  const double pitch = -std::atan(gradient.dot(Vector2(std::cos(flat.yaw), std::sin(flat.yaw))));
  const double roll =
      std::atan(std::cos(pitch) * gradient.dot(Vector2(-std::sin(flat.yaw), std::cos(flat.yaw))));
  const Twist twist = route_.at(time);
  const double gain =
      (route_.at(time + kSpringTime / 2).vx - route_.at(time - kSpringTime / 2).vx) / kSpringTime;
  Vector6 pose;
  pose << place, terrain_.height(place), roll + body_roll_ * twist.vx * twist.yaw_rate,
      pitch - body_roll_ / 2 * gain, flat.yaw;
  for (const Sway& sway : sways_) {
    pose.array() += sway.amplitude.array() * (sway.frequency * time + sway.phase).array().sin();
  }
  return pose;
}

// Simpson's rule, with the yaw from the parabola through three yaw rates.
Pose Platform::advanced(const Pose& from, double time) {
  const double step = time - from.time;
  const Twist first = route_.at(from.time);
  const Twist middle = route_.at(from.time + step / 2);
  const Twist last = route_.at(time);
  const double middle_yaw =
      from.yaw + step / 24 * (5 * first.yaw_rate + 8 * middle.yaw_rate - last.yaw_rate);
  const double yaw = from.yaw + step / 6 * (first.yaw_rate + 4 * middle.yaw_rate + last.yaw_rate);
  const std::complex<double> shift =
      step / 6 *
      (world_velocity(first, from.yaw) + 4.0 * world_velocity(middle, middle_yaw) +
       world_velocity(last, yaw));
  return {time, from.x + shift.real(), from.y + shift.imag(), yaw};
}

}  // namespace radarcal::sim
