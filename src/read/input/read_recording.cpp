#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iterator>
#include <optional>
#include <set>
#include <utility>

#include "read/input/drives.hpp"
#include "read/input/glimpse.hpp"
#include "read/input/limits.hpp"
#include "read/input/options.hpp"
#include "read/lidar/lidar.hpp"
#include "sync/aid_conventions.hpp"

namespace radarcal::io {
namespace {

struct AidingSources {
  std::optional<Source> yaw_rate;
  std::optional<Source> poses;
  std::optional<Source> imu;
  std::optional<Source> lidar;
};

std::optional<Source> find_aiding(const std::string& input, const ColumnTables& tables,
                                  Progress& progress) {
  if (input.empty()) return std::nullopt;
  Source source = find_source(parse_input(input, tables));
  progress.expect(source);
  return source;
}

std::optional<Source> find_lidar(const DriveInputs& drive, const ColumnTables& tables,
                                 Progress& progress) {
  if (drive.lidar.empty()) return std::nullopt;
  if (!drive.poses.empty()) {
    throw InputError(
        "--poses and --lidar are both given for one drive, which has one trajectory; drop one");
  }
  Source source = find_lidar_source(parse_input(drive.lidar, tables));
  progress.expect(source);
  return source;
}

template <typename Item>
void append(std::vector<Item>& items, std::vector<Item>& more) {
  std::move(more.begin(), more.end(), std::back_inserter(items));
}

struct TimeSpan {
  double first = HUGE_VAL;
  double last = -HUGE_VAL;

