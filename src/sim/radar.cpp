#include "sim/radar.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <Eigen/Geometry>
#include "sim/noise.hpp"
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

// Scans leave in their order, a hundred times as fast as they came.
double time_off_queue(double time, double period) {
  return period > 0 ? period * (std::floor(time / period) + 1) + std::fmod(time, period) / 100
                    : time;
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
      echoes_(options, radar, derive_seed(seed_, "echoes")),
      distortion_(radar, derive_seed(seed_, "distortion")) {
  schedule_next();
}

void Radar::take_scan(Platform& platform, SimulatedScan& output) {
  if (radar_.trailer_length > 0) tow_trailer(platform);
  const Viewpoint view = viewpoint(output.motion);
  const double lag = radar_.errors.doppler_lag;
  const Viewpoint earlier = lag == 0 ? view : viewpoint(platform.near(next_time_ - lag));
  const double offset = radar_.time_offset + radar_.clock_drift * next_time_ +
                        (next_time_ >= radar_.clock_jump_time ? radar_.clock_jump : 0);
  const double stamp = start_time_ + (time_off_queue(next_time_, radar_.queue_period) - offset);
  const Vector3 velocity = view.to_local(view.velocity);
  const SimulatedNoise& noise = radar_.noise;
  Vector3 slow_error =
      Vector3(noise.slow, noise.slow_sideways.value_or(noise.slow), noise.slow_vertical) *
      velocity.norm() / kSlowErrorSpeed;
  if (!slow_error.isZero(0)) slow_error.array() *= drift(drift_seed_, view.time).array();
  output.true_velocity = {stamp, velocity.x(), velocity.y(), velocity.z()};
  output.velocity =
      measure_velocity(stamp, distortion_.fitted_velocity(view, earlier) + slow_error);

  Scan& scan = output.scan;
  scan.time = stamp;
  for (auto* column : {&scan.x, &scan.y, &scan.z, &scan.doppler}) column->clear();
  if (detections_) {
    for (const Echo& echo : echoes_.look(view)) {
      measure_echo(distortion_.read(echo, view, earlier), slow_error, scan);
    }
    if (radar_.accumulated > 0) accumulate(view, scan);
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

// The trailer's axle does not slip, so it turns by the hitch's sideways speed over its length.
TrueMotion Radar::of_trailer(TrueMotion motion) const {
  const Vector2 hitch = Eigen::Rotation2Dd(-hitch_angle_) * Vector2(motion.vx, motion.vy);
  motion.pose.yaw += hitch_angle_;
  motion.vx = hitch.x();
  motion.vy = hitch.y();
  motion.yaw_rate = hitch.y() / radar_.trailer_length;
  return motion;
}

// Euler's method. The platform remembers a second, and the angle forgets its past sooner.
void Radar::tow_trailer(Platform& platform) {
  constexpr int kSteps = 16;
  const double from = std::max(std::exchange(towed_until_, next_time_), next_time_ - 1);
  const double step = (next_time_ - from) / kSteps;
  for (int k = 0; k < kSteps; ++k) {
    const TrueMotion vehicle = platform.near(from + (k + 0.5) * step);
    hitch_angle_ += step * (of_trailer(vehicle).yaw_rate - vehicle.yaw_rate);
  }
}

Viewpoint Radar::viewpoint(const TrueMotion& motion) const {
  Mount mount = radar_.mount;
  if (next_time_ >= radar_.knock_time) {
    mount.yaw += radar_.knock;
    mount.pitch += radar_.knock_pitch;
  }
  const Body vehicle = body_at(motion, {});
  const Body radar = body_at(radar_.trailer_length > 0 ? of_trailer(motion) : motion, mount);
  return {.time = next_time_,
          .position = radar.position,
          .velocity = radar.velocity,
          .orientation = radar.orientation,
          .heading = motion.pose.yaw,
          .up = vehicle.orientation.col(2),
          .axle = vehicle.position,
          .spin = vehicle.spin};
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
          .cov_yy = stated_variance,
          .cov_zz = radar_.elevation ? stated_variance : 0};
}

void Radar::measure_echo(const Reading& reading, const Vector3& slow_error, Scan& scan) {
  const SimulatedNoise& noise = radar_.noise;
  const std::array<double, 4> normals = four_normals(detection_noise_);
  const double range = reading.position.norm();
  const double planar_range = reading.position.head<2>().norm();

  double doppler = reading.doppler - reading.position.dot(slow_error) / range;
  doppler += noise.doppler * normals[0];
  if (noise.doppler_step > 0)
    doppler = noise.doppler_step * std::round(doppler / noise.doppler_step);
  if (const double limit = radar_.errors.doppler_limit; limit > 0) {
    doppler = std::remainder(doppler, 2 * limit);
  }
  scan.doppler.push_back(static_cast<float>(doppler));

  // Without elevation, the whole range is reported in the radar's plane.
  double reach = std::abs(range + noise.range * normals[1]);
  if (radar_.elevation) {
    double height = reach * reading.position.z() / range;
    reach *= planar_range / range;
    turn_slightly(noise.elevation * normals[2], reach, height);
    scan.z.push_back(static_cast<float>(height));
  }
  const double scale = reach / planar_range;
  double x = scale * reading.position.x();
  double y = scale * reading.position.y();
  turn_slightly(noise.azimuth * normals[3], x, y);
  if (const double grid = radar_.errors.tracker_grid; grid > 0) {
    x = grid * std::round(x / grid);
    y = grid * std::round(y / grid);
  }
  scan.x.push_back(static_cast<float>(x));
  scan.y.push_back(static_cast<float>(y));
}

// The copies keep the Doppler that they were measured with.
void Radar::accumulate(const Viewpoint& view, Scan& scan) {
  std::vector<Reading> fresh;
  fresh.reserve(scan.x.size());
  for (std::size_t i = 0; i < scan.x.size(); ++i) {
    const Vector3 local(scan.x[i], scan.y[i], radar_.elevation ? scan.z[i] : 0.0F);
    fresh.push_back({view.position + view.orientation * local, scan.doppler[i]});
  }
  for (const std::vector<Reading>& earlier : earlier_scans_) {
    for (const Reading& reading : earlier) {
      const Eigen::Vector3f local = view.to_local(reading.position - view.position).cast<float>();
      scan.x.push_back(local.x());
      scan.y.push_back(local.y());
      if (radar_.elevation) scan.z.push_back(local.z());
      scan.doppler.push_back(static_cast<float>(reading.doppler));
    }
  }
  earlier_scans_.push_front(std::move(fresh));
  if (std::ssize(earlier_scans_) > radar_.accumulated) earlier_scans_.pop_back();
}

}  // namespace radarcal::sim
