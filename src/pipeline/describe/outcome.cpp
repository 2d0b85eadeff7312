#include "pipeline/describe/outcome.hpp"

#include <algorithm>
#include <utility>

#include "assess/limits.hpp"
#include "assess/observability.hpp"
#include "assess/quantities.hpp"
#include "assess/velocity_error.hpp"
#include "explain/refinement.hpp"
#include "model/factors.hpp"
#include "pipeline/describe/lidar_outcome.hpp"
#include "pipeline/describe/notes.hpp"
#include "solve/vehicle.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"
#include "sync/course_heading.hpp"
#include "sync/trajectory.hpp"

namespace radarcal {
namespace {

template <typename Test>
bool any_radar(const Calibration& calibration, const Test& test) {
  return std::ranges::any_of(calibration.radars,
                             [&](const RadarCalibration& radar) { return test(radar); });
}

// Poses in a plane have their z up. If the radars are upright against its opposite, either all of
// them are mirrored or the yaw is clockwise.
bool turns_against_planar_poses(const Setup& setup, const Solution& solution) {
  return solution.has_aid(kPoses) && !solution.has_aid(kImu) &&
         rotation_of(solution.parameters, kPoses)(2, 2) < 0 &&
         std::ranges::all_of(setup.recording.drives,
                             [](const Drive& drive) { return is_planar(drive.poses); });
}

// A heading from true north beside positions in a grid turns the poses' frame, which no drive
// shows.
void allow_for_convergence(const Setup& setup, Framed& framed) {
  // The error is either zero or the whole convergence, so the interval must reach that plus some
  // noise.
  constexpr double kSigmas = 1.7;
  constexpr double kNotable = radians(0.02);
  const std::vector<Drive>& drives = setup.recording.drives;
  const auto worst = std::ranges::max_element(drives, {}, unstated_convergence);
  const double convergence = unstated_convergence(*worst);
  if (convergence < kNotable) return;
  framed.estimate.posterior.consider(kYaw, {kPoses}, convergence / kSigmas);
  framed.notes.remarks.emplace_back(FitIssue{FitCode::north_unstated,
                                             {},
                                             {},
                                             convergence,
                                             static_cast<std::size_t>(worst - drives.begin()),
                                             kPoses});
}

// A heading that is only the course makes the fit put the poses' origin on the axle, while users
// take it to be their antenna. So the lever arm is added to its variance.
void allow_for_course_heading(const Signals& drives, Framed& framed) {
  const std::vector<Clocks> clocks = framed.estimate.solution.clocks();
  for (std::size_t d = 0; d < drives.size() && framed.estimate.solution.level; ++d) {
    const std::optional<double> lever = antenna_ahead_of_axle(drives[d], clocks[d]);
    if (!lever) continue;
    for (const Field& field : {kX, kY})
      framed.estimate.posterior.consider(field, {kPoses}, std::abs(*lever));
    framed.notes.faults.emplace_back(
        FitIssue{FitCode::heading_is_course, {}, {}, *lever, d, kPoses});
    return;
  }
}

Framed in_frame(const Setup& setup, const Estimation& estimation, Frame frame,
                std::size_t reference) {
  const Solution& solution = estimation.estimate->solution;
  Framed framed{*estimation.estimate, {reference, frame, solution.level}};
  for (std::size_t radar = 0; radar < setup.names.size(); ++radar)
    framed.frame.levelling.push_back(
        levelling_of(first_track(estimation.fit.drives(), radar).options));
  framed.frame.exists = std::ranges::count(solution.mounted_sensors(), framed.frame.sensor()) > 0;
  if (framed.frame.is_level() && turns_against_planar_poses(setup, solution)) {
    framed.frame.exists = false;
    framed.notes.faults.emplace_back(FitIssue{FitCode::gyro_sign});
    return framed;
  }
  if (frame == Frame::poses && framed.frame.exists) {
    allow_for_convergence(setup, framed);
    allow_for_course_heading(estimation.fit.drives(), framed);
  }
  if (frame == Frame::vehicle && !solution.level) {
    framed.notes.faults.emplace_back(
        FitIssue{.code = FitCode::no_vehicle_in_space,
                 .aid = leading_aid(estimation.fit.alignment.guesses)});
  }
  if (!estimation.fit.has_mounts() || setup.options.paper) return framed;
  return with_vehicle(std::move(framed), setup, estimation.fit.drives());
}

Calibration with_alternatives(Calibration calibration, const Setup& setup, const Fit& fit,
                              const OutputFrame& frame) {
  std::vector<std::size_t> listed = fit.choice.rivals;
  if (!fit.choice.decided) listed.insert(listed.begin(), fit.choice.best);
  for (const std::size_t index : listed) {
    const Solution rival =
        minimise_batch(minimise_eliminated(fit.candidates.solutions[index], 20, 0.1));
    const JointPosterior posterior(rival);
    const auto radars_in = [&](const OutputFrame& chosen) {
      return with_mounts(setup.blank(chosen.frame, chosen.reference), rival, posterior, chosen)
          .radars;
    };
    calibration.alternatives.push_back({radars_in({.reference = frame.reference,
                                                   .exists = rival.placed[frame.reference],
                                                   .levelling = frame.levelling}),
                                        words_for(fit.choice.reason)});
    if (fit.choice.decided || index == fit.choice.best) continue;
    OutputFrame same = frame;
    if (frame.frame == Frame::vehicle)
      same.exists = same.exists && rival.parameters.is_free(kHeading);
    widen_to_hold(radars_in(same), calibration.radars);
  }
  return calibration;
}

// The quantities however wide their intervals, and the alternatives.
Calibration with_estimate(Calibration calibration, const Setup& setup, const Fit& fit,
                          const Framed& framed) {
  const Solution& solution = framed.estimate.solution;
  calibration =
      with_sensors(std::move(calibration), framed.estimate, framed.frame.reference, fit.drives());
  calibration.metric = solution.metric;
  calibration.turn_signal = solution.turn_signal;
  calibration.solver = solution.solver;
  calibration.wheel_speed_factor = framed.wheel_speed_factor;
  if (!fit.has_mounts()) return calibration;
  const Ahead ahead = setup.options.paper || !solution.metric ? Ahead{} : straight_ahead(solution);
  calibration =
      with_mounts(std::move(calibration), solution, framed.estimate.posterior, framed.frame,
                  ahead.is_steady ? std::optional(ahead.angle) : std::nullopt);
  return with_alternatives(std::move(calibration), setup, fit, framed.frame);
}

// At the reference's scans, and on its clock.
std::vector<Motion> motion_of(const Fit& fit, const Solution& solution, const Rig& rig) {
  const std::vector<Clocks> clocks = solution.clocks();
  std::vector<Motion> motions = fuse_motion(fit.drives(), rig, solution, rig.reference);
  for (Motion& one : motions) {
    one.time = fit.drives()[one.drive].origin +
               clocks[one.drive].of_radar(rig.reference).stamp_of(one.time);
  }
  return motions;
}

// Whether dead reckoning is far noisier than the radars' velocities.
bool imu_vibrates(const Solution& solution) {
  constexpr double kFarNoisier = 5;
  std::vector<double> variances;
  for (const Observation& one : solution.instants().observations) {
    if (one.channel == velocity_of(kImu)) variances.push_back(one.reading.covariance(0, 0));
  }
  return median(std::move(variances)) > square(kFarNoisier * solution.noise.typical_sigma());
}

FitIssue reason_for_lack(const Estimation& estimation, Frame frame) {
  const Fit& fit = estimation.fit;
  if (!estimation.estimate) return {find_lack(fit.drives())};
  if (!fit.has_mounts())
    return {fit.candidates.never_straight ? FitCode::never_straight : FitCode::turning_unseen};
  const Solution& solution = estimation.estimate->solution;
  const FitCode lack = find_lack(solution);
  if (lack == FitCode::weak_excitation && (frame == Frame::imu || !solution.level) &&
      imu_vibrates(solution))
    return {.code = FitCode::imu_vibrates, .aid = kImu};
  return {lack};
}

// What is empty for want of something else than motion, and what is far from nominal.
std::vector<Issue> remarks_on(const Calibration& calibration, const Setup& setup,
                              const Framed& framed, const Vertical& vertical) {
  std::vector<Issue> issues;
  if (!calibration.metric && !setup.options.baseline &&
      any_radar(calibration, [](const auto& one) { return one.axis.has_value(); })) {
    issues.emplace_back(FitIssue{FitCode::needs_scale});
  }
  if (!framed.frame.has_y &&
      any_radar(calibration, [](const auto& one) { return one.x.has_value(); }))
    issues.emplace_back(FitIssue{FitCode::needs_centre_line});
  if (!vertical.defines_frame && any_radar(calibration, [&](const RadarCalibration& radar) {
        const Determined has = determined(calibration, radar, setup.options.limits, vertical);
        return has.across && !has.height;
      })) {
    issues.emplace_back(FitIssue{FitCode::height_open});
  }
  for (std::size_t radar = 0; radar < calibration.radars.size(); ++radar) {
    if (departure_from_nominal(calibration, radar))
      issues.emplace_back(FitIssue{FitCode::far_from_nominal, radar});
  }
  return issues;
}

Outcome describe_fit(const Setup& setup, const Estimation& estimation, Frame frame,
                     std::size_t reference) {
  const CalibrateOptions& options = setup.options;
  const Fit& fit = estimation.fit;
  Calibration calibration = with_verdicts(setup.blank(frame, reference), estimation.verdicts);
  std::optional<Framed> framed;
  Vertical vertical;
  if (estimation.estimate) {
    framed = in_frame(setup, estimation, frame, reference);
    calibration = with_estimate(std::move(calibration), setup, fit, *framed);
    vertical = framed->vertical();
  }
  if (options.diagnostics)
    calibration.diagnostics =
        diagnose(setup, fit.drives(), framed ? &*framed : nullptr, calibration);

  // Without a scale or a centre line, no drive could give the positions that are required.
  const bool can_meet =
      options.require == Requirement::yaw || (calibration.metric && framed && framed->frame.has_y);
  const bool is_enough = meets(calibration, options.require, options.limits, vertical);
  const bool moved_enough =
      is_enough ||
      (!can_meet && meets(calibration, Requirement::axis_or_position, options.limits, vertical));
  calibration = within_limits(std::move(calibration), options.limits, vertical);
  // The covariance is that of one answer alone.
  if (!fit.choice.decided) calibration.posterior = {};
  for (std::size_t radar = 0; radar < setup.names.size(); ++radar)
    calibration.radars[radar].travel_elevation = estimation.screening.travel_elevation[radar];
  if (frame == Frame::reference) {
    // The reference is where it is by definition, but without a scale there are no metres.
    RadarCalibration& radar = calibration.radars[reference];
    radar.yaw = radar.theta_ba = Estimate{};
    if (calibration.metric) radar.x = radar.y = Estimate{};
  }

  Notes notes = setup.notes;
  ((notes += estimation.screening.notes) += notes_on_omissions(estimation, frame)) +=
      notes_on_sensors(calibration);
  if (framed) (notes += notes_on_fit(setup, estimation, framed->frame)) += framed->notes;
  const bool ok = notes.faults.empty() && is_enough;
  const bool ambiguous = !ok && !fit.choice.decided && fit.has_mounts();
  calibration.status = ok ? Status::ok : ambiguous ? Status::ambiguous : Status::undetermined;
  if (ambiguous) notes.faults.emplace_back(FitIssue{FitCode::ambiguous});
  if (notes.faults.empty() && !moved_enough)
    notes.remarks.emplace_back(reason_for_lack(estimation, frame));
  if (!framed) return {explained(std::move(calibration), notes, setup.context()), notes};

  notes += {.remarks = remarks_on(calibration, setup, *framed, vertical)};
  const Solution& solution = framed->estimate.solution;
  Rig rig = rig_of(framed->estimate, framed->frame);
  rig.names = setup.names;
  const auto oriented = std::ranges::count_if(
      calibration.radars, [](const auto& one) { return one.yaw || one.rotation; });
  if (options.motion && oriented >= (frame == Frame::reference ? 2 : 1))
    calibration.motion = motion_of(fit, solution, rig);
  calibration.mean_velocity_error =
      mean_velocity_error(calibration.radars, reference, fit.drives(), solution.clocks());
  return {explained(std::move(calibration), notes, setup.context()), notes, std::move(rig)};
}

}  // namespace

Outcome describe(const Setup& setup, const Estimation& estimation, Frame frame,
                 std::size_t reference) {
  return with_lidar_described(describe_fit(setup, estimation, frame, reference), setup, estimation);
}

}  // namespace radarcal