  bool overlaps(const TimeSpan& other) const { return first < other.last && other.first < last; }
};

TimeSpan span_of(const Drive& drive) {
  TimeSpan span;
  for (const Track& track : drive.radars) {
    span.first = std::min(span.first, track.statistics.first_time);
    span.last = std::max(span.last, track.statistics.last_time);
  }
  return span;
}

template <typename Stamped>
std::vector<Stamped> during(const TimeSpan& span, const std::vector<Stamped>& samples) {
  constexpr double kMargin = 2;  // s, for clock offsets and smoothing
  const auto from = [&](double time) {
    return std::partition_point(samples.begin(), samples.end(),
                                [&](const Stamped& sample) { return sample.time < time; });
  };
  if (from(span.first) == from(span.last)) return {};
  return {from(span.first - kMargin), from(span.last + kMargin)};
}

template <typename Stamped>
void share_out(std::vector<Stamped> samples, const std::string& path, std::vector<Drive>& drives,
               std::vector<Stamped> Drive::*aiding) {
  if (drives.size() == 1) {
    drives.front().*aiding = std::move(samples);
    return;
  }
  std::vector<const Drive*> aided;
  for (Drive& drive : drives) {
    const TimeSpan span = span_of(drive);
    drive.*aiding = during(span, samples);
    if ((drive.*aiding).empty()) continue;
    for (const Drive* other : aided) {
      // Consecutive parts of one recording touch, but drives that each start at zero coincide.
      if (!span_of(*other).overlaps({span.first + 1, span.last - 1})) continue;
      throw InputError(fmt::format(
          "{}: could belong to {} or to {}, whose stamps overlap; put --drive between them, and "
          "give each drive its own --yaw-rate, --poses or --imu",
          path, other->inputs.front(), drive.inputs.front()));
    }
    aided.push_back(&drive);
  }
  if (aided.empty()) {
    throw InputError(fmt::format(
        "{}: its stamps ({:.1f} to {:.1f} s) do not overlap in time with any of the drives; it "
        "must be on the radars' clock",
        path, samples.front().time, samples.back().time));
  }
}

void aid(const AidingSources& sources, const ReadOptions& options, Progress& progress,
         std::vector<Drive>& drives, std::vector<Finding>& findings) {
  const auto add = [&](const std::optional<Source>& source, Content content, auto samples,
                       auto aiding, std::string Drive::*frame_id) {
    if (!source) return;
    Collected read = collect(*source, content, options, progress);
    share_out(std::move(read.*samples), source->input.path, drives, aiding);
    append(findings, read.findings);
    for (Drive& drive : drives) {
      if (frame_id != nullptr && !(drive.*aiding).empty()) drive.*frame_id = read.frame_id;
    }
  };
  add(sources.yaw_rate, Content::yaw_rate, &Collected::yaw_rate, &Drive::yaw_rate, nullptr);
  add(sources.poses, Content::poses, &Collected::poses, &Drive::poses, &Drive::poses_frame_id);
  add(sources.imu, Content::imu, &Collected::imu, &Drive::imu, &Drive::imu_frame_id);
  for (Drive& drive : drives) {
    undo_conventions(drive, kPoses, options.poses.convention.value_or(""));
    undo_conventions(drive, kImu, options.imu.convention.value_or(""));
  }
  if (!sources.lidar) return;
  if (drives.size() > 1) {
    throw InputError(fmt::format(
        "{}: the radars' inputs are {} drives; put --drive between them, and give each its own "
        "--lidar",
        sources.lidar->input.path, drives.size()));
  }
  std::vector<Finding> said = follow_lidar(*sources.lidar, options, progress, drives.front());
  append(findings, said);
}

/// Only where the inputs could make too many, and by a glimpse of each.
void count_drives(const std::vector<std::string>& inputs, const ColumnTables& tables,
                  const ReadOptions& options) {
  std::size_t entries = inputs.size();
  for (const std::string& input : inputs) {
    std::error_code no_folder;
    const std::filesystem::directory_iterator first(parse_input(input, tables).path, no_folder);
    entries += static_cast<std::size_t>(std::distance(first, {}));
  }
  if (entries <= kMostDrives) return;
  std::vector<std::vector<Source>> candidates;
  for (const std::string& input : inputs) {
    std::vector<Source> files;
    for (const Source& source : find_sources(parse_input(input, tables), options)) {
      if (source.format == Format::ros_bag) candidates.push_back({source});
      if (source.format != Format::ros_bag && source.in_folder) files.push_back(source);
    }
    if (!files.empty()) candidates.push_back(files);
  }
  if (candidates.size() <= kMostDrives) return;
  std::size_t drives = 0;
  for (const std::vector<Source>& sources : candidates) {
    std::set<std::string> names;
    for (const Source& source : sources) names.merge(glimpse(source, options).radars);
    if (names.size() > 1) refuse_too_many_drives(++drives);
  }
}

/// Takes a pass of its own, since no radar's scans can be judged before all have been seen to
/// begin.
DriveStarts find_starts(const std::vector<DriveInputs>& drives, const ColumnTables& tables,
                        const ReadOptions& options) {
  DriveStarts starts;
  if (!options.start && !options.end) return starts;
  for (const DriveInputs& drive : drives) {
    Progress unwatched({});
    note_starts(read_tracks(drive.radars, tables, options, unwatched, nullptr), starts);
  }
  return starts;
}

std::set<std::string> radar_names(const Recording& recording) {
  std::set<std::string> names;
  for (const Drive& drive : recording.drives) {
    for (const Track& track : drive.radars) names.insert(track.name);
  }
  return names;
}

}  // namespace

Recording read_recording(const std::vector<DriveInputs>& drives, const ReadOptions& options) {
  return read_recording(drives, options, {});
}

Recording read_recording(const std::vector<DriveInputs>& drives, const ReadOptions& options,
                         const ColumnTables& tables) {
  validate(options);
  Progress progress(options.progress);
  std::vector<std::string> inputs;
  std::vector<AidingSources> aiding;
  for (const DriveInputs& drive : drives) {
    if (drive.radars.empty())
      throw InputError("a drive has no radar input; name a file, bag or folder");
    inputs.insert(inputs.end(), drive.radars.begin(), drive.radars.end());
    aiding.push_back(
        {find_aiding(drive.yaw_rate, tables, progress), find_aiding(drive.poses, tables, progress),
         find_aiding(drive.imu, tables, progress), find_lidar(drive, tables, progress)});
  }
  if (inputs.empty()) throw InputError("no input is given; name a file, bag or folder");
  refuse_too_many_drives(drives.size());
  count_drives(inputs, tables, options);
  const DriveStarts starts = find_starts(drives, tables, options);
  std::vector<FoundInput> found = read_tracks(inputs, tables, options, progress, &starts);
  unify_names(options, found);

  Recording recording;
  auto next = found.begin();
  for (std::size_t i = 0; i < drives.size(); ++i) {
    std::vector<FoundInput> own;
    for (; own.size() < drives[i].radars.size(); ++next) {
      // One part of a recording may lie outside --start and --end.
      if (next->nothing_to_read && !next->is_out_of_time) throw InputError(*next->nothing_to_read);
      append(recording.findings, next->findings);
      own.push_back(std::move(*next));
    }
    const std::optional<std::string> why_empty = own.front().nothing_to_read;
    std::vector<Drive> formed = form_drives(std::move(own));
    if (formed.empty()) throw InputError(why_empty.value_or(""));
    aid(aiding[i], options, progress, formed, recording.findings);
    append(recording.drives, formed);
  }
  refuse_too_many_drives(recording.drives.size());
  require_known_radars(options, radar_names(recording));
  progress.finish();
  return recording;
}

}  // namespace radarcal::io
