#include "radarcal/monitor.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <utility>

#include "check/guidance.hpp"
#include "check/live_aids.hpp"
#include "check/live_motion.hpp"
#include "check/live_track.hpp"
#include "check/recheck.hpp"
#include "explain/monitor.hpp"
#include "explain/refusals.hpp"
#include "pipeline/describe/outcome.hpp"

namespace radarcal {
namespace {

constexpr double kAlarmWindow = 30;  // s of driving: a knock soon fills it, and a yaw is sure in it

using Snapshots = std::vector<LiveTrack::Snapshot>;

// A radar that has fallen silent is kept, without data, so that the result names it.
Recording recording_of(const Snapshots& snapshots, Drive aids, double seconds) {
  double from = -HUGE_VAL;
  double newest = -HUGE_VAL;
  for (const LiveTrack::Snapshot& snapshot : snapshots) {
    if (snapshot.entries.empty() || snapshot.entries.back().velocity.time <= newest) continue;
    newest = snapshot.entries.back().velocity.time;
    from = snapshot.start_of_last(seconds);
  }
  const auto is_outside = [&](const auto& sample) {
    constexpr double kSlack = 2;  // s, for the offset between the clocks
    return sample.time < from - kSlack || sample.time > newest + kSlack;
  };
  std::erase_if(aids.yaw_rate, is_outside);
  std::erase_if(aids.poses, is_outside);
  std::erase_if(aids.imu, is_outside);
  Recording recording{{std::move(aids)}};
  for (const LiveTrack::Snapshot& snapshot : snapshots) {
    const bool is_full = !snapshot.entries.empty() && snapshot.entries.back().driven > seconds;
    const bool is_silent =
        !snapshot.entries.empty() && snapshot.entries.back().velocity.time < from;
    recording.drives[0].radars.push_back(snapshot.track(is_full || is_silent ? from : -HUGE_VAL));
  }
  return recording;
}

// An alarm stands until what raised it is shown to hold again.
bool ends(const RadarCheck& alarm, const RadarCheck& now, const Tolerance& tolerance) {
  const auto beyond = [](const Quantity& change, double limit) {
    return change && std::abs(change->value) > limit;
  };
  const bool has_shifted = beyond(alarm.x_change, 2 * tolerance.position) ||
                           beyond(alarm.y_change, 2 * tolerance.position);
  const auto is_back = [&](const Quantity& before, const Quantity& change) {
    return !beyond(before, tolerance.yaw + half_width(before.value_or(Estimate{}))) ||
           (change && std::abs(change->value) < std::abs(before.value_or(Estimate{}).value) / 2);
  };
  return now.verdict == Verdict::holds && (!has_shifted || now.position_tested) &&
         is_back(alarm.roll_change, now.roll_change) &&
         is_back(alarm.pitch_change, now.pitch_change);
}

// rad: the widest interval of a yaw; infinite for a calibration that is not whole.
double widest_yaw_interval(const Calibration& calibration) {
  double widest = calibration.status == Status::ok ? 0 : HUGE_VAL;
  for (const RadarCalibration& radar : calibration.radars) {
    widest = std::max(widest, radar.yaw        ? half_width(*radar.yaw)
                              : radar.rotation ? std::ranges::min(radar.rotation->half_widths)
                                               : HUGE_VAL);
  }
  return widest;
}

void raise_alarm(const LostRadar& radar, MonitorState& state) {
  if (std::ranges::count(state.alarms, radar.name, &RadarCheck::name) == 0)
    state.alarms.push_back({radar.name, Verdict::missing});
  std::ranges::sort(state.alarms, {}, &RadarCheck::name);
  Calibration& calibration = state.calibration;
  calibration.status = Status::undetermined;
  calibration.findings.push_back(finding_on(radar));
  calibration.advice.insert(calibration.advice.begin(), calibration.findings.back().message);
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
    options.calibrate.refine = options.refine;
    mounts = watched;
    if (watched) rig = stored_rig(*watched, options);
  }

  LiveTrack& track_of(const std::string& radar) {
    const auto found = std::ranges::find(tracks, radar, &LiveTrack::name);
    if (found != tracks.end()) return *found;
    if (tracks.size() == kMostRadars) {
      throw InputError("the monitor takes at most 64 radars, and '" + radar + "' is one more");
    }
    return tracks.emplace_back(radar, options_of(radar, options), options.history);
  }

  /// Those that have been heard, and those of the stored calibration.
  std::vector<std::string> expected_radars() const {
    std::vector<std::string> names;
    for (const LiveTrack& track : tracks) names.push_back(track.name());
    if (!options.stored || !options.expects_all_stored) return names;
    for (const RadarCalibration& radar : options.stored->radars) {
      if (std::ranges::count(names, radar.name) == 0) names.push_back(radar.name);
    }
    return names;
  }

