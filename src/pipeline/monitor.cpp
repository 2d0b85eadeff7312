#include "radarcal/monitor.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>

#include "pipeline/comparison.hpp"
#include "pipeline/live_track.hpp"
#include "pipeline/outcome.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr double kAlarmWindow = 30;  // s of driving: a knock soon fills it, and a yaw is sure in it
constexpr double kStale = 0.3;       // s behind the newest scan: such a radar is not waited for
constexpr std::size_t kMostRadars = 64;

using Snapshots = std::vector<LiveTrack::Snapshot>;

// A radar that has fallen silent is kept, without data, so that the result names it.
Recording recording_of(const Snapshots& snapshots, double seconds) {
  double from = -HUGE_VAL;
  double newest = -HUGE_VAL;
  for (const LiveTrack::Snapshot& snapshot : snapshots) {
    if (snapshot.entries.empty() || snapshot.entries.back().velocity.time <= newest) continue;
    newest = snapshot.entries.back().velocity.time;
    from = snapshot.start_of_last(seconds);
  }
  Recording recording{{Drive{}}};
  for (const LiveTrack::Snapshot& snapshot : snapshots) {
    const bool is_full = !snapshot.entries.empty() && snapshot.entries.back().driven > seconds;
    const bool is_silent =
        !snapshot.entries.empty() && snapshot.entries.back().velocity.time < from;
    recording.drives[0].radars.push_back(snapshot.track(is_full || is_silent ? from : -HUGE_VAL));
  }
  return recording;
}

// A monitor runs thousands of checks a day, so it asks for more than one check does.
bool is_certain(const RadarCheck& radar, const Tolerance& tolerance) {
  const auto beyond = [](const Quantity& change, double limit) {
    return change && std::abs(change->value) > std::max(limit, limit / 2 + half_width(*change)) &&
           std::abs(change->value) > 2 * half_width(*change);
  };
  return radar.verdict == Verdict::moved && (beyond(radar.yaw_change, tolerance.yaw) ||
                                             beyond(radar.x_change, 2 * tolerance.position) ||
                                             beyond(radar.y_change, 2 * tolerance.position));
}

// rad: the widest interval of a yaw; infinite for a calibration that is not whole.
double yaw_doubt(const Calibration& calibration) {
  double widest = calibration.status == Status::ok ? 0 : HUGE_VAL;
  for (const RadarCalibration& radar : calibration.radars) {
    widest = std::max(widest, radar.yaw ? half_width(*radar.yaw) : HUGE_VAL);
  }
  return widest;
}

std::optional<Rig> rig_of(const Calibration& stored) {
  Rig rig;
  // With the vehicle's fields at zero, this viewpoint is the frame that the mounts are given in.
  rig.viewpoint.frame = Frame::vehicle;
  for (std::size_t k = 0; k < stored.radars.size(); ++k) {
    const RadarCalibration& radar = stored.radars[k];
    rig.names.push_back(radar.name);
    rig.placed.push_back(radar.yaw && radar.x && radar.y);
    if (!radar.yaw || !radar.x || !radar.y) continue;
    rig.parameters.set(kYaw, Block::radar(k), radar.yaw->value);
    rig.parameters.set(kSpeedFactor, Block::radar(k),
                       radar.speed_factor.value_or(Estimate{1}).value);
    set_radar_position(rig.parameters, k, {radar.x->value, radar.y->value});
  }
  return std::ranges::count(rig.placed, true) >= 2 ? std::optional(rig) : std::nullopt;
}

