#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <optional>
#include <set>
#include <utility>

#include "read/input/drives.hpp"
#include "read/input/options.hpp"

namespace radarcal::io {
namespace {

struct AidingSources {
  std::optional<Source> yaw_rate;
  std::optional<Source> poses;
  std::optional<Source> imu;
};

std::optional<Source> find_aiding(const std::string& input, const ColumnTables& tables,
                                  Progress& progress) {
  if (input.empty()) return std::nullopt;
  Source source = find_source(parse_input(input, tables));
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
                       auto aiding) {
    if (!source) return;
    Collected read = collect(*source, content, options, progress);
    share_out(std::move(read.*samples), source->input.path, drives, aiding);
    append(findings, read.findings);
  };
  add(sources.yaw_rate, Content::yaw_rate, &Collected::yaw_rate, &Drive::yaw_rate);
  add(sources.poses, Content::poses, &Collected::poses, &Drive::poses);
  add(sources.imu, Content::imu, &Collected::imu, &Drive::imu);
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
    aiding.push_back({find_aiding(drive.yaw_rate, tables, progress),
                      find_aiding(drive.poses, tables, progress),
                      find_aiding(drive.imu, tables, progress)});
  }
  if (inputs.empty()) throw InputError("no input is given; name a file, bag or folder");
  std::vector<FoundInput> found = read_tracks(inputs, tables, options, progress);

  Recording recording;
  auto next = found.begin();
  for (std::size_t i = 0; i < drives.size(); ++i) {
    std::vector<FoundInput> own;
    for (; own.size() < drives[i].radars.size(); ++next) {
      if (next->nothing_to_read) throw InputError(*next->nothing_to_read);
      append(recording.findings, next->findings);
      own.push_back(std::move(*next));
    }
    std::vector<Drive> formed = form_drives(std::move(own));
    aid(aiding[i], options, progress, formed, recording.findings);
    append(recording.drives, formed);
  }
  require_known_radars(options, radar_names(recording));
  progress.finish();
  return recording;
}

}  // namespace radarcal::io
