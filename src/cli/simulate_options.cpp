#include "cli/simulate_options.hpp"

#include "radarcal/io/read.hpp"
#include "support/angles.hpp"
#include "write/output/escape.hpp"
#include "write/output/names.hpp"

namespace radarcal::cli {
namespace {

constexpr std::uint64_t kMaxDetections = 100000;

/// Radars like those of `like`, at the user's mounts.
std::vector<SimulatedRadar> rig_from_file(const std::string& path,
                                          const std::vector<SimulatedRadar>& like) {
  std::vector<SimulatedRadar> radars;
  for (const Mount& mount : io::read_mounts(path)) {
    if (mount.name.starts_with('.') || mount.name.find('/') != std::string::npos ||
        io::escape(mount.name) != mount.name) {
      throw InputError(path + ": '" + mount.name + "' cannot be a file's name; rename that radar");
    }
    radars.push_back(like[radars.size() % like.size()]);
    radars.back().mount = mount;
  }
  return radars;
}

std::vector<SimulatedRadar> rig(const Arguments& arguments, Trajectory trajectory) {
  enum class Rig { pair, car, robot };
  Rig kind = trajectory == Trajectory::robot ? Rig::robot : Rig::car;
  if (const auto chosen = arguments.find("--rig")) {
    kind = chosen->choice<Rig>({"pair", "car", "robot"});
  }
  const std::vector<SimulatedRadar> radars = kind == Rig::pair  ? pair_rig()
                                             : kind == Rig::car ? car_rig()
                                                                : robot_rig();
  return arguments.has("--mounts") ? rig_from_file(arguments.text("--mounts"), radars) : radars;
}

/// Calls `apply` for each `VALUE` with every radar, and then for each `NAME=VALUE` with that one.
void for_radars(std::vector<SimulatedRadar>& radars, const std::vector<Value>& values,
                void (*apply)(SimulatedRadar&, const Value&)) {
  std::vector<std::string> names;
  names.reserve(radars.size());
  for (SimulatedRadar& radar : radars) {
    names.push_back(radar.mount.name);
    for (const Value& value : values) {
      if (!value.contains('=')) apply(radar, value);
    }
  }
  for (const Value& value : values) {
    if (!value.contains('=')) continue;
    const auto [name, setting] = value.split('=', "VALUE or NAME=VALUE");
    apply(radars[name.choice(names)], setting);
  }
}

void knock(SimulatedRadar& radar, const Value& value) {
  if (!value.contains('@')) {
    radar.knock = radians(value.number());
    return;
  }
  const auto [angle, time] = value.split('@', "DEG@SECONDS");
  radar.knock = radians(angle.number());
  radar.knock_time = time.not_negative();
}

struct RadarSetting {
  const char* flag;
  const char* value;
  const char* help;
  void (*apply)(SimulatedRadar&, const Value&);
};

std::vector<RadarSetting> radar_settings() {
  using Radar = SimulatedRadar;
  return {
      {"--rate", "HZ", "scans per second (default: 13 to 15)",
       [](Radar& radar, const Value& value) { radar.rate = value.positive(); }},
      {"--detections", "N", "per scan, on average (default 80)",
       [](Radar& radar, const Value& value) {
         radar.detections = static_cast<int>(value.whole(kMaxDetections));
       }},
      {"--azimuth-noise", "DEG", "per detection (default 0.5)",
       [](Radar& radar, const Value& value) {
         radar.noise.azimuth = radians(value.not_negative());
       }},
      {"--doppler-noise", "M/S", "per detection (default 0.04)",
       [](Radar& radar, const Value& value) { radar.noise.doppler = value.not_negative(); }},
      {"--doppler-step", "M/S", "round Doppler to multiples of this",
       [](Radar& radar, const Value& value) { radar.noise.doppler_step = value.not_negative(); }},
      {"--velocity-noise", "M/S", "per axis, with --velocities (default 0.05)",
       [](Radar& radar, const Value& value) { radar.noise.velocity = value.not_negative(); }},
      {"--slow-error", "M/S", "drifting error at 10 m/s (real radars: 0.02 to 0.05)",
       [](Radar& radar, const Value& value) { radar.noise.slow = value.not_negative(); }},
      {"--time-offset", "SECONDS", "what must be added to its stamps to give the true time",
       [](Radar& radar, const Value& value) { radar.time_offset = value.number(); }},
      {"--roll", "DEG", "180 is upside down",
       [](Radar& radar, const Value& value) { radar.mount.roll = radians(value.number()); }},
      {"--pitch", "DEG", "positive looks down",
       [](Radar& radar, const Value& value) { radar.mount.pitch = radians(value.number()); }},
      {"--knock", "DEG[@SECONDS]", "turn it by this much, from the start or from then on", knock},
  };
}

}  // namespace

OptionGroup simulated_drive_options() {
  return {"Drive",
          {
              {"--rig", "pair|car|robot", "two radars, or five on a car (default) or a robot"},
              {"--mounts", "FILE", "put the radars at these nominal mounts instead"},
              {"--trajectory", "KIND",
               "town (default), periodic, robot, figure-of-eight, oval,\n"
               "circle, straight or standstill"},
              {"--duration", "SECONDS", "default 120"},
              {"--start-time", "SECONDS", "the first stamp (default 0)"},
              {"--outliers", "SHARE", "of detections that are traffic or clutter (default 0.3)"},
              {"--tyre-slip", "S2/M", "real cars have about 0.004 (default 0)"},
              {"--reversing", "", "in town, also back up now and then"},
              {"--elevation", "", "the radars are 3D"},
              {"--velocities", "", "write each radar's velocities instead of its detections"},
              {"--seed", "N", "the same seed gives the same drive (default 0)"},
          }};
}

OptionGroup simulated_radar_options() {
  OptionGroup radars = {"Radars (with NAME=, for one radar only)", {}};
  for (const RadarSetting& setting : radar_settings()) {
    radars.options.push_back(
        {setting.flag, std::string("[NAME=]") + setting.value, setting.help, Times::many});
  }
  return radars;
}

SimulateOptions simulate_options(const Arguments& arguments) {
  SimulateOptions options;
  if (const auto value = arguments.find("--trajectory")) {
    options.trajectory = value->choice<Trajectory>(io::names<Trajectory>());
  }
  if (const auto value = arguments.find("--duration")) options.duration = value->positive();
  if (const auto value = arguments.find("--start-time")) options.start_time = value->number();
  if (const auto value = arguments.find("--outliers")) options.outlier_share = value->number();
  if (const auto value = arguments.find("--tyre-slip")) options.tyre_slip = value->not_negative();
  if (const auto value = arguments.find("--seed")) options.seed = value->whole();
  options.reversing = arguments.has("--reversing");
  options.detections = !arguments.has("--velocities");
  options.radars = rig(arguments, options.trajectory);
  for (SimulatedRadar& radar : options.radars) radar.elevation = arguments.has("--elevation");
  for (const RadarSetting& setting : radar_settings()) {
    for_radars(options.radars, arguments.all(setting.flag), setting.apply);
  }
  options.gyro = SimulatedGyro{.noise = 0, .wheel_speed = true, .wheel_speed_noise = 0};
  options.poses = SimulatedPoses{.position_noise = 0, .yaw_noise = 0};
  return options;
}

}  // namespace radarcal::cli