// A scan's covariance knows nothing of the errors that drift.
Series recent_series(const LiveTrack& track, double origin) {
  constexpr double kDriftShare = 0.003;
  constexpr double kUnknownSigma = 0.05;  // m/s
  std::vector<Sample> samples;
  for (const EgoVelocity& one : track.newest()) {
    if (!samples.empty() && one.time - origin <= samples.back().time) continue;
    Sample& sample = samples.emplace_back(Sample{one.time - origin, {one.vx, one.vy, 0}});
    auto covariance = sample.covariance.topLeftCorner<2, 2>();
    covariance << one.cov_xx, one.cov_xy, one.cov_xy, one.cov_yy;
    if (!(one.cov_xx * one.cov_yy > square(one.cov_xy)))
      covariance = square(kUnknownSigma) * Matrix2::Identity();
    covariance.diagonal().array() += square(kDriftShare) * sample.value.squaredNorm();
  }
  return Series(std::move(samples));
}

}  // namespace

struct Monitor::Impl {
  explicit Impl(MonitorOptions given) : options(std::move(given)), watched(options.stored) {
    if (!(options.history >= kAlarmWindow && options.history <= 3600)) {
      throw InputError("the monitor's history must be between 30 and 3600 s");
    }
    if (!(options.tolerance.yaw > 0 && options.tolerance.position > 0)) {
      throw InputError("the monitor's tolerance must be above zero");
    }
    options.calibrate.threads = 1;
    options.calibrate.motion = false;
    options.calibrate.refine = options.refine;
    if (watched) rig = rig_of(*watched);
  }

  LiveTrack& track_of(const std::string& radar) {
    const auto found = std::ranges::find(tracks, radar, &LiveTrack::name);
    if (found != tracks.end()) return *found;
    if (tracks.size() == kMostRadars) {
      throw InputError("the monitor takes at most 64 radars, and '" + radar + "' is one more");
    }
    const auto own = options.radars.find(radar);
    return tracks.emplace_back(radar, own != options.radars.end() ? own->second : options.defaults,
                               options.history);
  }

  void calibrate_history(const Snapshots& snapshots, MonitorState& state);
  void update_alarms(const Snapshots& snapshots, double now);
  void adopt_if_surer(const Calibration& calibration);

  MonitorOptions options;
  std::mutex solving;  // guards the next two
  std::optional<Calibration> watched;
  std::vector<RadarCheck> alarms;
  mutable std::mutex data;  // guards the rest
  std::deque<LiveTrack> tracks;
  std::optional<Rig> rig;
};

void Monitor::Impl::calibrate_history(const Snapshots& snapshots, MonitorState& state) {
  CalibrateOptions chosen = options.calibrate;
  const auto is_heard = [&](const std::string& name) {
    return std::ranges::any_of(snapshots,
                               [&](const auto& one) { return one.empty_track.name == name; });
  };
  if (chosen.reference.empty() && options.stored && is_heard(options.stored->reference)) {
    chosen.reference = options.stored->reference;
  }
  try {
    const Recording recording = recording_of(snapshots, options.history);
    Outcome outcome = run(set_up(recording, chosen));
    state.calibration = std::move(outcome.calibration);
    state.enough_driven = state.calibration.status == Status::ok;
    if (!state.enough_driven) return;
    const std::scoped_lock lock(data);
    rig = std::move(outcome.rig);
  } catch (const InputError& error) {
    // On a running vehicle, a radar that an option names may simply not have spoken yet.
    for (const LiveTrack::Snapshot& one : snapshots)
      state.calibration.radars.push_back({one.empty_track.name});
    state.calibration.advice = {error.what()};
  }
}

void Monitor::Impl::update_alarms(const Snapshots& snapshots, double now) {
  if (!watched) return;
  CheckOptions check_options{options.tolerance, options.calibrate.time_offsets, false, 1};
  std::vector<RadarCheck> verdicts;
  try {
    verdicts = check(*watched, recording_of(snapshots, kAlarmWindow), check_options).radars;
  } catch (const InputError&) {
    return;  // the calibration's advice already says why
  }
  for (const RadarCheck& radar : verdicts) {
    const bool certain = is_certain(radar, options.tolerance);
    // An alarm stands until the radar is shown to hold again.
    if (!certain && radar.verdict != Verdict::holds) continue;
    const bool was_raised =
        std::erase_if(alarms, [&](const auto& old) { return old.name == radar.name; }) > 0;
    if (!certain) continue;
    alarms.push_back(radar);
    if (was_raised) continue;
    // What came before the knock is of another rig.
    const std::scoped_lock lock(data);
    for (LiveTrack& track : tracks) track.forget_before(now - kAlarmWindow / 2);
  }
  std::ranges::sort(alarms, {}, &RadarCheck::name);
}

