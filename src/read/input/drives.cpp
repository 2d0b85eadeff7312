#include "read/input/drives.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>
#include <utility>

#include "read/input/limits.hpp"
#include "read/input/text.hpp"

namespace radarcal::io {
namespace {

/// The radars of one drive, before their parts are joined.
struct Group {
  /// The input that is a drive by itself (0 for loose files), a bag in it, and a drive in that.
  using Key = std::tuple<std::size_t, std::string, std::string>;
  Key key;
  std::vector<FoundRadar*> parts;
  std::vector<std::string> inputs;
};

bool is_bag_in_folder(const Source& source, const FoundInput& input) {
  return source.in_folder && source.format != Format::csv && source.input.path != input.path;
}

Group::Key key_of(const FoundRadar& radar, const FoundInput& input, std::size_t number) {
  const Source& source = radar.source;
  bool source_has_several = false;
  bool has_several_drives = false;
  for (const FoundRadar& other : input.radars) {
    const bool is_another = other.track.name != radar.track.name;
    source_has_several |= is_another && other.source.input.path == source.input.path;
    has_several_drives |= other.info.drive != radar.info.drive;
  }
  return {is_loose(radar, input) ? 0 : number,
          is_bag_in_folder(source, input) && source_has_several ? source.input.path : "",
          has_several_drives ? radar.info.drive : ""};
}

std::vector<Group> group_radars(std::vector<FoundInput>& inputs) {
  std::vector<Group> groups;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    for (FoundRadar& radar : inputs[i].radars) {
      const Group::Key key = key_of(radar, inputs[i], i + 1);
      auto group =
          std::find_if(groups.begin(), groups.end(), [&](const Group& g) { return g.key == key; });
      if (group == groups.end()) group = groups.insert(group, {key});
      group->parts.push_back(&radar);
      const std::string& drive = std::get<2>(key);
      const std::string origin =
          drive.empty() ? inputs[i].text : fmt::format("{} ({})", inputs[i].text, drive);
      if (group->inputs.empty() || group->inputs.back() != origin) group->inputs.push_back(origin);
    }
  }
  return groups;
}

template <typename Stamped>
void append_later(std::vector<Stamped>& items, std::vector<Stamped>& later) {
  for (Stamped& item : later) {
    if (items.empty() || item.time > items.back().time) items.push_back(std::move(item));
  }
}

void append(Track& track, Track& later) {
  TrackStatistics& sum = track.statistics;
  const TrackStatistics& more = later.statistics;
  if (later.velocities.size() > track.velocities.size()) {
    sum.inlier_threshold = more.inlier_threshold;
    sum.doppler_noise = more.doppler_noise;
  }
  sum.scans += more.scans;
  sum.solved_scans += more.solved_scans;
  sum.detections += more.detections;
  sum.wrapped_scans += more.wrapped_scans;
  sum.body_detections += more.body_detections;
  sum.repeated_detections += more.repeated_detections;
  sum.doppler_limit = std::max(sum.doppler_limit, more.doppler_limit);
  sum.last_time = more.last_time;
  sum.window = std::max(sum.window, more.window);
  sum.has_elevation = sum.has_elevation || more.has_elevation;
  append_later(track.velocities, later.velocities);
  append_later(track.targets, later.targets);
  append_later(track.samples, later.samples);
}

[[noreturn]] void refuse_overlap(const FoundRadar& a, const FoundRadar& b) {
  throw InputError(fmt::format(
      "{} and {} both hold a radar '{}' and overlap in time. If they are two radars, name them, as "
      "in "
      "{} {}; if they are two drives, put --drive between them",
      a.source.input.path, b.source.input.path, printable(b.track.name),
      shell_quoted("a=" + a.source.input.path), shell_quoted("b=" + b.source.input.path)));
}

Track join(std::vector<FoundRadar*> parts) {
  std::stable_sort(parts.begin(), parts.end(), [](const FoundRadar* a, const FoundRadar* b) {
    return a->track.statistics.first_time < b->track.statistics.first_time;
  });
  Track track = std::move(parts.front()->track);
  for (std::size_t i = 1; i < parts.size(); ++i) {
    const TrackStatistics& next = parts[i]->track.statistics;
    // A file that was split by size may share one stamp with the next.
    if (next.first_time < track.statistics.last_time ||
        next.first_time == track.statistics.first_time) {
      refuse_overlap(*parts[i - 1], *parts[i]);
    }
    append(track, parts[i]->track);
  }
  return track;
}

Drive form_drive(Group& group) {
  Drive drive{.inputs = std::move(group.inputs)};
  std::vector<FoundRadar*>& left = group.parts;
  while (!left.empty()) {
    const std::string name = left.front()->track.name;
    const auto end = std::stable_partition(
        left.begin(), left.end(), [&](const FoundRadar* part) { return part->track.name == name; });
    drive.radars.push_back(join({left.begin(), end}));
    left.erase(left.begin(), end);
  }
  if (drive.radars.size() > kMostRadars) {
    throw InputError(fmt::format(
        "{}: these make {} radars in one drive, and the limit is {}; if they are parts of one "
        "radar's recording, give them one name with NAME=PATH",
        listed(drive.inputs), drive.radars.size(), kMostRadars));
  }
  return drive;
}

}  // namespace

