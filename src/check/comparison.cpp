#include "check/comparison.hpp"

#include <algorithm>
#include <cmath>

#include "assess/posterior.hpp"
#include "check/changes.hpp"
#include "check/reframe.hpp"

namespace radarcal {
namespace {

/// Half-widths of a 95% interval that make a change certain. For a normal error these are one false
/// alarm in 160 tests, and one in 11,000; the tolerance comes on top.
constexpr double kCertain = 1.4;
constexpr double kVeryCertain = 2;

/// What one number shows.
enum class Showing {
  holds,
  moved,
  suspect,   ///< beyond the tolerance, but not certain
  untested,  ///< its interval is wider than the tolerance, or there is none
};

Showing judge(const Quantity& change, double tolerance, double least_move, double half_widths) {
  if (!change) return Showing::untested;
  const double size = std::abs(change->value);
  const double width = half_width(*change);
  if (size > std::max({tolerance, least_move + width / 2, half_widths * width}))
    return Showing::moved;
  if (width > tolerance) return Showing::untested;
  return size <= tolerance ? Showing::holds : Showing::suspect;
}

class Judge {
 public:
  Judge(const Tolerance& tolerance, Margin margin)
      : tolerance_(tolerance), is_alarm_(margin == Margin::alarm) {}

  Showing angle(const Quantity& change) const {
    return judge(change, tolerance_.yaw, 0, is_alarm_ ? kVeryCertain : kCertain);
  }

  /// Positions rest on a few turns, so their errors have the heavier tails.
  Showing length(const Quantity& change) const {
    return judge(change, tolerance_.position, (is_alarm_ ? 2 : 1) * tolerance_.position,
                 kVeryCertain);
  }

