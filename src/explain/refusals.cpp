#include "explain/refusals.hpp"

#include <algorithm>
#include <cmath>

#include "support/text.hpp"
#include "sync/clock_search.hpp"

namespace radarcal {
namespace {

constexpr std::size_t kMostDrives = 1000;

void check_size(const Recording& recording, const std::vector<std::string>& names, Frame frame) {
  if (names.empty()) throw InputError("the recording holds no radar");
  if (names.size() == 1 && frame == Frame::reference) {
    throw InputError("there is only one radar, '" + names.front() +
                     "'; give a second one, or pass --frame vehicle to place it on the vehicle, or "
                     "--frame lidar, poses or imu with that sensor's data");
  }
  if (names.size() > kMostRadars || recording.drives.size() > kMostDrives) {
    throw InputError("one calibration takes at most " + std::to_string(kMostRadars) +
                     " radars and " + std::to_string(kMostDrives) + " drives; give fewer");
  }
}

void check_aid(const Recording& recording, Frame frame) {
  const auto has_lidar = [](const Drive& drive) { return drive.lidar != nullptr; };
  const auto has_poses = [](const Drive& drive) { return !drive.lidar && !drive.poses.empty(); };
  if (std::ranges::any_of(recording.drives, has_lidar)) {
    if (std::ranges::any_of(recording.drives, has_poses))
      throw InputError("all drives must follow one sensor; give --poses or --lidar, not both");
    if (frame == Frame::poses)
      throw InputError("--frame poses needs --poses; for the frame of --lidar, pass --frame lidar");
  } else if (frame == Frame::lidar) {
    throw InputError("--frame lidar needs the lidar's clouds; pass --lidar");
  }
  const auto lacks = [&](const Drive& drive) {
    return frame == Frame::imu ? drive.imu.empty() : frame == Frame::poses && drive.poses.empty();
  };
  if (!std::ranges::all_of(recording.drives, lacks)) return;
  throw InputError(frame == Frame::imu
                       ? "--frame imu needs the IMU's samples; pass --imu"
                       : "--frame poses needs that sensor's trajectory; pass --poses");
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
  if (options.paper && options.frame != Frame::reference) {
    throw InputError("the paper's method has only the reference's frame; drop --paper or --frame");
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
      return &other != &span && other.first <= span.last + kFarthestClock / 2 &&
             span.first <= other.last + kFarthestClock / 2;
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

void check_priors(const Priors& priors) {
  std::vector<std::optional<double>> all = {
      priors.gyro_scale,    priors.nominal_position, priors.turning_scale, priors.turning_bias,
      priors.turning_drift, priors.attitude_lag,     priors.cross_axis};
  const auto add = [&](const ErrorPriors& one) {
    all.insert(all.end(), {one.doppler_bias, one.doppler_scale, one.doppler_lag, one.azimuth_scale,
                           one.azimuth_curve, one.target_height, one.tilt, one.tracker_lever});
  };
  add(priors.all);
  for (const auto& [name, own] : priors.radars) add(own);
  for (const std::optional<double>& sigma : all) {
    if (!sigma || (std::isfinite(*sigma) && *sigma >= 0)) continue;
    throw InputError("a --prior is a standard deviation, so it must be zero or more");
  }
}

void check_names(const std::vector<std::string>& names, const CalibrateOptions& options) {
  const auto require = [&](const std::string& name, const std::string& option) {
    if (std::ranges::count(names, name) > 0) return;
    throw InputError(option + " names '" + name + "', but the radars are " + listed(names));
  };
  if (!options.reference.empty()) require(options.reference, "--reference");
  for (const auto& [name, offset] : options.time_offsets) require(name, "--time-offset");
  for (const auto& [name, priors] : options.priors.radars) require(name, "--prior");
  if (options.baseline) {
    require(options.baseline->from, "--baseline");
    require(options.baseline->to, "--baseline");
  }
  if (options.centre_between) {
    require(options.centre_between->first, "--centre-between");
    require(options.centre_between->second, "--centre-between");
  }
}

}  // namespace

void validate(const Recording& recording, const std::vector<std::string>& names,
              const CalibrateOptions& options) {
  for (const Drive& drive : recording.drives) {
    for (const Track& track : drive.radars) {
      if (std::ranges::count(drive.radars, track.name, &Track::name) == 1) continue;
      throw InputError("two radars of one drive are both named '" + track.name +
                       "'; give each a name of its own");
    }
  }
  check_size(recording, names, options.frame);
  check_options(options);
  check_aid(recording, options.frame);
  check_priors(options.priors);
  check_names(names, options);
  for (const Drive& drive : recording.drives) check_overlap(drive, options);
}

void refuse_distant_aiding(const DriveSignals& drive) {
  if (drive.of(kYawRate).empty()) return;
  const double first = drive.of(kYawRate).samples().front().time;
  const double last = drive.of(kYawRate).samples().back().time;
  bool any_radar = false;
  for (std::size_t radar = 0; radar < drive.velocities.size(); ++radar) {
    const std::vector<Sample>& samples = drive.velocities[radar].samples();
    if (samples.empty()) continue;
    if (samples.front().time <= last + kFarthestClock / 2 &&
        first <= samples.back().time + kFarthestClock / 2)
      return;
    any_radar = true;
  }
  if (!any_radar) return;
  throw InputError("the yaw rate does not overlap in time with the radars: their clocks start " +
                   duration_in_words(std::abs(first)) +
                   " apart. Give the one of this drive, stamped on the radars' clock");
}

}  // namespace radarcal