bool is_loose(const FoundRadar& radar, const FoundInput& input) {
  const bool has_one_radar = input.radars.front().track.name == input.radars.back().track.name;
  return has_one_radar || (radar.source.format == Format::csv && !radar.source.in_folder);
}

void unify_names(const ReadOptions& options, std::vector<FoundInput>& inputs) {
  std::vector<FoundRadar*> radars;
  std::set<std::string> shared_topics;
  for (FoundInput& input : inputs) {
    for (FoundRadar& radar : input.radars) {
      const std::vector<std::string>& aliases = radar.info.aliases;
      if (aliases.empty() || !radar.source.input.name.empty()) continue;
      radars.push_back(&radar);
      if (radar.info.name == aliases.front())
        shared_topics.insert(aliases.front().substr(
            0, aliases.front().size() -
                   std::min(aliases.front().size(), radar.info.frame_id.size() + 1)));
    }
  }
  std::map<std::string, std::string> names;  // by alias
  for (FoundRadar* radar : radars) {
    std::string name =
        shared_topics.contains(radar->info.name) ? radar->info.aliases.front() : radar->info.name;
    for (const std::string& alias : radar->info.aliases) {
      if (!names.contains(alias)) continue;
      // Topics that are merely named alike are two radars if they were recorded at one time.
      const auto is_beside = [&](const FoundRadar* other) {
        return other->track.name == names.at(alias) &&
               other->first_time < radar->track.statistics.last_time &&
               radar->first_time < other->track.statistics.last_time;
      };
      if (alias.starts_with('#') && std::any_of(radars.begin(), radars.end(), is_beside)) continue;
      name = names.at(alias);
      break;
    }
    const auto is_taken = [&](const FoundRadar* other) {
      return other->track.name == name && other->source.input.path == radar->source.input.path;
    };
    // Its scans were read with the options of the name that it had then.
    const bool has_options =
        options.radars.contains(name) || options.radars.contains(radar->track.name);
    if (!has_options && std::none_of(radars.begin(), radars.end(), is_taken))
      radar->track.name = name;
    for (const std::string& alias : radar->info.aliases) {
      if (!shared_topics.contains(alias)) names.try_emplace(alias, radar->track.name);
    }
  }
  for (FoundInput& input : inputs) {
    std::stable_sort(
        input.radars.begin(), input.radars.end(),
        [](const FoundRadar& a, const FoundRadar& b) { return a.track.name < b.track.name; });
  }
}

void note_starts(std::vector<FoundInput> inputs, DriveStarts& starts) {
  for (const Group& group : group_radars(inputs)) {
    double first = HUGE_VAL;
    for (const FoundRadar* part : group.parts) first = std::min(first, part->first_time);
    for (const FoundRadar* part : group.parts)
      starts[{part->source.input.path, part->info.name, part->info.drive}] = first;
  }
}

std::vector<Drive> form_drives(std::vector<FoundInput> inputs) {
  std::vector<Drive> drives;
  for (Group& group : group_radars(inputs)) drives.push_back(form_drive(group));
  return drives;
}

}  // namespace radarcal::io
