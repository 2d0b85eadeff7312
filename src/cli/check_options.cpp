#include "cli/check_options.hpp"

#include <algorithm>

#include "cli/calibrate_options.hpp"
#include "cli/inputs.hpp"
#include "io/input/file_bytes.hpp"
#include "io/input/text.hpp"
#include "support/angles.hpp"

namespace radarcal::cli {
namespace {

bool holds_json(const std::string& path) {
  const std::string start = io::file_start(path, 256);
  const std::size_t first = start.find_first_not_of(" \t\r\n\xef\xbb\xbf");
  return io::lower_case(path).ends_with(".json") ||
         (first != std::string::npos && start[first] == '{');
}

template <typename Field>
void replace_if_given(std::optional<Field>& field, const std::optional<Field>& given) {
  if (given) field = given;
}

void overlay(io::InputOptions& options, const io::InputOptions& given) {
  replace_if_given(options.doppler_sign, given.doppler_sign);
  replace_if_given(options.azimuth_sign, given.azimuth_sign);
  replace_if_given(options.axes, given.axes);
  replace_if_given(options.upside_down, given.upside_down);
  replace_if_given(options.rate, given.rate);
  replace_if_given(options.window, given.window);
  replace_if_given(options.min_range, given.min_range);
  replace_if_given(options.inlier_threshold, given.inlier_threshold);
  for (const auto& [field, column] : given.columns) options.columns[field] = column;
  for (const auto& [field, unit] : given.units) options.units[field] = unit;
}

/// The reader cannot refuse a mistyped name here, as a stored radar may be missing from the drive.
void refuse_unknown_radars(const io::ReadOptions& given, const Calibration& stored) {
  std::vector<std::string> known;
  known.reserve(stored.radars.size());
  for (const RadarCalibration& radar : stored.radars) known.push_back(radar.name);
  for (const auto& [name, own] : given.radars) {
    if (std::find(known.begin(), known.end(), name) != known.end()) continue;
    throw InputError("an option names the radar '" + name +
                     "', which the calibration does not have; its radars are " + io::listed(known));
  }
}

}  // namespace

Option tolerance_option() {
  return {"--tolerance", "yaw=DEG,position=M",
          "the change that still holds (default: yaw=0.5,position=0.25)", Times::many};
}

Tolerance tolerance(const Arguments& arguments) {
  enum class Key { yaw, position };
  Tolerance tolerance;
  for (const Value& value : arguments.all("--tolerance")) {
    for (const Value& part : value.comma_separated()) {
      const auto [name, limit] = part.split('=', "yaw=DEG or position=M");
      const auto key = name.choice<Key>({"yaw", "position"});
      if (key == Key::yaw) tolerance.yaw = radians(limit.positive());
      if (key == Key::position) tolerance.position = limit.positive();
    }
  }
  return tolerance;
}

io::Result read_stored(const std::string& path) {
  if (holds_json(path)) return io::read_result(path);
  io::Result stored;
  stored.read_options.nominal = io::read_mounts(path);
  stored.calibration = calibration_from_mounts(stored.read_options.nominal);
  return stored;
}

io::ReadOptions options_for_new_drive(const io::Result& stored, const io::ReadOptions& given) {
  refuse_unknown_radars(given, stored.calibration);
  io::ReadOptions options = stored.read_options;
  overlay(options.all, given.all);
  for (auto& [name, own] : options.radars) overlay(own, given.all);
  for (const auto& [name, own] : given.radars) overlay(options.radars[name], own);
  if (!given.nominal.empty()) options.nominal = given.nominal;
  options.paper = options.paper || given.paper;
  options.seed = given.seed;
  options.threads = given.threads;
  options.allow_missing_radars = true;
  return options;
}

io::Result stored_calibration(const Arguments& arguments) {
  const io::ReadOptions given = read_options(arguments);
  io::Result stored = read_stored(arguments.text("--calibration"));
  stored.read_options = options_for_new_drive(stored, given);
  return stored;
}

MonitorOptions monitor_options(const Arguments& arguments, const io::ReadOptions& reading) {
  MonitorOptions options;
  options.defaults = io::radar_options(reading, "");
  for (const auto& [name, own] : reading.radars) {
    options.radars[name] = io::radar_options(reading, name);
  }
  for (const Mount& mount : reading.nominal) {
    options.radars[mount.name] = io::radar_options(reading, mount.name);
  }
  options.calibrate = calibrate_options(arguments, reading);
  options.tolerance = tolerance(arguments);
  if (const auto history = arguments.find("--history")) options.history = history->positive();
  return options;
}

}  // namespace radarcal::cli
