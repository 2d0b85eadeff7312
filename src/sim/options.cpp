// The ready-made rigs, and the limits on every option.
#include "sim/options.hpp"

#include <set>
#include <sstream>
#include <string>
#include <utility>

#include "support/angles.hpp"

namespace radarcal {
namespace {

SimulatedRadar radar_at(std::string name, double x, double y, double yaw_in_degrees, double rate,
                        double phase) {
  return {
      .mount = {.name = std::move(name), .x = x, .y = y, .yaw = radians(yaw_in_degrees), .z = 0.5},
      .rate = rate,
      .phase = phase};
}

/// Checks the options of one part of the simulation. NaN is outside every range.
class RangeCheck {
 public:
  explicit RangeCheck(std::string owner) : owner_(std::move(owner)) {}

  void operator()(const char* name, double value, double low, double high) const {
    if (value >= low && value <= high) return;
    std::ostringstream message;
    message << owner_ << ": " << name << " is " << value << "; give a value from " << low << " to "
            << high;
    throw InputError(message.str());
  }

 private:
  std::string owner_;
};

void validate_mount(const Mount& mount, const RangeCheck& check) {
  check("x", mount.x, -100, 100);
  check("y", mount.y, -100, 100);
  check("z", mount.z, -100, 100);
  check("yaw", mount.yaw, -4 * kPi, 4 * kPi);
  check("roll", mount.roll, -4 * kPi, 4 * kPi);
  check("pitch", mount.pitch, -4 * kPi, 4 * kPi);
}

void validate_noise(const SimulatedNoise& noise, const RangeCheck& check) {
  check("noise.azimuth", noise.azimuth, 0, 0.2);
  check("noise.elevation", noise.elevation, 0, 0.2);
  check("noise.range", noise.range, 0, 10);
  check("noise.doppler", noise.doppler, 0, 10);
  if (noise.doppler_step != 0) check("noise.doppler_step", noise.doppler_step, 1e-6, 10);
  check("noise.slow", noise.slow, 0, 10);
  check("noise.velocity", noise.velocity, 0, 10);
  check("noise.understated", noise.understated, 0.001, 1000);
  check("noise.slow_sideways", noise.slow_sideways.value_or(0), 0, 10);
  check("noise.slow_vertical", noise.slow_vertical, 0, 10);
}

void validate_errors(const SimulatedErrors& errors, const RangeCheck& check) {
  check("errors.doppler_bias", errors.doppler_bias, -10, 10);
  check("errors.doppler_lag", errors.doppler_lag, -0.5, 0.5);
  if (errors.doppler_limit != 0) check("errors.doppler_limit", errors.doppler_limit, 0.1, 1000);
  check("errors.azimuth_scale", errors.azimuth_scale, 0.5, 2);
  check("errors.azimuth_curve", errors.azimuth_curve, 0, 0.2);
  check("errors.range_bias", errors.range_bias, -10, 10);
  check("errors.range_coupling", errors.range_coupling, -0.5, 0.5);
  check("errors.target_height", errors.target_height, 0, 10);
  check("errors.tracker_lever", errors.tracker_lever, -10, 10);
  check("errors.points_offset", errors.points_offset, -10, 10);
  check("errors.azimuth_per_doppler", errors.azimuth_per_doppler, -0.02, 0.02);
  if (errors.tracker_grid != 0) check("errors.tracker_grid", errors.tracker_grid, 0.001, 10);
}

void validate_radar(const SimulatedRadar& radar) {
  const RangeCheck check("simulated radar '" + radar.mount.name + "'");
  validate_mount(radar.mount, check);
  validate_noise(radar.noise, check);
  validate_errors(radar.errors, check);
  check("rate", radar.rate, 0.1, 1000);
  check("phase", radar.phase, 0, sim::kLongestDrive);
  check("jitter", radar.jitter, 0, 0.9 / radar.rate);
  check("time_offset", radar.time_offset, -1e10, 1e10);
  check("speed_factor", radar.speed_factor, -10, 10);
  check("field_of_view", radar.field_of_view, radians(10), 2 * kPi);
  check("max_range", radar.max_range, 5, 300);
  check("detections", radar.detections, 0, 20000);
  check("dropout_start", radar.dropout_start, 0, 1e10);
  check("dropout_end", radar.dropout_end, radar.dropout_start, 1e10);
  check("knock_time", radar.knock_time, 0, 1e10);
  check("knock", radar.knock, -kPi, kPi);
  check("knock_pitch", radar.knock_pitch, -kPi, kPi);
  check("clock_drift", radar.clock_drift, -0.1, 0.1);
  check("clock_jump_time", radar.clock_jump_time, 0, 1e10);
  check("clock_jump", radar.clock_jump, -1e10, 1e10);
  check("body_returns", radar.body_returns, 0, 1000);
  check("accumulated", radar.accumulated, 0, 100);
  check("queue_period", radar.queue_period, 0, 10);
  if (radar.trailer_length != 0) check("trailer_length", radar.trailer_length, 1, 30);
}

void validate_gyro(const SimulatedGyro& gyro) {
  const RangeCheck check("simulated gyro");
  check("rate", gyro.rate, 0.1, 1000);
  check("noise", gyro.noise, 0, 10);
  check("bias", gyro.bias, -10, 10);
  check("time_offset", gyro.time_offset, -1e10, 1e10);
  check("wheel_speed_factor", gyro.wheel_speed_factor, -10, 10);
  check("wheel_speed_noise", gyro.wheel_speed_noise, 0, 10);
  check("scale", gyro.scale, -100, 100);
}

void validate_poses(const SimulatedPoses& poses) {
  const RangeCheck check("simulated poses");
  check("rate", poses.rate, 0.1, 1000);
  check("position_noise", poses.position_noise, 0, 100);
  check("yaw_noise", poses.yaw_noise, 0, 1);
  if (poses.mount) validate_mount(*poses.mount, check);
  check("scale", poses.scale, 1e-6, 1e6);
  check("time_offset", poses.time_offset, -1e10, 1e10);
  check("position_drift", poses.position_drift, 0, 10);
  check("angle_drift", poses.angle_drift, 0, 1);
  check("jump_time", poses.jump_time, 0, 1e10);
  check("jump", poses.jump, 0, 1000);
  check("gap_start", poses.gap_start, 0, 1e10);
  check("gap_end", poses.gap_end, poses.gap_start, 1e10);
}

void validate_imu(const SimulatedImu& imu) {
  const RangeCheck check("simulated IMU");
  validate_mount(imu.mount, check);
  check("rate", imu.rate, 0.1, 1000);
  check("gyro_noise", imu.gyro_noise, 0, 10);
  check("accelerometer_noise", imu.accelerometer_noise, 0, 10);
  for (const double bias : imu.gyro_bias) check("gyro_bias", bias, -10, 10);
  for (const double bias : imu.accelerometer_bias) check("accelerometer_bias", bias, -10, 10);
  check("time_offset", imu.time_offset, -1e10, 1e10);
}

void validate_lidar(const SimulatedLidar& lidar, const SimulateOptions& options) {
  const RangeCheck check("simulated lidar");
  validate_mount(lidar.mount, check);
  check("rate", lidar.rate, 2, 100);
  check("beams", lidar.beams, 2, 256);
  check("columns", lidar.columns, 1, 8192);
  check("lowest", lidar.lowest, -kPi / 2, kPi / 2);
  check("highest", lidar.highest, lidar.lowest, kPi / 2);
  check("range_noise", lidar.range_noise, 0, 1);
  check("time_offset", lidar.time_offset, -1e10, 1e10);
  check("tunnel_start", lidar.tunnel_start, 0, 1e10);
  check("tunnel_end", lidar.tunnel_end, lidar.tunnel_start, 1e10);
  if (options.poses || options.hills > 0)
    throw InputError(
        "simulated lidar: it takes the place of the poses, and sees no hills; drop one");
}

void validate_roadside(const SimulatedRoadside& roadside) {
  const RangeCheck check("simulated roadside");
  // Ghosts need a rail to be reflected in.
  if (roadside.rail != 0 || roadside.ghost_share > 0) check("rail", roadside.rail, 1, 100);
  if (roadside.wall != 0) check("wall", roadside.wall, 1, 100);
  if (roadside.post_spacing != 0) check("post_spacing", roadside.post_spacing, 0.5, 1000);
  if (roadside.parked_cars != 0) check("parked_cars", roadside.parked_cars, 1, 100);
  check("share", roadside.share, 0, 1);
  check("ghost_share", roadside.ghost_share, 0, 1);
}

}  // namespace

void sim::validate(const SimulateOptions& options) {
  const RangeCheck check("simulation");
  check("trajectory", static_cast<int>(options.trajectory), 0,
        static_cast<int>(Trajectory::carried));
  check("duration", options.duration, 0.001, kLongestDrive);
  check("start_time", options.start_time, -1e10, 1e10);
  check("tyre_slip", options.tyre_slip, 0, 0.1);
  check("outlier_share", options.outlier_share, 0, 1);
  check("convoy_share", options.convoy_share, 0, 1);
  check("snow_share", options.snow_share, 0, 1 - options.convoy_share);
  check("axle_wander", options.axle_wander, -10, 10);
  check("hills", options.hills, 0, 0.3);
  check("body_roll", options.body_roll, -0.05, 0.05);
  validate_roadside(options.roadside);
  if (options.lidar) validate_lidar(*options.lidar, options);
  std::set<std::string> names;
  for (const SimulatedRadar& radar : options.radars) {
    if (radar.mount.name.empty() || !names.insert(radar.mount.name).second) {
      throw InputError("simulated radar '" + radar.mount.name +
                       "': give each radar a name of its own");
    }
    validate_radar(radar);
  }
  if (options.gyro) validate_gyro(*options.gyro);
  if (options.poses) validate_poses(*options.poses);
  if (options.imu) validate_imu(*options.imu);
}

std::vector<SimulatedRadar> pair_rig() {
  return {radar_at("left", 3.5, 0.8, 40, 15, 0), radar_at("right", 3.4, -0.8, -50, 15, 0)};
}

std::vector<SimulatedRadar> car_rig() {
  return {radar_at("front", 3.8, 0.1, 1, 15, 0), radar_at("front_left", 3.4, 0.8, 55, 14.5, 0.011),
          radar_at("front_right", 3.4, -0.8, -52, 14, 0.027),
          radar_at("rear_left", -0.8, 0.75, 137, 13.5, 0.038),
          radar_at("rear_right", -0.8, -0.75, -134, 13, 0.052)};
}

std::vector<SimulatedRadar> robot_rig() {
  std::vector<SimulatedRadar> radars{radar_at("front", 0.6, 0.05, 1, 15, 0),
                                     radar_at("front_left", 0.45, 0.35, 65, 14.5, 0.011),
                                     radar_at("front_right", 0.45, -0.35, -62, 14, 0.027),
                                     radar_at("rear_left", -0.5, 0.35, 142, 13.5, 0.038),
                                     radar_at("rear_right", -0.5, -0.35, -139, 13, 0.052)};
  for (SimulatedRadar& radar : radars) radar.max_range = 25;
  return radars;
}

}  // namespace radarcal
