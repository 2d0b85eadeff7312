#include "pipeline/outcome.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "assess/limits.hpp"
#include "assess/observability.hpp"
#include "assess/velocity_error.hpp"
#include "support/false_alarm.hpp"
#include "sync/clock_search.hpp"

namespace radarcal {
namespace {

template <typename Test>
bool any_radar(const Calibration& calibration, const Test& test) {
  return std::ranges::any_of(calibration.radars,
                             [&](const RadarCalibration& radar) { return test(radar); });
}

Rig rig_of(const Setup& setup, const Answer& answer) {
  return {answer.viewpoint, answer.solution.parameters, setup.names, answer.solution.placed,
          answer.solution.clocks().front()};
}

Calibration with_alternatives(Calibration calibration, const Setup& setup, const Fit& fit,
                              const Viewpoint& viewpoint) {
  std::vector<std::size_t> listed = fit.choice.rivals;
  if (!fit.choice.decided) listed.insert(listed.begin(), fit.choice.best);
  for (const std::size_t index : listed) {
    const Solution rival =
        minimise_batch(minimise_eliminated(fit.candidates.solutions[index], 20, 0.1));
    const Uncertainty uncertainty(rival);
    calibration.alternatives.push_back(
        {with_mounts(setup.blank(), rival, uncertainty,
                     {.reference = viewpoint.reference, .levelling = viewpoint.levelling})
             .radars,
         words_for(fit.choice.reason)});
    if (fit.choice.decided || index == fit.choice.best) continue;
    widen_to_hold(with_mounts(setup.blank(), rival, uncertainty, viewpoint).radars,
                  calibration.radars);
  }
  return calibration;
}

std::vector<Assumption> assumptions_in_plane(const Setup& setup, const Screening& screening,
                                             const Fit& fit, TurnSignal signal) {
  using Kind = Assumption::Kind;
  std::vector<Assumption> all = {{Kind::rigid_and_planar}};
  if (fit.choice.assumption) all.push_back(*fit.choice.assumption);
  if (fit.candidates.decided_by_travel) all.push_back({Kind::usual_direction_is_ahead});
  if (is_aiding(signal)) all.push_back({Kind::yaw_rate_is_right});
  if (!has_signal(fit.drives(), kOwnYawRate)) all.push_back({Kind::doppler_is_measured});
  Assumption signs{Kind::signs_unchecked};
  Assumption mirrors{Kind::mirrors_unchecked};
  for (std::size_t radar = 0; radar < setup.names.size(); ++radar) {
    if (!fit.best().placed[radar]) continue;
    if (!screening.sign_confirmed[radar]) signs.radars.push_back(radar);
    if (!fit.alignment.mirror_confirmed[radar]) mirrors.radars.push_back(radar);
  }
  if (!signs.radars.empty()) all.push_back(signs);
  all.push_back(mirrors.radars.empty() ? Assumption{Kind::not_all_mirrored} : mirrors);
  return all;
}

Notes notes_on_unused(const Setup& setup, const Fit& fit) {
  Notes notes;
  for (std::size_t radar = 0; radar < setup.names.size(); ++radar) {
    if (fit.best().placed[radar] || !has_signal(fit.drives(), Channel::radar(radar))) continue;
    notes.faults.emplace_back(FitIssue{FitCode::no_overlap, radar});
  }
  const bool has_scans = std::ranges::any_of(
      setup.tracks, [](const Track* track) { return track->statistics.scans > 0; });
  if (has_scans && !is_measured(fit.best().turn_signal) && !setup.options.paper &&
      !fit.selection.leaves_out(kTargets, 0)) {
    notes.remarks.emplace_back(FitIssue{FitCode::targets_too_few});
  }
  return notes;
}

// The sensors' errors that were estimated, and are large enough for a user to know of.
Notes notes_on_sensors(const Calibration& calibration) {
  constexpr double kNotableLag = 0.01;  // s
  Notes notes;
  for (std::size_t radar = 0; radar < calibration.radars.size(); ++radar) {
    const std::string& name = calibration.radars[radar].name;
    const Quantity& lag = calibration.radars[radar].errors.doppler_lag;
    if (lag && std::abs(lag->value) > kNotableLag + half_width(*lag)) {
      notes.remarks.emplace_back(ScanIssue{ScanCode::doppler_lag, radar, lag->value});
    }
    for (std::size_t d = 0; d < calibration.drives.size(); ++d) {
      const DriveCalibration& drive = calibration.drives[d];
      const auto offset = drive.time_offsets.find(name);
      if (offset != drive.time_offsets.end() && offset->second && half_width(*offset->second) > 0 &&
          std::abs(offset->second->value) > kNearReach) {
        notes.remarks.emplace_back(
            FitIssue{FitCode::clock_apart, radar, {}, offset->second->value, d});
      }
      const auto spans = drive.clocks.find(name);
      if (spans == drive.clocks.end()) continue;
      const Estimate drift = spans->second.front().drift.value_or(Estimate{});
      if (spans->second.size() > 1 ||
          std::abs(drift.value) * kHalfWidthInSigmas > kFaultSigmas * half_width(drift))
        notes.remarks.emplace_back(FitIssue{FitCode::clock_uneven, radar, {}, 0, d});
    }
  }
  return notes;
}

// What is still empty, and why, unless something else already says so.
std::vector<Issue> what_is_missing(const Calibration& calibration, const Setup& setup,
                                   const Fit& fit, const Answer* answer, bool said) {
  std::vector<Issue> issues;
  const Requirement required = setup.options.require;
  const bool no_centre_line =
      calibration.frame == Frame::vehicle &&
      any_radar(calibration, [](const auto& one) { return one.x.has_value(); }) &&
      !any_radar(calibration, [](const auto& one) { return one.y.has_value(); });
  const bool as_required = required == Requirement::yaw || (calibration.metric && !no_centre_line);
  if (!said && !meets(calibration, as_required ? required : Requirement::axis_or_position)) {
    issues.emplace_back(FitIssue{answer == nullptr               ? find_lack(fit.drives())
                                 : fit.has_mounts()              ? find_lack(answer->solution)
                                 : fit.candidates.never_straight ? FitCode::never_straight
                                                                 : FitCode::turning_unseen});
  }
  if (!calibration.metric && !setup.options.baseline &&
      any_radar(calibration, [](const auto& one) { return one.axis.has_value(); })) {
    issues.emplace_back(FitIssue{FitCode::needs_scale});
  }
  if (no_centre_line) issues.emplace_back(FitIssue{FitCode::needs_centre_line});
  for (std::size_t radar = 0; radar < calibration.radars.size(); ++radar) {
    if (departure_from_nominal(calibration, radar))
      issues.emplace_back(FitIssue{FitCode::far_from_nominal, radar});
  }
  return issues;
}

}  // namespace

Notes notes_on_solver(const Solution& solution) {
  const Termination ending =
      solution.solver ? solution.solver->termination : Termination::converged;
  if (ending == Termination::failed) return {.faults = {FitIssue{FitCode::solver_failed}}};
  if (ending == Termination::iteration_limit)
    return {.remarks = {FitIssue{FitCode::solver_unfinished}}};
  return {};
}

Calibration describe(const Setup& setup, const Fit& fit, const Answer& answer, const Final& final) {
  const Solution& solution = final.solution;
  const Uncertainty& uncertainty = final.uncertainty;
  Calibration calibration =
      with_clocks(setup.blank(), solution, uncertainty, answer.viewpoint.reference, fit.drives());
  calibration = with_errors(std::move(calibration), final, fit.drives());
  calibration.metric = solution.metric;
  calibration.turn_signal = solution.turn_signal;
  calibration.solver = solution.solver;
  calibration.wheel_speed_factor = answer.wheel_speed_factor;
  if (!fit.has_mounts()) return calibration;
  calibration = with_mounts(std::move(calibration), solution, uncertainty, answer.viewpoint);
  const bool has_targets =
      std::ranges::any_of(setup.tracks, [](const Track* track) { return !track->targets.empty(); });
  if (setup.options.motion ||
      ((setup.options.refine || setup.options.diagnostics) && has_targets)) {
    calibration.motion = fuse_motion(fit.drives(), rig_of(setup, answer), solution);
  }
  return with_alternatives(std::move(calibration), setup, fit, answer.viewpoint);
}

Outcome conclude(Calibration calibration, const Setup& setup, const Screening& screening,
                 const Fit& fit, const Answer* answer) {
  const std::size_t reference = setup.viewpoint.reference;
  if (setup.options.diagnostics)
    calibration.diagnostics = diagnose(setup, fit.drives(), answer, calibration);
  calibration = within_limits(std::move(calibration), setup.options.limits);
  for (std::size_t radar = 0; radar < setup.names.size(); ++radar) {
    calibration.radars[radar].travel_elevation = screening.travel_elevation[radar];
  }
  if (calibration.frame == Frame::reference) {
    // The reference is where it is by definition, but without a scale there are no metres.
    RadarCalibration& radar = calibration.radars[reference];
    radar.yaw = radar.theta_ba = Estimate{};
    if (calibration.metric) radar.x = radar.y = Estimate{};
  }
  Notes notes = setup.notes;
  ((notes += screening.notes) += fit.selection.notes()) += notes_on_sensors(calibration);
  if (answer != nullptr) {
    notes += {.assumptions = assumptions_in_plane(setup, screening, fit, calibration.turn_signal)};
    ((notes += notes_on_unused(setup, fit)) += answer->notes) += notes_on_solver(answer->solution);
  }
  const bool ok = notes.faults.empty() && meets(calibration, setup.options.require);
  const bool ambiguous = !ok && !fit.choice.decided && fit.has_mounts();
  calibration.status = ok ? Status::ok : ambiguous ? Status::ambiguous : Status::undetermined;
  if (ambiguous) notes.faults.emplace_back(FitIssue{FitCode::ambiguous});
  notes += {.remarks = what_is_missing(calibration, setup, fit, answer, !notes.faults.empty())};

  const auto yaws = std::ranges::count_if(calibration.radars,
                                          [](const auto& one) { return one.yaw.has_value(); });
  if (!setup.options.motion || yaws < (calibration.frame == Frame::reference ? 2 : 1))
    calibration.motion.clear();
  if (answer != nullptr) {
    calibration.mean_velocity_error =
        mean_velocity_error(calibration.radars, reference, fit.drives(), answer->solution.clocks());
  }
  return {explained(std::move(calibration), notes, setup.context()), notes,
          answer != nullptr ? std::optional(rig_of(setup, *answer)) : std::nullopt};
}

}  // namespace radarcal
