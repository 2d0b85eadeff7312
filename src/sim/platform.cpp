#include "sim/platform.hpp"

#include <complex>

namespace radarcal::sim {
namespace {

constexpr double kStep = 1.0 / 16;  // s; exact in binary

std::complex<double> world_velocity(const Twist& twist, double yaw) {
  return std::polar(1.0, yaw) * std::complex(twist.vx, twist.vy);
}

}  // namespace

TrueMotion Platform::at(double time) {
  while (static_cast<double>(steps_ + 1) * kStep <= time) {
    pose_ = advanced(pose_, static_cast<double>(++steps_) * kStep);
    route_.forget_before(pose_.time);
  }
  Pose pose = advanced(pose_, time);
  pose.time += start_time_;
  const Twist twist = route_.at(time);
  return {pose, twist.vx, twist.vy, twist.yaw_rate};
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
