#include "workflow/stored.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "read/input/collector.hpp"
#include "read/input/file_bytes.hpp"
#include "read/input/options.hpp"
#include "read/input/sources.hpp"
#include "read/input/transform_tree.hpp"
#include "support/parallel.hpp"
#include "write/output/names.hpp"

namespace radarcal::workflow {
namespace {

bool holds_json(const std::string& path) {
  const std::string start = io::file_start(path, 256);
  const std::size_t first = start.find_first_not_of(" \t\r\n\xef\xbb\xbf");
  return io::lower_case(path).ends_with(".json") ||
         (first != std::string::npos && start[first] == '{');
}

/// Each mount as a radar, under the name that --link gives it, but for those of other sensors.
std::vector<Track> every_mount(const Drawing& drawing) {
  std::vector<Track> radars;
  for (const Mount& mount : drawing.mounts) {
    std::string name = mount.name;
    for (const auto& [linked, link] : drawing.options.links) {
      if (io::plain_frame_name(link) == io::plain_frame_name(mount.name)) name = linked;
    }
    if (name == mount.name || !io::from_name<Frame>(name)) radars.push_back({name});
  }
  return radars;
}

OtherSide side_of(const io::Result& result) {
  const Calibration& calibration = result.calibration;
  OtherSide side;
  side.is_in_sensor_frame = is_sensor_frame(calibration.frame);
  if (side.is_in_sensor_frame) side.sensors = {{calibration.frame, calibration.frame_id}};
  for (const RadarCalibration& radar : calibration.radars) {
    RadarOptions options = radar_options(result.read_options, radar.name, radar.frame_id);
    if (radar.roll && !side.is_in_sensor_frame) options.roll = radar.roll->value;
    if (radar.pitch && !side.is_in_sensor_frame) options.pitch = radar.pitch->value;
    side.radars.push_back({radar.name, radar.frame_id, options});
  }
  return side;
}

OtherSide side_of(const Recording& recording) {
  OtherSide side;
  for (const Drive& drive : recording.drives) {
    for (const Track& radar : drive.radars) {
      if (std::ranges::count(side.radars, radar.name, &Track::name) > 0) continue;
      side.radars.push_back({radar.name, radar.frame_id, radar.options});
    }
    if (drive.lidar || !drive.poses.empty())
      side.sensors.push_back({drive.lidar ? Frame::lidar : Frame::poses, drive.poses_frame_id});
    if (!drive.imu.empty()) side.sensors.push_back({Frame::imu, drive.imu_frame_id});
  }
  return side;
}

/// Two drawings meet in the frame of a sensor that --link names, or else in the root of either,
/// unless that is a radar or the vehicle.
OtherSide side_of(const Drawing& other, const Drawing& own) {
  OtherSide side{every_mount(other.lists_links ? own : other)};
  // Where its root is a radar, the other may tell how that is tilted.
  const Mount* root_radar = io::find_mount(other.mounts, own.root());
  for (Track& radar : side.radars) {
    if (root_radar == nullptr || radar.name != own.root()) continue;
    if (!std::isnan(root_radar->roll)) radar.options.roll = root_radar->roll;
    if (!std::isnan(root_radar->pitch)) radar.options.pitch = root_radar->pitch;
  }
  const std::optional<Frame>& asked = own.options.frame;
  if (asked == Frame::vehicle || asked == Frame::reference) return side;
  const auto meet_in = [&](Frame frame, const std::string& link) {
    if (!side.sensors.empty() || !own.places(link) || !other.places(link)) return;
    side.sensors = {{frame, link}};
    side.is_in_sensor_frame = true;
    std::erase_if(side.radars, [&](const Track& radar) { return own.link_of(radar) == link; });
  };
  for (const Frame frame : {Frame::poses, Frame::imu, Frame::lidar}) {
    meet_in(frame, own.options.link(io::name_of(frame)));
  }
  // Both calls take the roots in one order.
  for (const std::string& root :
       {std::min(own.root(), other.root()), std::max(own.root(), other.root())}) {
    const auto has_it_as_radar = [&](const Drawing& one) {
      return (one.root() == root || !one.lists_links) &&
             io::find_mount(one.mounts, root) != nullptr;
    };
    if (!has_it_as_radar(own) && !has_it_as_radar(other))
      meet_in(asked.value_or(Frame::poses), root);
  }
  return side;
}

bool has_any(const Drawing& drawing, const std::vector<Track>& radars) {
  return std::ranges::any_of(radars,
                             [&](const Track& one) { return !drawing.link_of(one).empty(); });
}

/// A table's rows are all radars, and one that the other side lacks is missing.
Expected expected_against(const Drawing& drawing, OtherSide side) {
  if (!drawing.lists_links) {
    std::vector<Track> rows = every_mount(drawing);
    for (const Track& radar : side.radars) {
      if (radar.name == drawing.root() && io::find_mount(drawing.mounts, radar.name) == nullptr) {
        rows.push_back(radar);
      }
      const auto row = std::ranges::find(rows, radar.name, &Track::name);
      if (row != rows.end()) row->options = radar.options;
    }
    side.radars = rows;
  }
  return expected_from(drawing, side);
}

void refuse_other_frame(const Stored& stored) {
  const Frame own = stored.result.calibration.frame;
  if (stored.options.frame.value_or(own) == own) return;
  throw InputError(fmt::format("--frame {}: {} is a result in the frame '{}'; leave --frame out",
                               io::name_of(stored.options.frame.value_or(own)), stored.path,
                               io::name_of(own)));
}

Expected expected_against(const Stored& stored, const Stored& other) {
  if (!stored.drawing) {
    if (!other.drawing) refuse_other_frame(stored);
    return {stored.result.calibration};
  }
  const OtherSide side =
      other.drawing ? side_of(*other.drawing, *stored.drawing) : side_of(other.result);
  if (stored.lists_links() && !has_any(*stored.drawing, side.radars)) {
    throw InputError(stored.path + ": no link has the name or frame id of a radar of " +
                     other.path + "; name their links with --link NAME=LINK");
  }
  Drawing drawing = *stored.drawing;
  if (other.drawing && !side.sensors.empty()) {
    drawing.options.links[io::name_of(side.sensors[0].frame)] = side.sensors[0].frame_id;
  }
  return expected_against(drawing, side);
}

/// Of a result or a table.
std::vector<std::string> radar_names(const Stored& stored) {
  std::vector<std::string> names;
  for (const Track& radar :
       stored.drawing ? every_mount(*stored.drawing) : side_of(stored.result).radars) {
    names.push_back(radar.name);
  }
  return names;
}

/// The reader cannot refuse a mistyped name here, as a stored radar may be missing from the drive.
void refuse_unknown_radars(const io::ReadOptions& given, const std::vector<std::string>& known) {
  for (const auto& [name, own] : given.radars) {
    if (std::ranges::count(known, name) > 0) continue;
    throw InputError("an option names the radar '" + name +
                     "', which the calibration does not have; its radars are " + io::listed(known));
  }
}

}  // namespace

Stored read_stored(const std::string& path, const FrameOptions& options,
                   const io::ColumnTables& tables) {
  const bool is_file = !tables.contains(path);
  if (is_file && holds_json(path)) return {path, options, io::read_result(path)};
  const io::Source source = io::find_source(io::parse_input(path, tables));
  io::Progress unwatched({});
  const std::vector<Mount> mounts = io::collect(source, io::Content::mounts, {}, unwatched).mounts;
  return {path,
          options,
          {},
          Drawing{path, io::with_vehicle_at(options.link("vehicle"), mounts),
                  is_file && source.format != io::Format::csv, options}};
}

io::ReadOptions options_for_new_drive(const Stored& stored, const io::ReadOptions& given,
                                      const std::vector<io::DriveInputs>& drives) {
  io::ReadOptions options = stored.result.read_options;
  for (auto& [name, own] : options.radars) overlay(own, given.all);
  if (!stored.lists_links()) {
    if (!given.allow_missing_radars) refuse_unknown_radars(given, radar_names(stored));
    // A bag's sensor that can go by one of these names then takes it.
    for (const std::string& name : radar_names(stored)) options.radars.try_emplace(name);
  }
  overlay(options.all, given.all);
  for (const auto& [name, own] : given.radars) overlay(options.radars[name], own);
  overlay(options.yaw_rate, given.yaw_rate);
  overlay(options.poses, given.poses);
  overlay(options.imu, given.imu);
  overlay(options.lidar, given.lidar);
  options.start = given.start;
  options.end = given.end;
  if (!given.nominal.empty()) {
    options.nominal = given.nominal;
  } else if (stored.drawing) {
    const auto is_aided = [](const io::DriveInputs& drive) {
      return !drive.poses.empty() || !drive.imu.empty() || !drive.lidar.empty();
    };
    options.nominal =
        levelling_mounts(*stored.drawing, given, std::ranges::any_of(drives, is_aided));
  }
  options.paper = options.paper || given.paper;
  options.seed = given.seed;
  options.threads = given.threads;
  options.allow_missing_radars = !stored.lists_links() || given.allow_missing_radars;
  return options;
}

Expected expected_for(const Stored& stored, const Recording& recording) {
  if (!stored.drawing) {
    refuse_other_frame(stored);
    return {stored.result.calibration};
  }
  const OtherSide side = side_of(recording);
  for (const Track& radar : side.radars) {
    if (!stored.lists_links() || !stored.drawing->link_of(radar).empty()) continue;
    throw InputError(fmt::format(
        "{0}: no link has the name or frame id of the radar '{1}'; pass --link {1}=LINK",
        stored.path, radar.name));
  }
  return expected_against(*stored.drawing, side);
}

Calibration calibration_to_watch(const Stored& stored, const Recording& recording) {
  if (!stored.drawing) return stored.result.calibration;
  const Drawing& drawing = *stored.drawing;
  OtherSide side = side_of(recording);
  if (!has_any(drawing, side.radars)) {
    side.radars = every_mount(drawing);
    // The only radar under a root can be watched against nothing but that root.
    if (side.radars.size() == 1 && !drawing.root().empty()) side.radars.push_back({drawing.root()});
  }
  return expected_against(drawing, side).calibration;
}

Check compare_stored(const Stored& old, const Stored& other, const Tolerance& tolerance) {
  const Expected before = expected_against(old, other);
  const Expected after = expected_against(other, old);
  return with_frames_explained(
      with_frames_explained(compare(before.calibration, after.calibration, tolerance), before),
      after);
}

History compare_over_time(const Stored& old, std::size_t count,
                          const std::function<Stored(std::size_t)>& later,
                          const Tolerance& tolerance) {
  io::Result stored{{}, old.result.read_options};
  std::vector<Check> checks(count);
  parallel_for(count, 0, [&](std::size_t index) {
    const Stored other = later(index);
    checks[index] = compare_stored(old, other, tolerance);
    std::vector<std::string>& inputs = checks[index].history.front().inputs;
    if (inputs.empty()) inputs = {other.path};
    if (index + 1 == count) stored.calibration = expected_against(old, other).calibration;
  });
  return {over_time(std::move(checks)), std::move(stored)};
}

}  // namespace radarcal::workflow
