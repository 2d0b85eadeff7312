#include "pipeline/describe/notes.hpp"

#include <algorithm>
#include <cmath>

#include "pipeline/prepare/levelling.hpp"
#include "start/aided.hpp"
#include "support/false_alarm.hpp"

namespace radarcal {
namespace {

using Kind = Assumption::Kind;

std::vector<Assumption> assumptions_of(const Estimation& estimation, const OutputFrame& frame) {
  const Fit& fit = estimation.fit;
  const Solution& solution = estimation.estimate->solution;
  const HandEyeGuesses& guesses = fit.alignment.guesses;
  std::vector<Assumption> all;
  const auto assume = [&](Kind kind, bool applies) {
    if (applies) all.push_back({kind});
  };
  const auto assume_of = [&](Kind kind, const auto& applies) {
    Assumption assumption{kind};
    for (const std::size_t radar : solution.placed_radars()) {
      if (applies(radar)) assumption.radars.push_back(radar);
    }
    if (!assumption.radars.empty()) all.push_back(assumption);
    return !assumption.radars.empty();
  };
  assume(Kind::rigid_and_planar, solution.level);
  assume(Kind::rigid_with_aids, solution.has_any_aid());
  assume(Kind::doppler_gives_metres, solution.has_aid(kPoses));
  assume(Kind::reference_is_level, frame.frame == Frame::reference && !solution.level);
  if (fit.choice.assumption) all.push_back(*fit.choice.assumption);
  assume(Kind::usual_direction_is_ahead, fit.candidates.decided_by_travel);
  assume(Kind::yaw_rate_is_right, is_aiding(solution.turn_signal) && !solution.has_any_aid());
  assume(Kind::doppler_is_measured, solution.level && !has_signal(fit.drives(), kOwnYawRate));
  assume_of(Kind::signs_unchecked,
            [&](std::size_t radar) { return !estimation.screening.sign_confirmed[radar]; });
  const bool unchecked =
      assume_of(solution.has_any_aid() ? Kind::upright : Kind::mirrors_unchecked,
                [&](std::size_t radar) { return !fit.alignment.mirror_confirmed[radar]; });
  assume(Kind::not_all_mirrored, !unchecked && solution.level && !solution.has_aid(kImu));
  assume_of(Kind::level_without_elevation, [&](std::size_t radar) {
    return solution.has_any_aid() && is_held_level(fit.drives(), guesses, radar);
  });
  return all;
}

// Against gravity or the other radars; in a trajectory's frame, against its z too.
bool is_upside_down(const Setup& setup, const Estimation& estimation, const OutputFrame& frame,
                    std::size_t radar) {
  const Parameters& parameters = estimation.estimate->posterior.parameters();
  const Vector3 read_as_up = levelling_of(setup.tracks[radar]->options).row(2);
  const double inverted = -std::sqrt(0.5);
  return estimation.estimate->solution.level && estimation.fit.alignment.mirror_confirmed[radar] &&
         (frame.on_platform(parameters, radar).row(2).dot(read_as_up) < inverted ||
          (frame.sensor() == kPoses && frame.exists &&
           frame.attitude(parameters, radar).row(2).dot(read_as_up) < inverted));
}

}  // namespace

Notes notes_on_omissions(const Estimation& estimation, Frame frame) {
  Selection selection = estimation.fit.selection;
  const Sensor aid = OutputFrame{.frame = frame}.sensor();
  const bool lacks_aid = (aid == kPoses || aid == kImu) &&
                         !(estimation.estimate && estimation.estimate->solution.has_aid(aid));
  for (Omission& one : selection.omissions) {
    FitIssue* issue = std::get_if<FitIssue>(&one.reason);
    if (issue == nullptr || issue->code != FitCode::aid_unrelated || !one.drive) continue;
    if (!estimation.fit.drives()[*one.drive].of(yaw_rate_of(one.sensor)).empty() &&
        !(lacks_aid && one.sensor == aid)) {
      issue->code = FitCode::aid_gives_turns;
    }
  }
  return selection.notes(lacks_aid ? aid : Sensor{});
}

Notes notes_on_fit(const Setup& setup, const Estimation& estimation, const OutputFrame& frame) {
  const Fit& fit = estimation.fit;
  const Solution& solution = estimation.estimate->solution;
  Notes notes{.assumptions = assumptions_of(estimation, frame)};
  for (std::size_t radar = 0; radar < setup.names.size(); ++radar) {
    if (!fit.best().placed[radar]) {
      if (!fit.selection.leaves_out(Sensor::radar(radar), 0))
        notes.faults.emplace_back(FitIssue{FitCode::no_overlap, radar});
    } else if (is_upside_down(setup, estimation, frame, radar)) {
      notes.remarks.emplace_back(FitIssue{FitCode::upside_down, radar});
    } else if (!fit.alignment.mirror_confirmed[radar] && !is_measured(solution.turn_signal) &&
               lies_on_its_side(setup.drives, fit.drives(), radar)) {
      notes.faults.emplace_back(FitIssue{FitCode::way_up_unknown, radar});
    }
  }
  const bool has_scans = std::ranges::any_of(
      setup.tracks, [](const Track* track) { return track->statistics.scans > 0; });
  if (has_scans && !is_measured(fit.best().turn_signal) && !setup.options.paper &&
      !fit.selection.leaves_out(kTargets, 0)) {
    notes.remarks.emplace_back(FitIssue{FitCode::targets_too_few});
  }
  for (std::size_t d = 0; d < fit.drives().size(); ++d) {
    for (const FitIssue& issue : fit.alignment.sideways_poses) {
      if (frame.frame == Frame::poses && issue.drive == d) notes.remarks.emplace_back(issue);
    }
    const auto jumps = static_cast<double>(fit.drives()[d].pose_jumps);
    if (jumps == 0 || fit.drives()[d].of(velocity_of(kPoses)).empty()) continue;
    notes.remarks.emplace_back(FitIssue{FitCode::poses_jump, {}, {}, jumps, d, kPoses});
  }
  return (notes += estimation.notes) += notes_on_solver(solution);
}

Notes notes_on_sensors(const Calibration& calibration) {
  constexpr double kNotableLag = 0.01;  // s
  Notes notes;
  for (std::size_t radar = 0; radar < calibration.radars.size(); ++radar) {
    const std::string& name = calibration.radars[radar].name;
    const Quantity& lag = calibration.radars[radar].errors.doppler_lag;
    if (lag && std::abs(lag->value) > kNotableLag + half_width(*lag)) {
      notes.remarks.emplace_back(ScanIssue{ScanCode::doppler_lag, radar, lag->value});
    }
    const Quantity& offset = calibration.radars[radar].errors.points_offset;
    if (offset && std::abs(offset->value) > kFaultSigmas * sigma_of(*offset))
      notes.remarks.emplace_back(ScanIssue{ScanCode::points_offset, radar, offset->value});
    for (std::size_t d = 0; d < calibration.drives.size(); ++d) {
      const DriveCalibration& drive = calibration.drives[d];
      const auto late = drive.time_offsets.find(name);
      if (late != drive.time_offsets.end() && late->second && half_width(*late->second) > 0 &&
          std::abs(late->second->value) > kNearReach) {
        notes.remarks.emplace_back(
            FitIssue{FitCode::clock_apart, radar, {}, late->second->value, d});
      }
      const auto spans = drive.clocks.find(name);
      if (spans == drive.clocks.end()) continue;
      const Estimate drift = spans->second.front().drift.value_or(Estimate{});
      if (spans->second.size() > 1 || std::abs(drift.value) > kFaultSigmas * sigma_of(drift))
        notes.remarks.emplace_back(FitIssue{FitCode::clock_uneven, radar, {}, 0, d});
    }
  }
  return notes;
}

Notes notes_on_solver(const Solution& solution) {
  const Termination ending =
      solution.solver ? solution.solver->termination : Termination::converged;
  if (ending == Termination::failed) return {.faults = {FitIssue{FitCode::solver_failed}}};
  if (ending == Termination::iteration_limit)
    return {.remarks = {FitIssue{FitCode::solver_unfinished}}};
  return {};
}

}  // namespace radarcal
