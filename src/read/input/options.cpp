#include "read/input/options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "read/input/field_names.hpp"
#include "read/input/text.hpp"

#include "recording/mounts.hpp"
#include "support/angles.hpp"

namespace radarcal::io {
namespace {

Mount nominal_tilt(const std::vector<Mount>& mounts, const std::string& radar,
                   const std::string& frame_id, Axes axes) {
  const auto named = [&](const std::string& name) {
    return std::find_if(mounts.begin(), mounts.end(), [&](const Mount& mount) {
      return !name.empty() && plain_frame_name(normalised(mount.name)) == plain_frame_name(name);
    });
  };
  const auto by_frame = named(frame_id);
  const auto mount = named(radar) != mounts.end() ? named(radar) : by_frame;
  if (mount == mounts.end()) return {};
  Mount known = *mount;
  for (double* angle : {&known.roll, &known.pitch, &known.yaw}) {
    if (std::isnan(*angle)) *angle = 0;
  }
  known = along_boresight(known, axes);
  return is_in_a_level_frame(known) ? known : Mount{};
}

/// A level mount says nothing: a table of x, y and yaw does not claim that there is no tilt.
std::optional<double> unless_level(double angle) {
  return std::abs(angle) > 1e-9 ? std::optional(angle) : std::nullopt;
}

}  // namespace

void validate(const ReadOptions& options) {
  for (const InputOptions* own :
       {&options.all, &options.yaw_rate, &options.poses, &options.imu, &options.lidar})
    validate(*own);
  if (!(options.start.value_or(0) >= 0)) throw InputError("--start must be 0 s or more");
  if (!(options.end.value_or(HUGE_VAL) > options.start.value_or(0)))
    throw InputError("--end must be later than --start");
  for (const auto& radar : options.radars) validate(radar.second);
  const auto has_convention = [](const auto& radar) { return radar.second.convention.has_value(); };
  if (options.all.convention || options.yaw_rate.convention ||
      std::ranges::any_of(options.radars, has_convention)) {
    throw InputError("--convention is for poses or an IMU: pass poses=NAME or imu=NAME");
  }
  if (options.threads < 0) throw InputError("--threads must be 0 (every core) or more");
}

InputOptions input_options(const ReadOptions& options, const std::string& radar) {
  InputOptions own = options.all;
  for (const auto& [name, given] : options.radars) {
    if (name == radar || normalised(name) == radar) overlay(own, given);
  }
  return own;
}

InputOptions aiding_options(const ReadOptions& options) {
  InputOptions aiding{
      .rate = options.all.rate, .columns = options.all.columns, .units = options.all.units};
  const auto is_for_radars = [](const auto& entry) {
    constexpr std::string_view kOfAiding =
        " t yaw_rate speed yaw roll pitch qx qy qz qw wx wy wz ax ay az "
        "latitude longitude altitude ";
    return kOfAiding.find(' ' + entry.first + ' ') == std::string_view::npos;
  };
  std::erase_if(aiding.units, is_for_radars);
  std::erase_if(aiding.columns, is_for_radars);
  return aiding;
}

RadarOptions radar_options(const ReadOptions& options, const std::string& radar,
                           const std::string& frame_id) {
  const InputOptions given = input_options(options, radar);
  const Axes axes = given.axes.value_or(Axes::x_forward);
  Mount tilt = nominal_tilt(options.nominal, radar, frame_id, axes);
  const bool is_flipped_already = std::abs(wrap_angle(tilt.roll)) > kPi / 2;
  if (given.upside_down.value_or(false) && !is_flipped_already)
    tilt.roll = wrap_angle(tilt.roll + kPi);
  return {.doppler_sign = given.doppler_sign.value_or(1),
          .azimuth_sign = given.azimuth_sign.value_or(1),
          .axes = axes,
          .roll = unless_level(tilt.roll),
          .pitch = unless_level(tilt.pitch),
          .window = given.window,
          .min_range = given.min_range.value_or(0),
          .ego = {.inlier_threshold = given.inlier_threshold,
                  .paper = options.paper,
                  .seed = options.seed},
          .unit_stated = given_factor(Role::doppler, given) || given_factor(Role::vx, given),
          .rate = given.rate};
}

RadarOptions radar_options(const ReadOptions& options, const std::string& radar) {
  return radar_options(options, radar, {});
}

void require_known_radars(const ReadOptions& options, const std::set<std::string>& radars) {
  for (const auto& given : options.radars) {
    if (options.allow_missing_radars || radars.contains(normalised(given.first))) continue;
    throw InputError(fmt::format("an option names the radar '{}', but the radars are {}",
                                 printable(given.first), listed({radars.begin(), radars.end()})));
  }
}

}  // namespace radarcal::io
