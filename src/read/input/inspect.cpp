#include <fmt/chrono.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <set>
#include <utility>

#include "read/input/drives.hpp"
#include "read/input/options.hpp"
#include "read/input/text.hpp"
#include "read/input/time_units.hpp"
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
  return fmt::format("{} ({:%Y-%m-%d %H:%M:%S} UTC)", span,
                     fmt::gmtime(static_cast<std::time_t>(first)));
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
  std::string text = "  nominal mounts\n";
  for (const Mount& mount : mounts) {
    text += fmt::format(
        "    {}: x {:.3f} m, y {:.3f} m, z {:.3f} m, yaw {:.2f}, pitch {:.2f}, roll {:.2f} deg\n",
        mount.name, mount.x, mount.y, mount.z, degrees(mount.yaw), degrees(mount.pitch),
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
};

std::optional<Aid> find_aid(const InputSpec& input, bool beside_radars,
                            const ReadOptions& options) {
  Progress unwatched({});
  for (const Content content : {Content::imu, Content::yaw_rate, Content::poses, Content::mounts}) {
    try {
      const Source source = find_source(input);
      // Nearly every bag has some transform, and whoever inspects one alone is after its radars.
      if (source.is_stream || (source.format == Format::ros_bag && !beside_radars)) break;
      // A bag beside the radars mostly serves for its gyro; its other topics are listed.
      if (source.format == Format::ros_bag && content == Content::imu) continue;
      const Collected read = collect(source, content, options, unwatched);
      const std::string notes = describe_findings(read.findings);
      if (content == Content::imu)
        return Aid{"--imu", "  IMU\n" + describe_samples(read.imu) + notes, "imu"};
      if (content == Content::yaw_rate)
        return Aid{"--yaw-rate", describe_yaw_rate(read.yaw_rate) + notes};
      if (content == Content::poses)
        return Aid{"--poses", "  poses\n" + describe_samples(read.poses) + notes, "poses"};
      return Aid{"--nominal", describe_mounts(read.mounts) + notes};
    } catch (const NothingToRead&) {
      continue;
    }
  }
  return std::nullopt;
}

/// The options that put the radars in the frame of another sensor of the same bag.
std::string describe_sensors(const Source& source) {
  std::string text;
  if (source.format != Format::ros_bag) return text;
  for (const auto& [content, name] : {std::pair{Content::poses, "poses"}, {Content::imu, "imu"}}) {
    for (const std::string& topic : aiding_topics(source.input.path, content)) {
      text += fmt::format("  for mounts in the frame of {0}, add: --{1} {2} --frame {1}\n",
                          printable(topic), name, shell_quoted(source.input.path + ':' + topic));
    }
  }
  return text;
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
    aids_ += fmt::format(" {} {}", aid.option, shell_quoted(input));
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
  const bool has_radars = std::any_of(
      found.begin(), found.end(), [](const FoundInput& input) { return !input.radars.empty(); });
  std::string text;
  NextCommand next(options);
  for (const FoundInput& input : found) {
    text += input.text + '\n';
    if (input.nothing_to_read) {
      const std::optional<Aid> aid = find_aid(parse_input(input.text, tables), has_radars, options);
      if (!aid) throw InputError(*input.nothing_to_read);
      text += aid->description + describe_sensors(find_source(parse_input(input.text, tables)));
      next.add(*aid, input.text);
    } else {
      for (const FoundRadar& radar : input.radars) text += describe_radar(radar, input);
      text += describe_findings(input.findings) + describe_sensors(input.radars.front().source);
      next.add(input);
    }
    text += '\n';
  }
  if (suggested != nullptr) *suggested = next.options();
  return text + "Next:\n" + next.text();
}

}  // namespace radarcal::io
