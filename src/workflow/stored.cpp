#include "workflow/stored.hpp"

#include <algorithm>
#include <set>

#include "read/input/collector.hpp"
#include "read/input/file_bytes.hpp"
#include "read/input/options.hpp"
#include "read/input/sources.hpp"
#include "read/input/text.hpp"
#include "recording/mounts.hpp"

namespace radarcal::workflow {
namespace {

bool holds_json(const std::string& path) {
  const std::string start = io::file_start(path, 256);
  const std::size_t first = start.find_first_not_of(" \t\r\n\xef\xbb\xbf");
  return io::lower_case(path).ends_with(".json") ||
         (first != std::string::npos && start[first] == '{');
}

/// The mount of the radar's link, under the radar's name and with x along its boresight.
std::optional<Mount> mount_of(const Track& radar, const std::vector<Mount>& links) {
  for (const std::string& name : {radar.frame_id, radar.name}) {
    for (const Mount& link : links) {
      if (io::plain_frame_name(link.name) != io::plain_frame_name(name)) continue;
      Mount mount = along_boresight(link, radar.options.axes);
      mount.name = radar.name;
      return mount;
    }
  }
  return std::nullopt;
}

/// Of a list of links, those that the calibration `like` has as radars.
Calibration narrowed(const Stored& stored, const Stored& like) {
  if (!stored.lists_links || like.lists_links) return stored.result.calibration;
  std::vector<Mount> mounts;
  for (const RadarCalibration& radar : like.result.calibration.radars) {
    const Track track{radar.name, radar.frame_id,
                      radar_options(like.result.read_options, radar.name)};
    if (const auto mount = mount_of(track, stored.links)) mounts.push_back(*mount);
  }
  if (mounts.empty()) {
    throw InputError(stored.path + ": no link has the name or frame id of a radar of " + like.path);
  }
  return calibration_from_mounts(mounts);
}

/// The reader cannot refuse a mistyped name here, as a stored radar may be missing from the drive.
void refuse_unknown_radars(const io::ReadOptions& given, const Calibration& stored) {
  std::vector<std::string> known(stored.radars.size());
  std::ranges::transform(stored.radars, known.begin(), &RadarCalibration::name);
  for (const auto& [name, own] : given.radars) {
    if (std::ranges::count(known, name) > 0) continue;
    throw InputError("an option names the radar '" + name +
                     "', which the calibration does not have; its radars are " + io::listed(known));
  }
}

}  // namespace

Stored read_stored(const std::string& path, const io::ColumnTables& tables) {
  const bool is_file = !tables.contains(path);
  if (is_file && holds_json(path)) return {io::read_result(path), path};
  const io::Source source = io::find_source(io::parse_input(path, tables));
  io::Progress unwatched({});
  const io::Collected read = io::collect(source, io::Content::mounts, {}, unwatched);
  Stored stored{{calibration_from_mounts(read.mounts), {.nominal = read.mounts}},
                path,
                is_file && source.format != io::Format::csv,
                read.mounts};
  if (!read.root.empty()) stored.links.push_back({read.root});
  return stored;
}

io::ReadOptions options_for_new_drive(const Stored& stored, const io::ReadOptions& given) {
  if (!stored.lists_links && !given.allow_missing_radars) {
    refuse_unknown_radars(given, stored.result.calibration);
  }
  io::ReadOptions options = stored.result.read_options;
  for (auto& [name, own] : options.radars) overlay(own, given.all);
  if (!stored.lists_links) {
    // A bag's sensor that can go by one of these names then takes it.
    for (const RadarCalibration& radar : stored.result.calibration.radars)
      options.radars.try_emplace(radar.name);
  }
  overlay(options.all, given.all);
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
  options.allow_missing_radars = !stored.lists_links || given.allow_missing_radars;
  return options;
}

RadarLinks radar_links(const Stored& stored, const Recording& recording) {
  RadarLinks links;
  std::set<std::string> seen;
  for (const Drive& drive : recording.drives) {
    for (const Track& radar : drive.radars) {
      if (!seen.insert(radar.name).second) continue;
      const std::optional<Mount> mount = mount_of(radar, stored.links);
      mount ? links.mounts.push_back(*mount) : links.unplaced.push_back(radar.name);
    }
  }
  return links;
}

Calibration calibration_for(const Stored& stored, const Recording& recording) {
  if (!stored.lists_links) return stored.result.calibration;
  const RadarLinks links = radar_links(stored, recording);
  if (links.unplaced.empty()) return calibration_from_mounts(links.mounts);
  throw InputError(stored.path + ": no link has the name or frame id of the radar '" +
                   links.unplaced.front() + "'; name it after its link, with LINK=PATH");
}

Check compare_stored(const Stored& old, const Stored& other, const Tolerance& tolerance) {
  return compare(narrowed(old, other), narrowed(other, old), tolerance);
}

}  // namespace radarcal::workflow