 private:
  Tolerance tolerance_;
  bool is_alarm_;
};

/// The move seen from above, which may be beyond the tolerance where neither of its parts is.
Quantity distance(const Quantity& x, const Quantity& y) {
  if (!x || !y) return {};
  return around(std::hypot(x->value, y->value), std::max(half_width(*x), half_width(*y)));
}

bool is_sharp(const Quantity& change, double tolerance) {
  return change && half_width(*change) <= tolerance;
}

bool tests_position(const MountChange& change, Basis basis, double tolerance) {
  const bool x = is_sharp(change.radar.x_change, tolerance);
  const bool y = is_sharp(change.radar.y_change, tolerance);
  const bool z = is_sharp(change.radar.z_change, tolerance);
  // In a sensor's frame, any axis may be the vertical one.
  return (x && y) || (basis == Basis::sensor && z && (x || y)) ||
         (is_sharp(change.along_travel, tolerance) && is_sharp(change.across_travel, tolerance));
}

RadarCheck verdict_on(const MountChange& change, Basis basis, const Tolerance& tolerance,
                      Margin margin, std::vector<CheckIssue>& issues) {
  const Judge judge(tolerance, margin);
  RadarCheck radar = change.radar;
  radar.position_tested = tests_position(change, basis, tolerance.position);
  const auto note = [&](CheckCode code, const Quantity& amount = {}) {
    issues.push_back({code, radar.name, amount.value_or(Estimate{}).value});
  };
  const Showing yaw = judge.angle(radar.yaw_change);
  const Showing roll = judge.angle(radar.roll_change);
  const Showing pitch = judge.angle(radar.pitch_change);
  std::vector<Showing> showings = {yaw, roll, pitch,
                                   judge.length(distance(radar.x_change, radar.y_change))};
  for (const Quantity& shift : {radar.x_change, radar.y_change, radar.z_change}) {
    showings.push_back(judge.length(shift));
  }
  const auto any = [&](Showing showing) { return std::ranges::count(showings, showing) > 0; };
  // RadarCheck has no fields for these, so where they alone decide the verdict, the advice states
  // them.
  const auto consult = [&](Showing showing, CheckCode code, const Quantity& amount) {
    if (showing == Showing::moved && !any(Showing::moved)) note(code, amount);
    showings.push_back(showing);
  };
  if (!is_sharp(radar.x_change, tolerance.position) ||
      !is_sharp(radar.y_change, tolerance.position)) {
    consult(judge.length(change.across_travel), CheckCode::moved_sideways, change.across_travel);
    consult(judge.length(change.along_travel), CheckCode::moved_along, change.along_travel);
  }
  const bool tilt_untested = roll == Showing::untested || pitch == Showing::untested;
  if (tilt_untested) {
    consult(judge.angle(change.travel_elevation), CheckCode::tilted, change.travel_elevation);
  }

  radar.verdict = Verdict::unknown;
  if (any(Showing::moved)) {
    radar.verdict = Verdict::moved;
  } else if (yaw == Showing::untested) {
    note(CheckCode::yaw_untested);
  } else if (any(Showing::suspect)) {
    note(CheckCode::suspect);
  } else {
    if (!radar.position_tested) note(CheckCode::position_untested);
    if (tilt_untested && change.has_elevation) note(CheckCode::tilt_untested);
    if (radar.position_tested || !tolerance.require_position) radar.verdict = Verdict::holds;
  }
  return radar;
}

}  // namespace

Comparison compare_calibrations(const Calibration& stored, const Calibration& fresh,
                                const Tolerance& tolerance, Margin margin) {
  const Changes changes = changes_between(stored, fresh);
  Comparison comparison;
  std::vector<RadarCheck>& radars = comparison.radars;
  for (const MountChange& change : changes.radars) {
    radars.push_back(verdict_on(change, changes.basis, tolerance, margin, comparison.issues));
  }
  const auto compared =
      std::ranges::count_if(radars, [](const auto& one) { return one.yaw_change.has_value(); });
  const auto moved = std::ranges::count(radars, Verdict::moved, &RadarCheck::verdict);
  if (moved > 0 && changes.basis == Basis::sensor && moved == compared) {
    comparison.issues.push_back({CheckCode::sensor_may_have_moved});
  } else if (moved > 0 && changes.basis == Basis::rig && compared == 2) {
    comparison.issues.push_back({CheckCode::reference_may_have_moved, fresh.reference});
  }
  // The monitor has no other sensor, and only asks whether an alarm may end.
  if (is_of_a_sensor(stored) && changes.basis != Basis::sensor && !is_drawing(fresh) &&
      margin != Margin::alarm) {
    comparison.issues.push_back({stored.frame == Frame::imu     ? CheckCode::imu_absent
                                 : stored.frame == Frame::lidar ? CheckCode::lidar_absent
                                                                : CheckCode::poses_absent});
    for (RadarCheck& radar : radars) {
      if (radar.verdict == Verdict::holds) radar.verdict = Verdict::unknown;
    }
  }
  return comparison;
}

RadarCheck compare_rigs(const Calibration& stored, const Calibration& fresh,
                        const Tolerance& tolerance) {
  const Judge judge(tolerance, Margin::one_check);
  RadarCheck rig = shared_change(stored, fresh);
  rig.position_tested = tests_position(
      {rig}, is_of_a_sensor(stored) ? Basis::sensor : Basis::vehicle, tolerance.position);
  const Showing yaw = judge.angle(rig.yaw_change);
  bool has_moved = yaw == Showing::moved;
  bool holds = yaw == Showing::holds;
  for (const Quantity& shift :
       {rig.x_change, rig.y_change, rig.z_change, distance(rig.x_change, rig.y_change)}) {
    const Showing showing = judge.length(shift);
    has_moved = has_moved || showing == Showing::moved;
    // The axle's place is seldom known to the tolerance, but may still be known to be beyond it.
    const bool is_beyond =
        shift && std::abs(shift->value) > tolerance.position + half_width(*shift);
    holds = holds && showing != Showing::suspect && !is_beyond;
  }
  rig.verdict = has_moved ? Verdict::moved : holds ? Verdict::holds : Verdict::unknown;
  return rig;
}

Check concluded(Comparison comparison, const Tolerance& tolerance, Calibration fresh,
                Against against) {
  Check check{.verdict = Verdict::holds,
              .radars = std::move(comparison.radars),
              .tolerance = tolerance,
              .calibration = std::move(fresh),
              .rig = std::move(comparison.rig)};
  for (const Verdict worse : {Verdict::unknown, Verdict::missing, Verdict::moved}) {
    if (std::ranges::count(check.radars, worse, &RadarCheck::verdict) > 0 ||
        rig_decides(check, worse)) {
      check.verdict = worse;
    }
  }
  check.advice = advice_on(check, comparison.issues, against);
  HistoryEntry& entry = check.history.emplace_back(HistoryEntry{
      {}, std::nullopt, check.verdict, check.radars, check.rig, check.calibration.drives});
  for (const DriveCalibration& drive : entry.drives) {
    entry.inputs.insert(entry.inputs.end(), drive.inputs.begin(), drive.inputs.end());
    if (!entry.start_time || (drive.start_time && drive.start_time < entry.start_time))
      entry.start_time = drive.start_time;
  }
  return check;
}

}  // namespace radarcal
