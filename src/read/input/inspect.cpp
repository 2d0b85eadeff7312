#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>
#include <set>
#include <utility>

#include "read/input/drives.hpp"
#include "read/input/options.hpp"
#include "read/input/text.hpp"
#include "read/input/time_units.hpp"
#include "read/lidar/lidar.hpp"
#include "read/ros/ros.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal::io {
namespace {

std::string line(std::string_view label, const std::string& text) {
  return fmt::format("    {:<10}{}\n", label, text);
}

std::string time_span(double first, double last) {
  std::string span = fmt::format("{:.1f} s, from {:.3f} to {:.3f}", last - first, first, last);
  if (!is_a_date(first)) return span;
  const auto seconds = static_cast<std::time_t>(first);
  std::tm utc{};
  std::array<char, 32> date{};
  std::strftime(date.data(), date.size(), "%F %T", ::gmtime_r(&seconds, &utc));
  return fmt::format("{} ({} UTC)", span, date.data());
}

std::string count_and_rate(std::size_t count, double seconds) {
  if (count < 2 || !(seconds > 0)) return std::to_string(count);
  return fmt::format("{} at {:.1f} Hz", count, static_cast<double>(count - 1) / seconds);
}

std::string describe_fields(const RadarInfo& info) {
  std::string text;
  for (const auto& [role, origin] : info.fields) {
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", role, origin);
  }
  return text;
}

std::string describe_scans(const TrackStatistics& statistics) {
  const auto scans = static_cast<double>(statistics.scans);
  std::string solved = fmt::format(
      "{:.0f}% of scans", std::floor(100 * static_cast<double>(statistics.solved_scans) / scans));
  if (statistics.window > 0) solved += fmt::format(", merged over {:.2g} s", statistics.window);
  if (statistics.solved_scans > 0)
    solved += fmt::format(", with {:.2g} m/s of Doppler noise", statistics.doppler_noise);
  return line("scans", fmt::format("{}, {:.0f} points each, {}",
                                   count_and_rate(statistics.scans,
                                                  statistics.last_time - statistics.first_time),
                                   static_cast<double>(statistics.detections) / scans,
                                   statistics.has_elevation ? "3D" : "2D")) +
         line("solved", solved);
}

std::string describe_speed(const std::vector<EgoVelocity>& velocities) {
  std::vector<double> speeds;
  speeds.reserve(velocities.size());
  for (const EgoVelocity& velocity : velocities)
    speeds.push_back(std::hypot(velocity.vx, velocity.vy));
  return fmt::format("{:.1f} to {:.1f} m/s", quantile(speeds, 0.02), quantile(speeds, 0.98));
}

std::string describe_radar(const FoundRadar& radar, const FoundInput& input) {
  const Track& track = radar.track;
  const TrackStatistics& statistics = track.statistics;
  std::string text = fmt::format("  radar {}: {}\n", track.name, radar.info.format);
  if (radar.source.input.path != input.path) text += line("from", radar.source.input.path);
  if (!radar.info.drive.empty()) text += line("drive", radar.info.drive);
  if (!track.frame_id.empty()) text += line("frame", track.frame_id);
  text += line("fields", describe_fields(radar.info));
  text += line("time", time_span(statistics.first_time, statistics.last_time));
  text += statistics.scans > 0
              ? describe_scans(statistics)
              : line("samples", count_and_rate(track.velocities.size(),
                                               statistics.last_time - statistics.first_time));
  if (!track.velocities.empty()) text += line("speed", describe_speed(track.velocities));
  return text;
}

template <typename Stamped>
std::string describe_samples(const std::vector<Stamped>& samples) {
  return line("time", time_span(samples.front().time, samples.back().time)) +
         line("samples",
              count_and_rate(samples.size(), samples.back().time - samples.front().time));
}

std::string describe_yaw_rate(const std::vector<YawRate>& rates) {
  const auto [low, high] = std::minmax_element(
      rates.begin(), rates.end(),
      [](const YawRate& a, const YawRate& b) { return a.yaw_rate < b.yaw_rate; });
  const bool has_speed = std::any_of(rates.begin(), rates.end(),
                                     [](const YawRate& rate) { return rate.speed.has_value(); });
  return fmt::format("  yaw rate, {} speed\n", has_speed ? "with" : "without") +
         describe_samples(rates) +
         line("turning", fmt::format("{:.1f} to {:.1f} deg/s", degrees(low->yaw_rate),
                                     degrees(high->yaw_rate)));
}

std::string describe_mounts(const std::vector<Mount>& mounts) {
  const std::string& root = mounts.front().frame;
  std::string text = "  nominal mounts" + (root.empty() ? "" : " in " + printable(root)) + '\n';
  for (const Mount& mount : mounts) {
    text += fmt::format(
        "    {}: x {:.3f} m, y {:.3f} m, z {:.3f} m, yaw {:.2f}, pitch {:.2f}, roll {:.2f} deg\n",
        mount.name, mount.x, mount.y, mount.z, degrees(mount.yaw), degrees(mount.pitch) + 0.0,
        degrees(mount.roll));
  }
  return text;
}

std::string describe_findings(const std::vector<Finding>& findings) {
  std::string text;
  for (const Finding& finding : findings) text += fmt::format("  note: {}\n", finding.message);
  return text;
}

/// What an input without radars holds instead.
struct Aid {
  const char* option = nullptr;
  std::string description;
  const char* frame = nullptr;  ///< that it gives the mounts in
  std::string topic = {};       ///< with its colon, where a bag has several that would do
};

/// Throws NothingToRead if the source has no such content.
Aid describe_aid(const Source& source, Content content, const ReadOptions& options) {
  Progress unwatched({});
  const Collected read = collect(source, content, options, unwatched);
  const std::string notes = (read.frame_id.empty() ? "" : line("frame", printable(read.frame_id))) +
                            describe_findings(read.findings);
  if (content == Content::imu)
    return {"--imu", "  IMU\n" + describe_samples(read.imu) + notes, "imu"};
  if (content == Content::yaw_rate) return {"--yaw-rate", describe_yaw_rate(read.yaw_rate) + notes};
  if (content == Content::poses)
    return {"--poses", "  poses\n" + describe_samples(read.poses) + notes, "poses"};
  return {"--nominal", describe_mounts(read.mounts) + notes};
}

/// What a bag holds beside radars.
struct BagContents {
  std::string description;
  std::map<Content, std::vector<std::string>> aids;  ///< their topics, the most trusted first
  bool has_mounts = false;
};

BagContents describe_bag(const Source& source, const ReadOptions& options) {
  BagContents bag;
  if (source.format != Format::ros_bag) return bag;
  const std::string& path = source.input.path;
  std::string& text = bag.description;
  try {
    const std::map<std::string, std::string> lidars = lidar_topics(path);
    for (const auto& [topic, description] : lidars)
      text += fmt::format("  lidar {}: {}\n", printable(topic), description);
    for (const std::string& topic : cloud_topics(lidars)) {
      text += fmt::format("  for mounts in the frame of {}, add: --lidar {} --frame lidar\n",
                          printable(topic), shell_quoted(path + ':' + topic));
    }
    for (const Content content : {Content::yaw_rate, Content::poses, Content::imu}) {
      Progress unwatched({});
      Collector unheard(source, content, options, unwatched);
      bag.aids[content] = aiding_topics(path, content, unheard);
      for (const std::string& topic : bag.aids[content]) {
        const std::string input = shell_quoted(path + ':' + topic);
        text +=
            content == Content::yaw_rate
                ? fmt::format("  for the yaw rate of {}, add: --yaw-rate {}\n", printable(topic),
                              input)
                : fmt::format("  for mounts in the frame of {0}, add: --{1} {2} --frame {1}\n",
                              printable(topic), content == Content::imu ? "imu" : "poses", input);
      }
    }
    const Aid mounts = describe_aid({{.path = path}, source.format}, Content::mounts, options);
    text += fmt::format("  for its fixed transforms, add: --nominal {}\n{}", shell_quoted(path),
                        mounts.description);
    bag.has_mounts = true;
  } catch (const NothingToRead&) {
    return bag;
  } catch (const InputError& fault) {
    // A fault in another topic does not stand in the way of the radars.
    text += fmt::format("  note: {}\n", fault.what());
  }
  return bag;
}

/// A bag mostly serves for its gyro. Its other topics are listed.
std::optional<Aid> find_aid(Source source, const BagContents& bag, const ReadOptions& options) {
  if (source.is_stream) return std::nullopt;
  const bool is_whole_bag = source.format == Format::ros_bag && source.input.topic.empty();
  for (const Content content : {Content::imu, Content::yaw_rate, Content::poses, Content::mounts}) {
    std::string topic;
    if (is_whole_bag) {
      if (content == Content::mounts && bag.has_mounts) return Aid{"--nominal"};
      const auto topics = bag.aids.find(content);
      if (content == Content::imu || topics == bag.aids.end() || topics->second.empty()) continue;
      source.input.topic = topics->second.front();
      if (topics->second.size() > 1) topic = ':' + source.input.topic;
    }
    try {
      Aid aid = describe_aid(source, content, options);
      aid.topic = topic;
      return aid;
    } catch (const NothingToRead&) {
      continue;
    }
  }
  return std::nullopt;
}

/// Empty for a folder in no format of its own.
std::optional<Source> source_of(const InputSpec& input) {
  try {
    return find_source(input);
  } catch (const NothingToRead&) {
    return std::nullopt;
  }
}

/// The options as the command line takes them; `radar` is empty for all radars.
std::string as_arguments(const InputOptions& options, const std::string& radar) {
  std::string text;
  const auto add = [&](std::string_view option, const std::string& value) {
    text +=
        fmt::format(" {} {}", option, shell_quoted(radar.empty() ? value : radar + '=' + value));
  };
  const auto add_number = [&](std::string_view option, const auto& value) {
    if (value) add(option, fmt::format("{}", *value));
  };
  add_number("--doppler-sign", options.doppler_sign);
  add_number("--azimuth-sign", options.azimuth_sign);
  if (options.axes == Axes::x_forward) add("--axes", "x-forward");
  if (options.axes == Axes::y_forward) add("--axes", "y-forward");
  if (options.axes == Axes::z_forward) add("--axes", "z-forward");
  if (options.fields) add("--fields", *options.fields);
  add_number("--rate", options.rate);
  add_number("--window", options.window);
  add_number("--min-range", options.min_range);
  add_number("--inlier-threshold", options.inlier_threshold);
  for (const auto& [role, name] : options.columns) add("--column", role + '=' + name);
  for (const auto& [role, unit] : options.units) add("--unit", role + '=' + unit);
  if (options.upside_down.value_or(false) && !radar.empty())
    text += " --upside-down " + shell_quoted(radar);
  return text;
}

/// The command that calibrates what was found.
class NextCommand {
 public:
  explicit NextCommand(ReadOptions options) : options_(std::move(options)) {}

