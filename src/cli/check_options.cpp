#include "cli/check_options.hpp"

#include <algorithm>
#include <set>

#include "cli/inputs.hpp"
#include "read/input/file_bytes.hpp"
#include "read/input/options.hpp"
#include "read/input/sources.hpp"
#include "read/input/text.hpp"
#include "recording/mounts.hpp"
#include "workflow/settings.hpp"

namespace radarcal::cli {
namespace {

bool holds_json(const std::string& path) {
  const std::string start = io::file_start(path, 256);
  const std::size_t first = start.find_first_not_of(" \t\r\n\xef\xbb\xbf");
  return io::lower_case(path).ends_with(".json") ||
         (first != std::string::npos && start[first] == '{');
}

/// A URDF or a bag has a mount for each of the vehicle's links, be it a radar or a wheel.
bool lists_every_link(const std::string& path) {
  return !holds_json(path) && io::find_source(io::parse_input(path)).format != io::Format::csv;
}

/// The mount of the radar's link, under the radar's name and with x along its boresight.
std::optional<Mount> mount_of(const Track& radar, const Calibration& links) {
  for (const std::string& name : {radar.frame_id, radar.name}) {
    for (const RadarCalibration& entry : links.radars) {
      const Mount& link = entry.nominal.value();
      if (io::plain_frame_name(link.name) != io::plain_frame_name(name)) continue;
      Mount mount = along_boresight(link, radar.options.axes);
      mount.name = radar.name;
      return mount;
    }
  }
  return std::nullopt;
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
          "the change that still holds (default: yaw=0.5,position=0.25);\nwith a position, a drive "
          "that cannot test it gives unknown",
          Times::many};
}

Tolerance tolerance(const Arguments& arguments) {
  Tolerance tolerance;
  for (const Value& part : arguments.all_parts("--tolerance")) {
    const auto [name, limit] = part.split('=', "yaw=DEG or position=M");
    workflow::set_tolerance(tolerance, name.text(), limit.positive());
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

io::ReadOptions options_for_new_drive(const io::ReadOptions& stored, const io::ReadOptions& given) {
  io::ReadOptions options = stored;
  overlay(options.all, given.all);
  for (auto& [name, own] : options.radars) overlay(own, given.all);
  for (const auto& [name, own] : given.radars) overlay(options.radars[name], own);
  overlay(options.yaw_rate, given.yaw_rate);
  overlay(options.poses, given.poses);
  overlay(options.imu, given.imu);
  options.start = given.start;
  options.end = given.end;
  if (!given.nominal.empty()) options.nominal = given.nominal;
  options.paper = options.paper || given.paper;
  options.seed = given.seed;
  options.threads = given.threads;
  options.allow_missing_radars = true;
  return options;
}

io::Result stored_calibration(const Arguments& arguments) {
  const io::ReadOptions given = read_options(arguments);
  const std::string path = arguments.text("--calibration");
  io::Result stored = read_stored(path);
  stored.read_options = options_for_new_drive(stored.read_options, given);
  if (lists_every_link(path)) {
    stored.read_options.allow_missing_radars = false;
  } else {
    refuse_unknown_radars(given, stored.calibration);
  }
  return stored;
}

void keep_radar_links(io::Result& stored, const Arguments& arguments, const Recording& recording) {
  const std::string path = arguments.text("--calibration");
  if (!lists_every_link(path)) return;
  std::vector<Mount> mounts;
  std::set<std::string> seen;
  for (const Drive& drive : recording.drives) {
    for (const Track& radar : drive.radars) {
      if (!seen.insert(radar.name).second) continue;
      const std::optional<Mount> mount = mount_of(radar, stored.calibration);
      if (!mount) {
        throw InputError(path + ": no link has the name or frame id of the radar '" + radar.name +
                         "'; name it after its link, with LINK=PATH");
      }
      mounts.push_back(*mount);
    }
  }
  stored.calibration = calibration_from_mounts(mounts);
}

}  // namespace radarcal::cli