// A history with a knock in it is less sure, not more, so a knock cannot creep in this way.
void Monitor::Impl::adopt_if_surer(const Calibration& calibration) {
  if (options.stored || !alarms.empty()) return;
  if (watched && calibration.radars.size() > watched->radars.size()) watched.reset();
  const double to_beat = watched ? 0.9 * yaw_doubt(*watched) : options.tolerance.yaw / 2;
  if (yaw_doubt(calibration) >= to_beat) return;
  const auto agrees = [&](const RadarCheck& radar) { return radar.verdict == Verdict::holds; };
  const Tolerance strict{options.tolerance.yaw * 0.7, options.tolerance.position};
  if (!watched || std::ranges::all_of(compare_calibrations(*watched, calibration, strict), agrees))
    watched = calibration;
}

Monitor::Monitor(const MonitorOptions& options) : impl_(std::make_unique<Impl>(options)) {}
Monitor::Monitor(Monitor&&) noexcept = default;
Monitor& Monitor::operator=(Monitor&&) noexcept = default;
Monitor::~Monitor() = default;

void Monitor::add(const std::string& radar, const Scan& scan) {
  const std::scoped_lock lock(impl_->data);
  impl_->track_of(radar).add(scan);
}

void Monitor::add(const std::string& radar, const EgoVelocity& velocity) {
  const std::scoped_lock lock(impl_->data);
  impl_->track_of(radar).add(velocity);
}

std::optional<Motion> Monitor::motion() const {
  const std::scoped_lock lock(impl_->data);
  if (!impl_->rig) return std::nullopt;
  const Rig& rig = *impl_->rig;
  DriveSignals signals{.clocks = rig.clocks};
  signals.velocities.resize(rig.names.size());
  for (const LiveTrack& track : impl_->tracks) {
    if (!track.newest().empty()) signals.origin = track.newest().back().time;
  }
  std::vector<double> ends;
  for (std::size_t k = 0; k < rig.names.size(); ++k) {
    const auto track = std::ranges::find(impl_->tracks, rig.names[k], &LiveTrack::name);
    if (!rig.placed[k] || track == impl_->tracks.end() || track->newest().empty()) continue;
    signals.velocities[k] = recent_series(*track, signals.origin);
    ends.push_back(rig.clocks.of_radar(k).time_of(signals.velocities[k].samples().back().time));
  }
  if (ends.size() < 2) return std::nullopt;
  std::erase_if(ends,
                [newest = std::ranges::max(ends)](double end) { return end < newest - kStale; });
  return motion_at(signals, rig, std::ranges::min(ends));
}

MonitorState Monitor::solve() {
  const std::scoped_lock solving(impl_->solving);
  MonitorState state;
  Snapshots snapshots;
  {
    const std::scoped_lock lock(impl_->data);
    std::optional<double> newest;
    for (const LiveTrack& track : impl_->tracks) {
      snapshots.push_back(track.snapshot());
      if (!track.newest().empty())
        newest = std::max(newest.value_or(-HUGE_VAL), track.newest().back().time);
    }
    state.time = newest.value_or(0);
  }
  // Which radar speaks first is chance, and must not choose the reference.
  std::ranges::sort(snapshots, {}, [](const auto& one) { return one.empty_track.name; });
  impl_->calibrate_history(snapshots, state);
  impl_->update_alarms(snapshots, state.time);
  impl_->adopt_if_surer(state.calibration);
  state.alarms = impl_->alarms;
  return state;
}

}  // namespace radarcal