  void add(const FoundInput& input) {
    const auto overlaps = [&](const FoundRadar& radar) {
      return is_loose(radar, input) &&
             std::any_of(loose_.begin(), loose_.end(), [&](const Track* other) {
               return other->name == radar.track.name &&
                      other->statistics.first_time < radar.track.statistics.last_time &&
                      radar.track.statistics.first_time < other->statistics.last_time;
             });
    };
    if (std::any_of(input.radars.begin(), input.radars.end(), overlaps)) {
      inputs_ += " --drive";
      loose_.clear();
    }
    inputs_ += ' ' + shell_quoted(input.text);
    for (const FoundRadar& radar : input.radars) {
      if (is_loose(radar, input)) loose_.push_back(&radar.track);
      names_.insert(radar.track.name);
      if (radar.likelier_axes) options_.radars[radar.track.name].axes = radar.likelier_axes;
    }
  }

  void add(const Aid& aid, const std::string& input) {
    aids_ += fmt::format(" {} {}", aid.option, shell_quoted(input + aid.topic));
    if (aid.frame != nullptr) frame_ = aid.frame;
  }

  const ReadOptions& options() const { return options_; }

  std::string text() const {
    if (names_.empty()) return fmt::format("  radarcal calibrate RADARS...{}\n", aids_);
    require_known_radars(options_, names_);
    std::string arguments = inputs_ + aids_ + as_arguments(options_.all, {});
    arguments += as_arguments(options_.yaw_rate, "yaw-rate") +
                 as_arguments(options_.poses, "poses") + as_arguments(options_.imu, "imu");
    if (options_.start) arguments += fmt::format(" --start {}", *options_.start);
    if (options_.end) arguments += fmt::format(" --end {}", *options_.end);
    for (const auto& [radar, own] : options_.radars) arguments += as_arguments(own, radar);
    // One radar has no other to be placed against, but it has an aid or the direction of travel.
    if (names_.size() == 1) arguments += " --frame " + frame_;
    return fmt::format("  radarcal calibrate{} --output result.json --report report.html\n",
                       arguments);
  }

