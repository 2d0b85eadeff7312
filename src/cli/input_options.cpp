#include <algorithm>

#include "cli/frame_options.hpp"
#include "cli/inputs.hpp"
#include "read/input/text.hpp"
#include "workflow/settings.hpp"
#include "write/output/names.hpp"

namespace radarcal::cli {
namespace {

using io::InputOptions;
using io::ReadOptions;
using workflow::options_of;

template <typename Field, typename Read>
void set_field(ReadOptions& options, const std::vector<Value>& values,
               std::optional<Field> InputOptions::*field, Read read) {
  for (const Value& value : values) {
    const auto [radar, setting] = value.for_radar();
    options_of(options, radar).*field = read(setting);
  }
}

using Settings = std::map<std::string, std::string>;

/// From `FIELD=TEXT`, `NAME=FIELD=TEXT` or `NAME:FIELD=TEXT`.
void add_setting(ReadOptions& options, const Value& value, Settings InputOptions::*settings) {
  const std::string form = "FIELD=VALUE or NAME=FIELD=VALUE";
  const auto [head, rest] = value.split('=', form);
  const std::string& key = head.text();
  if (rest.contains('=')) {
    const auto [field, text] = rest.split('=', form);
    (options_of(options, key).*settings)[field.text()] = text.text();
  } else if (const std::size_t colon = key.rfind(':'); colon != std::string::npos) {
    (options_of(options, key.substr(0, colon)).*settings)[key.substr(colon + 1)] = rest.text();
  } else {
    (options.all.*settings)[key] = rest.text();
  }
}

void add_settings(ReadOptions& options, const std::vector<Value>& values,
                  Settings InputOptions::*settings) {
  for (const Value& value : values) {
    // A comma separates settings only if each part is one: a column's name may hold a comma.
    const std::vector<Value> parts = value.comma_separated();
    const bool is_list =
        std::all_of(parts.begin(), parts.end(), [](const Value& v) { return v.contains('='); });
    for (const Value& part : is_list ? parts : std::vector{value}) {
      add_setting(options, part, settings);
    }
  }
}

ReadOptions conventions(const Arguments& arguments) {
  ReadOptions options;
  const auto sign = [](const Value& value) { return workflow::to_sign(value.number()); };
  const auto positive = [](const Value& value) { return value.positive(); };
  const auto not_negative = [](const Value& value) { return value.not_negative(); };
  const auto axes = [](const Value& value) { return value.choice<Axes>(io::names<Axes>()); };
  set_field(options, arguments.all("--doppler-sign"), &InputOptions::doppler_sign, sign);
  set_field(options, arguments.all("--azimuth-sign"), &InputOptions::azimuth_sign, sign);
  set_field(options, arguments.all("--axes"), &InputOptions::axes, axes);
  set_field(options, arguments.all("--rate"), &InputOptions::rate, positive);
  set_field(options, arguments.all("--window"), &InputOptions::window, not_negative);
  set_field(options, arguments.all("--min-range"), &InputOptions::min_range, not_negative);
  set_field(options, arguments.all("--inlier-threshold"), &InputOptions::inlier_threshold,
            positive);
  set_field(options, arguments.all("--fields"), &InputOptions::fields,
            [](const Value& value) { return value.text(); });
  set_field(options, arguments.all("--convention"), &InputOptions::convention,
            [](const Value& value) { return value.text(); });
  add_settings(options, arguments.all("--column"), &InputOptions::columns);
  add_settings(options, arguments.all("--unit"), &InputOptions::units);
  for (const Value& radar : arguments.all("--upside-down")) {
    options.radars[radar.text()].upside_down = true;
  }
  return options;
}

/// A rig's file also serves a recording of some of its radars.
bool names_radars_only_in_config(Arguments arguments) {
  std::erase_if(arguments.in_order, [](const Argument& one) { return !one.origin.empty(); });
  return arguments.has("--config") && conventions(arguments).radars.empty();
}

}  // namespace

OptionGroup input_options() {
  return {
      "Reading (with NAME=, for one radar, or for lidar, poses, imu or yaw-rate)",
      {
          {"--doppler-sign", "[NAME=]1|-1", "-1 if approaching objects have positive Doppler",
           Times::many},
          {"--azimuth-sign", "[NAME=]1|-1", "-1 if azimuth grows to the right", Times::many},
          {"--axes", "[NAME=]AXES",
           "x-forward (default); y-forward or z-forward, with x to the right", Times::many},
          {"--upside-down", "NAME", "this radar is rolled by 180 degrees", Times::many},
          {"--column", "[NAME=]FIELD=COLUMN", "where a field is, as in doppler=v_r", Times::many},
          {"--unit", "[NAME=]FIELD=UNIT", "a field's unit, as in t=ms or azimuth=deg", Times::many},
          {"--fields", "[NAME=]LAYOUT", "of .bin scans, as in x,y,z,doppler,_ where _ is skipped",
           Times::many},
          {"--convention", "poses|imu=NAME", "how it is written, as in poses=inverted",
           Times::many},
          {"--rate", "[NAME=]HZ", "the scan rate, for frame numbers without stamps", Times::many},
          {"--window", "[NAME=]SECONDS", "merge scans over this long (default: only if sparse)",
           Times::many},
          {"--min-range", "[NAME=]METRES", "drop nearer detections", Times::many},
          {"--inlier-threshold", "[NAME=]M/S",
           "Doppler error of a stationary detection (default: derived)", Times::many},
          {"--start", "SECONDS", "drop what is earlier, counted from each drive's first scan"},
          {"--end", "SECONDS", "drop what is later"},
          {"--nominal", "FILE", "rough mounts: CSV, URDF, YAML, a result or a bag's /tf_static"},
          {"--paper", "", "use the steps and settings of the paper alone"},
          {"--seed", "N", "for random draws (default 0)"},
          {"--threads", "N", "default: every core; the result is the same"},
      }};
}

std::vector<Finding> unused_names(const Arguments& arguments, const std::set<std::string>& radars) {
  std::vector<Finding> findings;
  for (const auto& [name, unused] : conventions(arguments).radars) {
    if (radars.contains(name)) continue;
    findings.push_back({"no_such_radar", "",
                        "No input has the radar '" + name +
                            "', so its options are not used. The radars are " +
                            io::listed({radars.begin(), radars.end()}) + "."});
  }
  return findings;
}

ReadOptions read_options(const Arguments& arguments) {
  ReadOptions options = conventions(arguments);
  options.allow_missing_radars = names_radars_only_in_config(arguments);
  if (const auto start = arguments.find("--start")) options.start = start->not_negative();
  if (const auto end = arguments.find("--end")) {
    options.end = end->positive();
    if (*options.end <= options.start.value_or(0)) end->refuse("a time after --start");
  }
  options.paper = arguments.has("--paper");
  if (const auto seed = arguments.find("--seed")) options.seed = seed->whole();
  if (const auto threads = arguments.find("--threads")) {
    options.threads = static_cast<int>(threads->whole(workflow::kMaxThreads));
  }
  if (arguments.has("--nominal")) {
    options.nominal =
        with_links(io::read_mounts(arguments.text("--nominal")), frame_options(arguments));
  }
  return options;
}

}  // namespace radarcal::cli