  template <typename Stamped>
  void add_aid(LiveAid<Stamped>& aid, const Stamped& sample) {
    const std::scoped_lock lock(data);
    aid.add(sample, tracks);
    if (aids_gate.admits(sample.time)) watchdog.hear({}, sample.time);
  }

  /// Returns whether there is a fault that more driving does not remove.
  bool calibrate_history(const Snapshots& snapshots, const Drive& aids, MonitorState& state);
  void update_alarms(const Snapshots& snapshots, const Drive& aids, double now);
  void adopt_if_more_precise(const Calibration& calibration);
  void conclude(bool has_fault, bool has_driven, MonitorState& state);

  MonitorOptions options;
  std::mutex solving;  // guards the next three
  std::optional<Calibration> watched;
  std::vector<RadarCheck> alarms;
  std::optional<Calibration> reached;  // the newest good one, while it stands
  mutable std::mutex data;             // guards the rest
  std::deque<LiveTrack> tracks;
  LiveAid<YawRate> yaw_rate;
  LiveAid<Pose> poses;
  LiveAid<ImuSample> imu;
  StampGate aids_gate;
  Watchdog watchdog;
  std::optional<Rig> rig;
  std::optional<Calibration> mounts;
};

bool Monitor::Impl::calibrate_history(const Snapshots& snapshots, const Drive& aids,
                                      MonitorState& state) {
  CalibrateOptions chosen = options.calibrate;
  chosen.motion = !reached;  // it tells which way to turn
  const auto is_heard = [&](const std::string& name) {
    return std::ranges::any_of(snapshots,
                               [&](const auto& one) { return one.empty_track.name == name; });
  };
  if (chosen.reference.empty() && options.stored && is_heard(options.stored->reference)) {
    chosen.reference = options.stored->reference;
  }
  // A radar by itself has no frame but another sensor's.
  if (snapshots.size() == 1 && chosen.frame == Frame::reference) {
    if (!aids.imu.empty()) chosen.frame = Frame::imu;
    if (!aids.poses.empty()) chosen.frame = Frame::poses;
  }
  try {
    const Recording recording = recording_of(snapshots, aids, options.history);
    const Setup setup = set_up(recording, chosen);
    Outcome outcome = describe(setup, estimate_rig(setup), chosen.frame, setup.reference);
    state.calibration = std::move(outcome.calibration);
    if (state.calibration.status != Status::ok)
      return state.calibration.status != Status::ambiguous && !outcome.notes.faults.empty();
    state.calibration.motion.clear();
    const std::scoped_lock lock(data);
    rig = std::move(outcome.rig);
    mounts = state.calibration;
    return false;
  } catch (const InputError& error) {
    // On a running vehicle, a radar that an option names may simply have sent nothing yet.
    for (const LiveTrack::Snapshot& one : snapshots)
      state.calibration.radars.push_back({one.empty_track.name});
    state.calibration.advice = {error.what()};
    return true;
  }
}

void Monitor::Impl::conclude(bool has_fault, bool has_driven, MonitorState& state) {
  Calibration& calibration = state.calibration;
  if (has_fault || (reached && reached->radars.size() != calibration.radars.size()))
    reached.reset();
  if (calibration.status == Status::ok) reached = calibration;
  // A long straight road takes the turns out of the history, but moves no radar.
  if (reached) calibration = *reached;
  state.enough_driven = reached.has_value();
  state.precision = precision_of(calibration, options.calibrate.limits);
  if (!has_fault) state.next = next_manoeuvre(calibration, state.precision);
  if (!has_driven) state.next = Manoeuvre::drive_off;
  calibration.motion.clear();
  if (state.next != Manoeuvre::none)
    calibration.advice.insert(calibration.advice.begin(), advice_to_drive(state.next));
}

void Monitor::Impl::update_alarms(const Snapshots& snapshots, const Drive& aids, double now) {
  if (!watched) return;
  const CheckOptions check_options{.tolerance = {options.tolerance.yaw, options.tolerance.position},
                                   .time_offsets = options.calibrate.time_offsets,
                                   .threads = 1,
                                   .priors = options.calibrate.priors,
                                   .refine = options.refine};
  std::vector<RadarCheck> verdicts;
  try {
    verdicts =
        recheck(*watched, recording_of(snapshots, aids, kAlarmWindow), check_options, Margin::alarm)
            .comparison.radars;
  } catch (const InputError&) {
    return;  // the calibration's advice already says why
  }
  for (const RadarCheck& radar : verdicts) {
    const auto old = std::ranges::find(alarms, radar.name, &RadarCheck::name);
    if (old != alarms.end()) {
      if (radar.verdict == Verdict::moved) *old = radar;
      if (ends(*old, radar, options.tolerance)) alarms.erase(old);
      continue;
    }
    if (radar.verdict != Verdict::moved) continue;
    alarms.push_back(radar);
    // What came before the knock is of another rig.
    reached.reset();
    const std::scoped_lock lock(data);
    for (LiveTrack& track : tracks) track.forget_before(now - kAlarmWindow / 2);
  }
  std::ranges::sort(alarms, {}, &RadarCheck::name);
}

// Replaces the watched calibration by one with narrower intervals. A knock in the history widens
// them, so it is never adopted this way.
void Monitor::Impl::adopt_if_more_precise(const Calibration& calibration) {
  if (options.stored || !alarms.empty()) return;
  if (watched && calibration.radars.size() > watched->radars.size()) watched.reset();
  const double to_beat = watched ? 0.9 * widest_yaw_interval(*watched) : 2 * options.tolerance.yaw;
  if (widest_yaw_interval(calibration) >= to_beat) return;
  const Tolerance strict{options.tolerance.yaw * 0.7, options.tolerance.position};
  // Both intervals hold the radars' systematic errors, so the change is tested against its own
  // half-width too.
  const auto agrees = [&](const RadarCheck& radar) {
    return radar.verdict != Verdict::moved && radar.yaw_change &&
           std::abs(radar.yaw_change->value) <= std::max(strict.yaw, half_width(*radar.yaw_change));
  };
  if (!watched ||
      std::ranges::all_of(compare_calibrations(*watched, calibration, strict).radars, agrees)) {
    watched = calibration;
  }
}

Monitor::Monitor(const MonitorOptions& options) : impl_(std::make_unique<Impl>(options)) {}
Monitor::Monitor(Monitor&&) noexcept = default;
Monitor& Monitor::operator=(Monitor&&) noexcept = default;
Monitor::~Monitor() = default;

void Monitor::add(const std::string& radar, const Scan& scan) {
  const std::scoped_lock lock(impl_->data);
  impl_->track_of(radar).add(scan, impl_->watchdog);
}

void Monitor::add(const std::string& radar, const EgoVelocity& velocity) {
  const std::scoped_lock lock(impl_->data);
  impl_->track_of(radar).add(velocity, impl_->watchdog);
}

void Monitor::add(const Pose& pose) { impl_->add_aid(impl_->poses, pose); }
void Monitor::add(const ImuSample& sample) { impl_->add_aid(impl_->imu, sample); }
void Monitor::add(const YawRate& yaw_rate) { impl_->add_aid(impl_->yaw_rate, yaw_rate); }

std::optional<Calibration> Monitor::mounts() const {
  const std::scoped_lock lock(impl_->data);
  return impl_->mounts;
}

std::optional<Motion> Monitor::motion() const {
  const std::scoped_lock lock(impl_->data);
  if (!impl_->rig) return std::nullopt;
  return newest_motion(*impl_->rig, impl_->tracks);
}

MonitorState Monitor::solve() {
  const std::scoped_lock solving(impl_->solving);
  MonitorState state;
  Snapshots snapshots;
  Drive aids;
  std::vector<LostRadar> lost;
  {
    const std::scoped_lock lock(impl_->data);
    std::optional<double> newest;
    for (const LiveTrack& track : impl_->tracks) {
      snapshots.push_back(track.snapshot());
      if (!track.newest().empty())
        newest = std::max(newest.value_or(-HUGE_VAL), track.newest().back().time);
    }
    state.time = newest.value_or(0);
    aids = {.yaw_rate = impl_->yaw_rate.snapshot(),
            .poses = impl_->poses.snapshot(),
            .imu = impl_->imu.snapshot()};
    lost = impl_->watchdog.lost(impl_->expected_radars());
  }
  // Which radar sends first is chance, and must not choose the reference.
  std::ranges::sort(snapshots, {}, [](const auto& one) { return one.empty_track.name; });
  const bool has_fault = impl_->calibrate_history(snapshots, aids, state);
  impl_->update_alarms(snapshots, aids, state.time);
  impl_->adopt_if_more_precise(state.calibration);
  state.alarms = impl_->alarms;
  for (const LostRadar& radar : lost) raise_alarm(radar, state);
  impl_->conclude(
      has_fault || !lost.empty(),
      std::ranges::any_of(snapshots, [](const auto& one) { return !one.entries.empty(); }), state);
  return state;
}

}  // namespace radarcal