 private:
  ReadOptions options_;
  std::string inputs_;
  std::string aids_;
  std::string frame_ = "vehicle";
  std::set<std::string> names_;
  std::vector<const Track*> loose_;
};

}  // namespace

std::string inspect(const std::vector<std::string>& inputs, const ReadOptions& options) {
  return inspect(inputs, options, {});
}

std::string inspect(const std::vector<std::string>& inputs, const ReadOptions& options,
                    const ColumnTables& tables, ReadOptions* suggested) {
  validate(options);
  if (inputs.empty()) throw InputError("no input is given; name a file, bag or folder");
  Progress progress(options.progress);
  const DriveStarts unknown;
  std::vector<FoundInput> found = read_tracks(inputs, tables, options, progress, &unknown);
  unify_names(options, found);
  progress.finish();
  std::string text;
  NextCommand next(options);
  for (const FoundInput& input : found) {
    text += input.text + '\n';
    if (input.nothing_to_read) {
      const std::optional<Source> source = source_of(parse_input(input.text, tables));
      const BagContents bag = source ? describe_bag(*source, options) : BagContents();
      const std::optional<Aid> aid = source ? find_aid(*source, bag, options) : std::nullopt;
      if (!aid && bag.description.empty()) throw InputError(*input.nothing_to_read);
      if (!bag.description.empty()) text += fmt::format("  note: {}\n", *input.nothing_to_read);
      text += (aid ? aid->description : "") + bag.description;
      if (aid) next.add(*aid, input.text);
    } else {
      for (const FoundRadar& radar : input.radars) text += describe_radar(radar, input);
      text += describe_findings(input.findings) +
              describe_bag(input.radars.front().source, options).description;
      next.add(input);
    }
    text += '\n';
  }
  if (suggested != nullptr) *suggested = next.options();
  return text + "Next:\n" + next.text();
}

}  // namespace radarcal::io
