#include "workflow/simulation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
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

/// Binary, with each point's time in s from the stamp, as Velodyne's driver gives it.
std::string pcd_of(const Cloud& cloud) {
  std::string bytes = fmt::format(
      "VERSION 0.7\nFIELDS x y z time\nSIZE 4 4 4 4\nTYPE F F F F\nCOUNT 1 1 1 1\nWIDTH {0}\n"
      "HEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS {0}\nDATA binary\n",
      cloud.x.size());
  for (std::size_t i = 0; i < cloud.x.size(); ++i) {
    const std::array point = {cloud.x[i], cloud.y[i], cloud.z[i], cloud.delay[i]};
    bytes.append(reinterpret_cast<const char*>(point.data()), sizeof(point));
  }
  return bytes;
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

SimulateOptions with_lidar(SimulateOptions drive) {
  if (drive.hills != 0) throw InputError("--with-lidar needs flat ground; drop --hills");
  if (drive.start_time < 0)
    throw InputError("--with-lidar names files by their stamps; pass a --start-time of 0 or more");
  drive.poses.reset();
  drive.lidar = {.mount = {.name = "lidar", .x = 1.4, .z = 1.8}};
  return drive;
}

std::vector<Mount> true_mounts(const SimulateOptions& drive) {
  std::vector<Mount> mounts;
  for (const SimulatedRadar& radar : drive.radars) {
    Mount& mount = mounts.emplace_back(radar.mount);
    if (!drive.lidar) continue;
    // The lidar has the vehicle's axes.
    mount.x -= drive.lidar->mount.x;
    mount.z -= drive.lidar->mount.z;
  }
  return mounts;
}

void simulate_pcd_files(
    const SimulateOptions& drive,
    const std::function<void(const std::string& name, const std::string& bytes)>& on_file) {
  simulate_lidar(drive, [&](const Cloud& cloud) {
    on_file(fmt::format("{:011.6f}.pcd", cloud.time), pcd_of(cloud));
  });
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
