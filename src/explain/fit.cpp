// What the fit shows of a radar, of a gyro or the wheels, or of the drive.
#include <cmath>

#include "assess/nominal.hpp"
#include "explain/explain.hpp"
#include "support/angles.hpp"
#include "support/text.hpp"

namespace radarcal {
namespace {

Finding far_from_nominal(const std::string& name, const Departure& departure) {
  std::vector<std::string> parts;
  if (departure.yaw) parts.push_back(decimal(degrees(*departure.yaw), 1) + "° in yaw");
  if (departure.x) parts.push_back(decimal(*departure.x, 2) + " m in x");
  if (departure.y) parts.push_back(decimal(*departure.y, 2) + " m in y");
  return {"far_from_nominal", name,
          name + " is far from its nominal mount: " + listed(parts) +
              ". Check the mount, the names and the nominal file."};
}

Finding uneven_clock(const std::string& name, std::size_t drive, const Calibration& calibration) {
  const std::vector<ClockSpan>& spans = calibration.drives[drive].clocks.at(name);
  std::vector<std::string> parts;
  for (std::size_t i = 1; i < spans.size(); ++i) {
    const Quantity& before = spans[i - 1].offset;
    const Quantity& after = spans[i].offset;
    const double drifted =
        spans[i].drift.value_or(Estimate{}).value * (spans[i].from - spans[i - 1].from);
    const std::string size =
        before && after ? "by " + decimal(before->value + drifted - after->value, 3) + " s " : "";
    parts.push_back("jumps " + size + "about " + decimal(spans[i].from, 0) + " s into drive " +
                    std::to_string(drive + 1));
  }
  if (const Quantity& drift = spans.front().drift) {
    parts.push_back((drift->value > 0 ? "loses " : "gains ") +
                    decimal(std::abs(drift->value) * 6e4, 1) + " ms a minute");
  }
  return {spans.size() > 1 ? "clock_jump" : "clock_drift", name,
          "Against the other sensors, the clock of " + name + " " + listed(parts) +
              ". This was allowed for, and the drive's clocks have its offsets. Check how it is "
              "synchronised."};
}

Finding about_radar(const FitIssue& issue, std::size_t radar, const Context& context,
                    const Calibration& calibration) {
  const Track& track = *context.tracks[radar];
  const std::string& name = track.name;
  const std::string others = issue.other ? context.names[*issue.other] : "the other radars";
  const std::vector<Cure> mirror = {other_azimuth_sign(track)};
  const std::string unmirror = flags_of(mirror) + ", or " + flags_of({{"upside-down", name}});
  switch (issue.code) {
    case FitCode::mirrored_by_targets:
      return {"azimuth_mirrored", name,
              name +
                  " sees every turn the other way round from the other radars, so its azimuth is "
                  "mirrored. Pass " +
                  unmirror + ".",
              mirror};
    case FitCode::half_are_mirrored:
      return {"azimuth_mirrored", name,
              "The radars disagree on which way the platform turns, so half of them are mirrored, "
              "and the data cannot tell which. If " +
                  name + " is, pass " + unmirror + "."};
    case FitCode::mirrored_by_velocities:
      return {"azimuth_mirrored", name,
              name + " agrees with the yaw rate and with " + others +
                  " only when it is mirrored. Pass " + unmirror + ".",
              mirror};
    case FitCode::upside_down:
      return {"upside_down", name,
              name +
                  " sees every turn the other way round, so it is upside down, and its rotation "
                  "says so. If it is not, its azimuth is mirrored: pass " +
                  flags_of(mirror) + "."};
    case FitCode::not_rigid:
      return {"targets_contradict", name,
              "The landmarks of " + name +
                  " line up with the others' at a place that its Doppler rules out. It may be "
                  "beyond a hinge, as on a loader or a trailer: calibrate each rigid part by "
                  "itself. Otherwise check its frame, its ranges and its stamps."};
    case FitCode::hinged:
      return {"hinged", name,
              name + " turns about " + decimal(std::abs(issue.amount), 1) +
                  (issue.amount > 0 ? " s later than " : " s earlier than ") + others +
                  ", so there is a hinge between them, as on a trailer or a loader. Calibrate each "
                  "rigid part by itself."};
    case FitCode::way_up_unknown:
      return {"way_up_unknown", name,
              name +
                  " lies on its side, and its velocities fit just as well when it is rolled over. "
                  "Give its rough mount (--nominal), or its detections."};
    case FitCode::faster_by_a_unit: {
      const std::string unit = issue.amount == kMilePerHour ? "mph" : "km/h";
      const std::vector<Cure> cure = {speed_unit(track, unit)};
      return {"doppler_unit", name,
              "The speeds of " + name + " are " + decimal(1 / issue.amount, 1) +
                  " times those of " + others + ", so it reports " + unit + ". Pass " +
                  flags_of(cure) + ".",
              cure};
    }
    case FitCode::mount_changed:
      return {"mount_changed", name,
              "The mount of " + name + (issue.other ? ", or of " + others + "," : "") +
                  " changes about " + decimal(issue.amount, 0) + " s into drive " +
                  std::to_string(issue.drive + 1) +
                  ". Inspect it, and calibrate on what was recorded after that (--start)."};
    case FitCode::opposite_to_nominal: {
      const std::vector<Cure> cure = {other_doppler_sign(track)};
      return {"doppler_sign", name,
              name +
                  " looks the opposite way to its nominal mount, which is what a flipped Doppler "
                  "sign does. Pass " +
                  flags_of(cure) + ", or correct the nominal mount.",
              cure};
    }
    case FitCode::no_overlap:
      return {"no_overlap", name,
              name +
                  " has too few velocities while the platform moves and another radar has them "
                  "too. Check its view and its clock (radarcal inspect)."};
    case FitCode::no_nominal_mount:
      return {"no_nominal_mount", name, "The nominal mounts have no entry for " + name + "."};
    case FitCode::far_from_nominal:
      return far_from_nominal(name, departure_from_nominal(calibration, radar));
    case FitCode::clock_apart:
      return {"clock_apart", name,
              "The clock of " + name + " is " + decimal(std::abs(issue.amount), 2) + " s " +
                  (issue.amount > 0 ? "behind" : "ahead of") +
                  " the reference's, as one in TAI or one that counts from power-on is. This was "
                  "allowed for."};
    case FitCode::clock_uneven:
      return uneven_clock(name, issue.drive, calibration);
    default:
      return {"inconsistent", name,
              name + " does not move with " + others +
                  ". Check that the recordings are from the same drive, not from different drives, "
                  "that its mount is rigid, and that its clock is within a minute of theirs (else "
                  "pass " +
                  flags_of({{"time-offset", name, "SECONDS"}}) + ")."};
  }
}

Words of_recording(const FitIssue& issue, const Context& context) {
  const CalibrateOptions& options = context.options;
  const std::string eight = "drive a figure of eight for about 30 s";
  const std::string same_drive = "Check that it is from this drive and on the radars' clock.";
  const std::vector<Cure> in_degrees = {{"unit", "", "yaw_rate=deg/s"}};
  const Baseline baseline = options.baseline.value_or(Baseline{});
  switch (issue.code) {
    case FitCode::gyro_too_large:
      return {{"gyro_unused", "",
               "The yaw rate is impossibly large, and was not used. If it is in degrees, pass " +
                   flags_of(in_degrees) + ".",
               in_degrees}};
    case FitCode::gyro_sign:
      return {
          {"gyro_sign", "",
           "The yaw rate has the opposite sign to the turns that the radars see. Either its sign "
           "is wrong (it must be positive to the left): negate it or leave out --yaw-rate. Or "
           "every radar is mirrored: pass --azimuth-sign -1, or --upside-down for each."}};
    case FitCode::mirrored_against_nominal: {
      const std::vector<Cure> cure = {
          {"azimuth-sign", "", other_azimuth_sign(*context.tracks[0]).value}};
      return {{"azimuth_mirrored", "",
               "The rig is the mirror image of its nominal mounts, so every radar's azimuth has "
               "the wrong sign. Pass " +
                   flags_of(cure) + ", unless the nominal mounts have their y to the right.",
               cure}};
    }
    case FitCode::gyro_gain:
      return {{"gyro_unused", "",
               "The yaw rate is " + decimal(issue.amount, 2) +
                   " times what the radars see, and was not used. Check its unit."}};
    case FitCode::gyro_unrelated:
      return {{"gyro_unused", "",
               "The yaw rate does not follow the turns that the radars see, and was not used. " +
                   same_drive}};
    case FitCode::gyro_contradicted:
      return {
          {"gyro_unused", "",
           "The yaw rate does not fit the radars' velocities, and was not used. " + same_drive}};
    case FitCode::wheels_contradicted:
      return {{"wheel_speed_unused", "",
               "The wheel speed does not follow the radars' forward speed, and was not used. Check "
               "that it is from this drive, in m/s, and along the vehicle rather than along an "
               "axis of the world."}};
    case FitCode::never_straight:
      return {
          {"never_straight", "",
           "One radar's velocities show the vehicle's front only where it keeps returning to one "
           "direction of travel. This platform never does: it moves sideways, or is always "
           "turning."},
          "Give detections, --yaw-rate or a second radar; or drive straights between the turns."};
    case FitCode::radars_in_line:
      return {{"radars_in_line", "",
               "The radars are in line with the direction of travel, as on one side of a car. "
               "However much it turns, their velocities alone then hardly show where they are."},
              "Give detections or a yaw rate (--yaw-rate), or add a radar on the other side."};
    case FitCode::axle_wanders:
      return {{"axle_wanders", "",
               "The point that does not slip sideways wanders over about " +
                   decimal(issue.amount, 2) +
                   " m, as with skid or four-wheel steering, so the drive shows the rear axle no "
                   "better than that. The distances between the radars are not affected: --frame "
                   "reference gives them."}};
    case FitCode::height_open:
      return {{"height_open", "",
               "The platform turns about one axis, which leaves each radar's position along that "
               "axis undetermined. Tape the heights, or record on ramps or hills."}};
    case FitCode::needs_aid:
      return {{"moves_in_space", "",
               "The platform does not keep to a plane, and radars alone do not show how it turns "
               "in space."},
              "Motion in space: give an IMU (--imu, with --frame imu) or any sensor's trajectory "
              "(--poses, with --frame poses)."};
    case FitCode::targets_too_few:
      return {{"no_yaw_rate_from_targets", "",
               "Too few landmarks persist from scan to scan to give a yaw rate, so the answer "
               "rests on the velocities alone."}};
    case FitCode::targets_contradicted:
      return {{"no_yaw_rate_from_targets", "",
               "The yaw rate that the landmarks give does not fit the velocities, so the answer "
               "rests on those alone. Check that the recordings are not from different drives."}};
    case FitCode::baseline_disagrees:
      return {{"baseline_disagrees", "",
               "The drive puts " + baseline.from + " and " + baseline.to + " " +
                   decimal(issue.amount, 2) + " m apart, not " + decimal(baseline.length, 2) +
                   " m. Check --baseline; it was not used."}};
    case FitCode::baseline_side_open:
      return {{},
              "A baseline does not determine on which side of the reference each radar is: add "
              "rough mounts (--nominal) or a yaw rate (--yaw-rate)."};
    case FitCode::standstill:
      return {{"standstill", "", "The platform stands still, which shows nothing of the mounts."},
              "No motion: record a drive with turns, or " + eight + "."};
    case FitCode::too_short:
      return {{"too_short", "", "The radars move together for only a few seconds."},
              "Too short: record at least 30 s with turns, or " + eight + "."};
    case FitCode::no_turns:
      return {
          {"no_turns", "", "The platform hardly turns, and Doppler shows positions only in turns."},
          "No turns: " + eight + "."};
    case FitCode::one_circle:
      return {{"constant_curvature", "",
               "The platform keeps to one circle, which many mounts explain equally well."},
              "One circle: turn both ways and add a straight, or " + eight + "."};
    case FitCode::turning_unseen:
      return {
          {"constant_curvature", "",
           "The platform keeps to a straight line or to one circle, and velocities alone cannot "
           "tell which."},
          "No change of turn: " + eight + ". On straight road, --yaw-rate would give the yaws."};
    case FitCode::moves_sideways: {
      const std::vector<Cure> cure = {{"frame", "", "reference"}};
      return {{"moves_sideways", "",
               "The platform moves sideways, so the drive shows no forward direction and no rear "
               "axle. Use " +
                   flags_of(cure) + ".",
               cure}};
    }
    case FitCode::front_unknown:
      return {{"front_unknown", "",
               "The platform drives to and fro, so the drive does not show which end is its front. "
               "Give the rough mount of at least one radar (--nominal), or drive mostly forward."}};
    case FitCode::ambiguous:
      return {{},
              options.paper
                  ? "The paper's cost cannot tell the alternatives apart (the first is where its "
                    "start leads): drop --paper, or pass rough mounts with --nominal."
                  : "Several mounts fit these velocities (see the alternatives): pass rough mounts "
                    "with --nominal or a yaw rate with --yaw-rate, or drive both ways with "
                    "straights in between."};
    case FitCode::needs_scale:
      return {{},
              "Positions need a scale: pass --yaw-rate, --poses or --baseline, or give scans with "
              "enough stationary detections."};
    case FitCode::needs_centre_line:
      return {{},
              "y needs the vehicle's centre line: give a wheel speed (a speed column in "
              "--yaw-rate), nominal mounts (--nominal), or two radars that it runs midway between "
              "(--centre-between)."};
    case FitCode::solver_failed:
      return {{"solver_failed", "",
               "Ceres could not minimise the batch, so the numbers are only its start. Check the "
               "inputs for absurd values (radarcal inspect)."}};
    case FitCode::solver_unfinished:
      return {{"solver_unfinished", "",
               "Ceres was still moving when it reached its limit of iterations, which happens "
               "where a drive hardly determines the answer."}};
    default:
      return {{"weak_excitation", "",
               "The drive's turns are too few or too gentle for the noise of its radars."},
              "Drive for longer and with tighter turns both ways, or " + eight + "."};
  }
}

}  // namespace

Words words_for(const FitIssue& issue, const Context& context, const Calibration& calibration) {
  if (issue.aid) return words_on_aid(issue, *issue.aid, context, calibration);
  if (issue.radar) return {about_radar(issue, *issue.radar, context, calibration)};
  return of_recording(issue, context);
}

}  // namespace radarcal
