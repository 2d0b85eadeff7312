#include "cli/simulate_options.hpp"

#include "radarcal/io/read.hpp"
#include "support/angles.hpp"
#include "workflow/simulation.hpp"
#include "write/output/escape.hpp"
#include "write/output/names.hpp"

namespace radarcal::cli {
namespace {

std::vector<Mount> own_mounts(const Arguments& arguments) {
  if (!arguments.has("--mounts")) return {};
  const std::string path = arguments.text("--mounts");
  std::vector<Mount> mounts = io::read_mounts(path);
  for (const Mount& mount : mounts) {
    if (mount.name.starts_with('.') || mount.name.find('/') != std::string::npos ||
        io::escape(mount.name) != mount.name) {
      throw InputError(path + ": '" + mount.name + "' cannot be a file's name; rename that radar");
    }
  }
  return mounts;
}

/// Calls `apply` for each `VALUE` with every radar, and then for each `NAME=VALUE` with that one.
template <typename Apply>
void for_radars(SimulateOptions& options, const Arguments& arguments, const std::string& flag,
                Apply apply) {
  for (const bool named : {false, true}) {
    for (const Value& value : arguments.all(flag)) {
      if (value.contains('=') != named) continue;
      const auto [name, setting] = value.for_radar();
      for (auto* radar : workflow::radars_named(options, name, flag)) apply(*radar, setting);
    }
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

std::string flag_of(const char* name) { return std::string("--") + name; }

}  // namespace

OptionGroup simulated_drive_options() {
  OptionGroup drive = {
      "Drive",
      {
          {"--rig", "pair|car|robot", "two radars, or five on a car (default) or a robot"},
          {"--mounts", "FILE", "put the radars at these nominal mounts instead"},
          {"--trajectory", "KIND",
           "town (default), periodic, robot, figure-of-eight, oval,\n"
           "circle, straight, standstill, or carried (about every axis)"},
          {"--reversing", "", "in town, also back up now and then"},
          {"--elevation", "", "the radars are 3D"},
          {"--with-lidar", "",
           "also write a 16-beam lidar's clouds to lidar/ (about 2 MB a second)"},
          {"--velocities", "", "write each radar's velocities instead of its detections"},
          {"--seed", "N", "the same seed gives the same drive (default 0)"},
      }};
  for (const auto& setting : workflow::drive_settings()) {
    drive.options.push_back({flag_of(setting.name), setting.unit, setting.meaning});
  }
  return drive;
}

OptionGroup simulated_radar_options() {
  OptionGroup radars = {"Radars (with NAME=, for one radar only)", {}};
  for (const auto& setting : workflow::radar_settings()) {
    radars.options.push_back({flag_of(setting.name), std::string("[NAME=]") + setting.unit,
                              setting.meaning, Times::many});
  }
  radars.options.push_back({"--knock", "[NAME=]DEG[@SECONDS]",
                            "turn it by this much, from the start or from then on", Times::many});
  return radars;
}

SimulateOptions simulate_options(const Arguments& arguments) {
  const auto trajectory = arguments.find("--trajectory");
  SimulateOptions options = workflow::true_drive(
      trajectory ? trajectory->choice<Trajectory>(io::names<Trajectory>()) : Trajectory::town,
      arguments.text("--rig"), own_mounts(arguments), arguments.has("--elevation"));
  if (const auto value = arguments.find("--seed")) options.seed = value->whole();
  options.reversing = arguments.has("--reversing");
  options.detections = !arguments.has("--velocities");
  for (const auto& setting : workflow::drive_settings()) {
    if (const auto value = arguments.find(flag_of(setting.name)))
      setting.set(options, value->number());
  }
  for (const auto& setting : workflow::radar_settings()) {
    for_radars(
        options, arguments, flag_of(setting.name),
        [&](SimulatedRadar& radar, const Value& value) { setting.set(radar, value.number()); });
  }
  for_radars(options, arguments, "--knock", knock);
  return options;
}

}  // namespace radarcal::cli
