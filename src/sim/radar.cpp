#include "sim/radar.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "sim/noise.hpp"
#include "support/rotation.hpp"
#include "support/statistics.hpp"

namespace radarcal::sim {
namespace {

constexpr double kSlowErrorSpeed = 10;  // m/s at which SimulatedNoise::slow is stated

// Turns (x, y) by 2 atan(angle / 2): as good as `angle` for noise, and needs no trigonometry.
void turn_slightly(double angle, double& x, double& y) {
  const double scale = 1 / (4 + square(angle));
  const double cosine = (4 - square(angle)) * scale;
  const double sine = 4 * angle * scale;
  const double turned_x = cosine * x - sine * y;
  y = sine * x + cosine * y;
  x = turned_x;
}

}  // namespace

Radar::Radar(const SimulateOptions& options, const SimulatedRadar& radar)
    : radar_(radar),
      start_time_(options.start_time),
      detections_(options.detections),
      seed_(derive_seed(derive_seed(options.seed, "radar"), radar.mount.name)),
      drift_seed_(derive_seed(seed_, "drift")),
      clock_noise_(derive_seed(seed_, "clock")),
      velocity_noise_(derive_seed(seed_, "velocity")),
      detection_noise_(derive_seed(seed_, "detections")),
      echoes_(options, radar, derive_seed(seed_, "echoes")) {
  schedule_next();
}

void Radar::take_scan(SimulatedScan& output) {
  const Viewpoint view = viewpoint(output.motion);
  const double stamp = start_time_ + (next_time_ - radar_.time_offset);
  const Vector3 velocity = view.to_local(view.velocity);
  const double slow_sigma = radar_.noise.slow * velocity.norm() / kSlowErrorSpeed;
  const Vector3 slow_error =
      slow_sigma > 0 ? Vector3(slow_sigma * drift(drift_seed_, view.time)) : Vector3::Zero();
  output.true_velocity = {stamp, velocity.x(), velocity.y(), velocity.z()};
  output.velocity = measure_velocity(stamp, radar_.speed_factor * velocity + slow_error);

  Scan& scan = output.scan;
  scan.time = stamp;
  for (auto* column : {&scan.x, &scan.y, &scan.z, &scan.doppler}) column->clear();
  if (detections_) {
    for (const Echo& echo : echoes_.look(view)) measure_echo(echo, slow_error, scan);
  }
  schedule_next();
}

void Radar::schedule_next() {
  const auto tick = [&] {
    const double late = radar_.jitter * clock_noise_.uniform();
    next_time_ = radar_.phase + static_cast<double>(ticks_++) / radar_.rate + late;
  };
  tick();
  if (next_time_ < radar_.dropout_start || next_time_ >= radar_.dropout_end) return;
  ticks_ = std::max(ticks_, static_cast<std::int64_t>(
                                std::ceil((radar_.dropout_end - radar_.phase) * radar_.rate)));
  tick();
}

Viewpoint Radar::viewpoint(const TrueMotion& motion) const {
  const Mount& mount = radar_.mount;
  const Pose& pose = motion.pose;
  const Matrix3 vehicle = rotation_from_rpy({0, 0, pose.yaw});
  const Vector3 arm = vehicle * Vector3{mount.x, mount.y, mount.z};
  const Vector3 swing = motion.yaw_rate * Vector3{-arm.y(), arm.x(), 0};
  const double yaw = mount.yaw + (next_time_ >= radar_.knock_time ? radar_.knock : 0);
  return {.time = next_time_,
          .position = Vector3{pose.x, pose.y, 0} + arm,
          .velocity = vehicle * Vector3{motion.vx, motion.vy, 0} + swing,
          .orientation = rotation_from_rpy({mount.roll, mount.pitch, pose.yaw + yaw}),
          .heading = pose.yaw};
}

EgoVelocity Radar::measure_velocity(double stamp, const Vector3& apparent_velocity) {
  const SimulatedNoise& noise = radar_.noise;
  const double sigma =
      noise.velocity * (noise.heavy_tails ? heavy_tail_factor(velocity_noise_) : 1);
  const auto noisy = [&](double value) { return value + sigma * velocity_noise_.normal(); };
  const double stated_variance = square(noise.velocity / noise.understated);
  return {.time = stamp,
          .vx = noisy(apparent_velocity.x()),
          .vy = noisy(apparent_velocity.y()),
          .vz = radar_.elevation ? noisy(apparent_velocity.z()) : 0,
          .cov_xx = stated_variance,
          .cov_yy = stated_variance};
}

void Radar::measure_echo(const Echo& echo, const Vector3& slow_error, Scan& scan) {
  const SimulatedNoise& noise = radar_.noise;
  const std::array<double, 4> normals = four_normals(detection_noise_);
  const double range = echo.position.norm();
  const double planar_range = echo.position.head<2>().norm();

  double doppler = echo.position.dot(radar_.speed_factor * echo.velocity - slow_error) / range;
  doppler += noise.doppler * normals[0];
  if (noise.doppler_step > 0)
    doppler = noise.doppler_step * std::round(doppler / noise.doppler_step);
  scan.doppler.push_back(static_cast<float>(doppler));

  // Without elevation, the whole range is reported in the radar's plane.
  double reach = std::abs(range + noise.range * normals[1]);
  if (radar_.elevation) {
    double height = reach * echo.position.z() / range;
    reach *= planar_range / range;
    turn_slightly(noise.elevation * normals[2], reach, height);
    scan.z.push_back(static_cast<float>(height));
  }
  const double scale = reach / planar_range;
  double x = scale * echo.position.x();
  double y = scale * echo.position.y();
  turn_slightly(noise.azimuth * normals[3], x, y);
  scan.x.push_back(static_cast<float>(x));
  scan.y.push_back(static_cast<float>(y));
}

}  // namespace radarcal::sim
