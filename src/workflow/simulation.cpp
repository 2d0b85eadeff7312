#include "workflow/simulation.hpp"

#include <algorithm>
#include <cmath>

#include "support/angles.hpp"
#include "workflow/settings.hpp"

namespace radarcal::workflow {
namespace {

int to_count(double number) {
  if (number != std::clamp(std::round(number), 0.0, 1e9)) {
    throw InputError("--detections: expected a whole number of 0 or more");
  }
  return static_cast<int>(number);
}

std::vector<SimulatedRadar> rig_named(const std::string& name) {
  return std::vector{pair_rig(), car_rig(), robot_rig()}.at(
      index_of(name, {"pair", "car", "robot"}, "--rig"));
}

}  // namespace

std::vector<Setting<SimulateOptions>> drive_settings() {
  using S = SimulateOptions;
  return {
      {"duration", "SECONDS", "default 120", [](S& s, double v) { s.duration = v; }},
      {"start-time", "SECONDS", "the first stamp (default 0)",
       [](S& s, double v) { s.start_time = v; }},
      {"outliers", "SHARE", "of detections that are traffic or clutter (default 0.3)",
       [](S& s, double v) { s.outlier_share = v; }},
      {"tyre-slip", "S2/M", "real cars have about 0.004 (default 0)",
       [](S& s, double v) { s.tyre_slip = v; }},
      {"hills", "SLOPE", "the ground's RMS slope; 0.05 is hilly",
       [](S& s, double v) {
         s.hills = v;
         if (v != 0) s.poses->mount = Mount();
       }},
  };
}

std::vector<Setting<SimulatedRadar>> radar_settings() {
  using R = SimulatedRadar;
  return {
      {"rate", "HZ", "scans per second (default: 13 to 15)", [](R& r, double v) { r.rate = v; }},
      {"detections", "N", "per scan, on average (default 80)",
       [](R& r, double v) { r.detections = to_count(v); }},
      {"azimuth-noise", "DEG", "per detection (default 0.5)",
       [](R& r, double v) { r.noise.azimuth = radians(v); }},
      {"doppler-noise", "M/S", "per detection (default 0.04)",
       [](R& r, double v) { r.noise.doppler = v; }},
      {"doppler-step", "M/S", "round Doppler to multiples of this",
       [](R& r, double v) { r.noise.doppler_step = v; }},
      {"velocity-noise", "M/S", "per axis, with --velocities (default 0.05)",
       [](R& r, double v) { r.noise.velocity = v; }},
      {"slow-error", "M/S", "drifting error at 10 m/s (real radars: 0.02 to 0.05)",
       [](R& r, double v) { r.noise.slow = v; }},
      {"doppler-bias", "M/S", "added to every Doppler",
       [](R& r, double v) { r.errors.doppler_bias = v; }},
      {"doppler-scale", "FACTOR", "measured over true", [](R& r, double v) { r.speed_factor = v; }},
      {"doppler-lag", "SECONDS", "by which Doppler is older than the positions",
       [](R& r, double v) { r.errors.doppler_lag = v; }},
      {"doppler-limit", "M/S", "Doppler wraps round at this",
       [](R& r, double v) { r.errors.doppler_limit = v; }},
      {"azimuth-scale", "FACTOR", "measured over true",
       [](R& r, double v) { r.errors.azimuth_scale = v; }},
      {"azimuth-curve", "DEG", "RMS of a ripple across the view",
       [](R& r, double v) { r.errors.azimuth_curve = radians(v); }},
      {"target-height", "METRES", "RMS, above or below a 2D radar",
       [](R& r, double v) { r.errors.target_height = v; }},
      {"clock-drift", "S/S", "by which its time offset grows",
       [](R& r, double v) { r.clock_drift = v; }},
      {"time-offset", "SECONDS", "what must be added to its stamps to give the true time",
       [](R& r, double v) { r.time_offset = v; }},
      {"roll", "DEG", "180 is upside down", [](R& r, double v) { r.mount.roll = radians(v); }},
      {"pitch", "DEG", "positive looks down", [](R& r, double v) { r.mount.pitch = radians(v); }},
  };
}

SimulateOptions true_drive(Trajectory trajectory, const std::string& rig,
                           const std::vector<Mount>& mounts, bool elevation) {
  const char* usual = trajectory == Trajectory::robot ? "robot" : "car";
  const std::vector<SimulatedRadar> like = rig_named(rig.empty() ? usual : rig);
  SimulateOptions options{.trajectory = trajectory};
  if (mounts.empty()) options.radars = like;
  for (const Mount& mount : mounts) {
    options.radars.emplace_back(like[options.radars.size() % like.size()]).mount = mount;
  }
  for (SimulatedRadar& radar : options.radars) {
    radar.elevation = elevation;
    for (double* number : {&radar.mount.z, &radar.mount.roll, &radar.mount.pitch}) {
      if (std::isnan(*number)) *number = 0;
    }
  }
  options.gyro = SimulatedGyro{.noise = 0, .wheel_speed = true, .wheel_speed_noise = 0};
  options.poses = SimulatedPoses{.position_noise = 0, .yaw_noise = 0};
  if (trajectory == Trajectory::carried) options.poses->mount = Mount();
  options.imu = SimulatedImu{.rate = 100, .gyro_noise = 0, .accelerometer_noise = 0};
  return options;
}

std::vector<SimulatedRadar*> radars_named(SimulateOptions& options, const std::string& name,
                                          const std::string& what) {
  std::vector<SimulatedRadar*> radars;
  std::vector<std::string> names;
  for (SimulatedRadar& radar : options.radars) {
    radars.push_back(&radar);
    names.push_back(radar.mount.name);
  }
  return name.empty() ? radars : std::vector{radars[index_of(name, names, what)]};
}

}  // namespace radarcal::workflow
