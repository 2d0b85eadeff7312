#include "pipeline/job.hpp"

#include <algorithm>
#include <cmath>

#include "recording/mounts.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"

namespace radarcal {
namespace {

constexpr std::size_t kMostRadars = 64;
constexpr std::size_t kMostDrives = 200;

std::vector<std::string> radar_names(const Recording& recording) {
  std::vector<std::string> names;
  for (const Drive& drive : recording.drives) {
    for (const Track& track : drive.radars) {
      if (std::ranges::count(drive.radars, track.name, &Track::name) > 1) {
        throw InputError("two radars of one drive are both named '" + track.name +
                         "'; give each a name of its own");
      }
      if (std::ranges::find(names, track.name) == names.end()) names.push_back(track.name);
    }
  }
  return names;
}

void check_size(const Recording& recording, const std::vector<std::string>& names, Frame frame) {
  if (names.empty()) throw InputError("the recording holds no radar");
  if (names.size() == 1 && frame == Frame::reference) {
    throw InputError("there is only one radar, '" + names.front() +
                     "'; give a second one, or pass --frame vehicle to place it on the vehicle");
  }
  if (names.size() > kMostRadars || recording.drives.size() > kMostDrives) {
    throw InputError("one calibration takes at most " + std::to_string(kMostRadars) +
                     " radars and " + std::to_string(kMostDrives) + " drives; give fewer");
  }
}

void check_options(const CalibrateOptions& options) {
  const Limits& limits = options.limits;
  if (!(limits.yaw > 0 && limits.axis > 0 && limits.position > 0 && limits.time_offset > 0)) {
    throw InputError("every limit must be above zero");
  }
  if (const auto& baseline = options.baseline) {
    if (!(baseline->length > 0) || !std::isfinite(baseline->length) ||
        baseline->from == baseline->to) {
      throw InputError("--baseline needs two different radars and a length above zero");
    }
  }
  for (const auto& [name, offset] : options.time_offsets) {
    if (!std::isfinite(offset)) throw InputError("--time-offset of '" + name + "' is not a number");
  }
  if (options.paper && options.frame == Frame::vehicle) {
    throw InputError("the paper's method has no vehicle frame; drop --paper or --frame vehicle");
  }
}

std::string duration_in_words(double seconds) {
  if (seconds >= 2 * 86400) return decimal(seconds / 86400, 0) + " days";
  if (seconds >= 3000) return decimal(seconds / 3600, 1) + " hours";
  return decimal(seconds, 1) + " s";
}

void check_overlap(const Drive& drive, const CalibrateOptions& options) {
  struct Span {
    const Track* track;
    double first;
    double last;
  };
  std::vector<Span> spans;
  for (const Track& track : drive.radars) {
    if (track.velocities.empty()) continue;
    const auto given = options.time_offsets.find(track.name);
    const double offset = given == options.time_offsets.end() ? 0 : given->second;
    const auto [first, last] = std::ranges::minmax(track.velocities, {}, &EgoVelocity::time);
    const bool has_scans = track.statistics.scans > 0;
    spans.push_back({&track, (has_scans ? track.statistics.first_time : first.time) + offset,
                     (has_scans ? track.statistics.last_time : last.time) + offset});
  }
  for (std::size_t i = spans.size(); i-- > 0 && spans.size() > 1;) {
    const Span& span = spans[i];
    const auto overlaps = [&](const Span& other) {
      return &other != &span && other.first <= span.last + 1 && span.first <= other.last + 1;
    };
    if (std::ranges::any_of(spans, overlaps)) continue;
    const Span& other = spans[i == 0 ? 1 : 0];
    const double apart = other.first - span.first;
    throw InputError(
        "the recordings of '" + span.track->name + "' and '" + other.track->name +
        "' do not overlap in time: their clocks start " + duration_in_words(std::abs(apart)) +
        " apart. If they are one drive on different clocks, pass --time-offset " +
        span.track->name + "=SECONDS (their first stamps differ by " + decimal(apart, 3) +
        "); if they are different drives, separate them with --drive");
  }
}

void check_aiding_overlap(const DriveSignals& drive) {
  if (drive.gyro.empty()) return;
  const double first = drive.gyro.samples().front().time;
  const double last = drive.gyro.samples().back().time;
  bool any_radar = false;
  for (std::size_t radar = 0; radar < drive.velocities.size(); ++radar) {
    const std::vector<Sample>& samples = drive.velocities[radar].samples();
    if (samples.empty()) continue;
    if (samples.front().time <= last + 1 && first <= samples.back().time + 1) return;
    any_radar = true;
  }
  if (!any_radar) return;
  throw InputError(
      "the yaw rate or the poses do not overlap in time with the radars: their clocks start " +
      duration_in_words(std::abs(first)) +
      " apart. Give the ones of this drive, stamped on the radars' clock");
}

}  // namespace

Job::Job(const Recording& recording, const CalibrateOptions& given)
    : options(given),
      names(radar_names(recording)),
      nominal(names.size()),
      drives(recording.drives.size()),
      sign_confirmed(names.size()),
      mirror_confirmed(names.size()) {
  check_size(recording, names, options.frame);
  check_options(options);
  viewpoint.frame = options.frame;
  viewpoint.reference = options.reference.empty() ? 0 : index_of(options.reference, "--reference");
  for (const auto& [name, offset] : options.time_offsets) index_of(name, "--time-offset");
  if (options.baseline) {
    index_of(options.baseline->from, "--baseline");
    index_of(options.baseline->to, "--baseline");
  }
  if (options.centre_between) {
    viewpoint.centre_line = {{index_of(options.centre_between->first, "--centre-between"), 0},
                             {index_of(options.centre_between->second, "--centre-between"), 0}};
  }
  for (const Drive& drive : recording.drives) check_overlap(drive, options);
  parallel_for(drives.size(), options.threads, [&](std::size_t d) {
    drives[d] = make_signals(recording.drives[d], names, options.paper);
    check_aiding_overlap(drives[d]);
  });

  result.reference = names[viewpoint.reference];
  result.frame = options.frame;
  result.findings = recording.findings;
  for (std::size_t d = 0; d < drives.size(); ++d) {
    result.drives.push_back({recording.drives[d].inputs});
    if (!recording.drives[d].poses.empty() && drives[d].gyro.empty()) {
      result.findings.push_back(
          {"poses_unused", "", "The poses are too few or too far apart to give a yaw rate."});
    }
  }
  for (std::size_t radar = 0; radar < names.size(); ++radar) {
    RadarCalibration& entry = result.radars.emplace_back(RadarCalibration{names[radar]});
    Axes axes = Axes::x_forward;
    for (const DriveSignals& drive : drives) {
      const Track* track = drive.tracks[radar];
      if (track == nullptr) continue;
      if (entry.frame_id.empty()) entry.frame_id = track->frame_id;
      axes = track->options.axes;
    }
    auto mount = std::ranges::find(options.nominal, entry.name, &Mount::name);
    if (mount == options.nominal.end() && !entry.frame_id.empty()) {
      // ROS 1 frames may start with a slash.
      const std::string frame = entry.frame_id.substr(entry.frame_id.starts_with('/') ? 1 : 0);
      mount = std::ranges::find(options.nominal, frame, &Mount::name);
    }
    if (mount != options.nominal.end()) {
      entry.nominal = nominal[radar] = along_boresight(*mount, axes);
    } else if (!options.nominal.empty()) {
      result.findings.push_back({"no_nominal_mount", entry.name,
                                 "The nominal mounts have no entry for " + entry.name + "."});
    }
  }
}

std::size_t Job::index_of(const std::string& name, const std::string& option) const {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    throw InputError(option + " names '" + name + "', but the radars are " + listed(names));
  }
  return static_cast<std::size_t>(found - names.begin());
}

bool Job::in_use(std::size_t radar) const {
  return std::ranges::any_of(
      drives, [&](const DriveSignals& drive) { return !drive.velocities[radar].empty(); });
}

void Job::leave_out(std::size_t radar, const Finding& finding) {
  for (DriveSignals& drive : drives) drive.velocities[radar] = {};
  own_yaw_rate_allowed = true;  // that radar may be what spoilt it
  stop(finding);
}

void Job::stop(const Finding& finding) {
  stopped = true;
  result.findings.push_back(finding);
  result.advice.push_back(finding.message);
}

}  // namespace radarcal
