#include "pipeline/space.hpp"

#include <algorithm>
#include <utility>

#include "assess/against_aid.hpp"
#include "assess/diagnostics.hpp"
#include "assess/estimate.hpp"
#include "assess/limits.hpp"
#include "assess/observability.hpp"
#include "assess/space_quantities.hpp"
#include "pipeline/space_fit.hpp"
#include "start/unaided.hpp"
#include "support/parallel.hpp"
#include "sync/clock_search.hpp"

namespace radarcal {
namespace {

Signals with_aids(const Setup& setup) {
  Signals drives = setup.drives;
  parallel_for(drives.size(), setup.options.threads, [&](std::size_t d) {
    drives[d] = with_aids(drives[d], setup.recording.drives[d], most_stretches(setup));
  });
  return drives;
}

/// The aid that shows the platform to leave the plane, if one does.
std::optional<Sensor> aid_in_space(const Signals& drives) {
  for (const Sensor aid : {kPoses, kImu}) {
    for (const DriveSignals& drive : drives) {
      if (moves_in_space(aid_motion(drive, aid))) return aid;
    }
  }
  return std::nullopt;
}

Calibration with_aids_clocks(Calibration calibration, const SpaceFit& fit,
                             const Uncertainty& uncertainty, std::size_t reference) {
  const Parameters& parameters = fit.solution->parameters;
  calibration =
      with_clocks(std::move(calibration), *fit.solution, uncertainty, reference, fit.drives);
  for (std::size_t d = 0; d < fit.drives.size(); ++d) {
    DriveCalibration& drive = calibration.drives[d];
    const Block of_reference{Sensor::radar(reference), d};
    const auto offset = [&](Sensor aid) -> Quantity {
      if (!parameters.find(kClockOffset, {aid, d}) || !parameters.find(kClockOffset, of_reference))
        return std::nullopt;
      return uncertainty.of([&](const Parameters& p) {
        return p.get(kClockOffset, {aid, d}) - p.get(kClockOffset, of_reference);
      });
    };
    drive.poses_time_offset = offset(kPoses);
    drive.imu_time_offset = offset(kImu);
    if (!parameters.find(kPoseScale, {kPoses, d})) continue;
    drive.poses_scale = uncertainty.of([&](const Parameters& p) {
      return fit.drives[d].pose_unit / p.get(kPoseScale, {kPoses, d});
    });
  }
  if (parameters.is_free(kWheelFactor))
    calibration.wheel_speed_factor = uncertainty.of(kWheelFactor);
  return calibration;
}

Notes notes_on(const Setup& setup, const Screening& screening, const SpaceFit& fit, Sensor anchor) {
  Notes notes = setup.notes;
  std::erase_if(notes.remarks,
                [](const Issue& issue) { return is(issue, FitCode::poses_too_few); });
  notes += screening.notes;
  // Without the anchor there is no frame, so to lose it is a fault, in whichever drive.
  Selection rest = fit.selection;
  std::erase_if(rest.omissions, [&](const Omission& one) { return one.sensor == anchor; });
  for (const Omission& one : fit.selection.omissions) {
    if (one.sensor == anchor) notes.faults.push_back(one.reason);
  }
  notes += rest.notes();
  if (!fit.solution) return notes;
  notes += notes_on_solver(*fit.solution);
  for (std::size_t d = 0; d < fit.drives.size(); ++d) {
    if (fit.drives[d].pose_jumps == 0 || fit.drives[d].of(kPoseVelocity).empty()) continue;
    notes.remarks.emplace_back(SpaceIssue{
        SpaceCode::poses_jump, kPoses, {}, static_cast<double>(fit.drives[d].pose_jumps), d});
  }
  for (const ClockFault& fault : fit.selection.clock_faults) {
    if (fit.drives[fault.drive].velocities[fault.radar].empty()) continue;
    notes.remarks.emplace_back(FitIssue{FitCode::clock_uneven, fault.radar, {}, 0, fault.drive});
  }
  Assumption signs{Assumption::Kind::signs_unchecked};
  for (std::size_t radar = 0; radar < setup.names.size(); ++radar) {
    const Tie* tie = best_tie(fit.ties, anchor, radar);
    if (tie == nullptr) {
      if (!fit.selection.leaves_out(Sensor::radar(radar), 0))
        notes.faults.emplace_back(FitIssue{FitCode::no_overlap, radar});
      continue;
    }
    if (!screening.sign_confirmed[radar]) signs.radars.push_back(radar);
    if (tie->way_up.evidence == WayUpEvidence::targets &&
        rotation_of(fit.solution->parameters, Sensor::radar(radar))(2, 2) < 0) {
      notes.remarks.emplace_back(SpaceIssue{SpaceCode::radar_upside_down, anchor, radar});
    }
  }
  if (!signs.radars.empty()) notes.assumptions.push_back(signs);
  return notes;
}

std::vector<SpaceIssue> assumptions_in_space(const SpaceFit& fit, Sensor anchor, Frame frame) {
  std::vector<SpaceIssue> all = {{SpaceCode::rigid_with_aid, anchor}};
  if (anchor == kPoses) all.push_back({SpaceCode::doppler_gives_metres});
  if (frame == Frame::reference) all.push_back({SpaceCode::reference_is_level});
  if (std::ranges::count(fit.held_level, true) > 0)
    all.push_back({SpaceCode::level_without_elevation});
  for (std::size_t radar = 0; radar < fit.held_level.size(); ++radar) {
    const Tie* tie = best_tie(fit.ties, anchor, radar);
    if (tie != nullptr && tie->way_up.evidence == WayUpEvidence::assumed)
      all.push_back({SpaceCode::upright, anchor, radar});
  }
  return all;
}

std::shared_ptr<const Diagnostics> diagnose_in_space(const Setup& setup, const SpaceFit& fit,
                                                     Sensor anchor,
                                                     const Calibration& calibration) {
  if (!fit.solution) return diagnose(setup, setup.drives, nullptr, calibration);
  const Answer answer{*fit.solution, setup.viewpoint};
  auto diagnostics =
      std::make_shared<Diagnostics>(*diagnose(setup, fit.drives, &answer, calibration));
  // The timeline has a moment for each of these instants.
  const Instants all = sample_instants(fit.drives, fit.solution->clocks(), {.keep_all = true});
  std::vector<double> shifts(fit.drives.size());
  for (std::size_t j = 0; j < all.list.size(); ++j)
    shifts[all.list[j].drive] = diagnostics->timeline[j].time - all.list[j].time;
  const auto compared = compare_with_aid(*fit.solution, anchor);
  for (std::size_t radar = 0; radar < compared.size(); ++radar) {
    if (compared[radar].empty()) continue;
    const auto as_drawn = [&](const Vector3& velocity) {
      const Eigen::Vector3f own =
          (setup.viewpoint.levelling[radar].transpose() * velocity).cast<float>();
      return std::array{own.x(), own.y(), own.z()};
    };
    Diagnostics::Comparison& comparison =
        diagnostics->comparisons.emplace_back(Diagnostics::Comparison{setup.names[radar]});
    for (const ComparedVelocity& one : compared[radar]) {
      comparison.points.push_back(
          {one.time + shifts[one.drive], as_drawn(one.measured.value), as_drawn(one.predicted)});
    }
  }
  return diagnostics;
}

Outcome calibrate_against(const Setup& setup, const Screening& screening, const Signals& drives,
                          Sensor anchor) {
  const CalibrateOptions& options = setup.options;
  const std::size_t reference = setup.viewpoint.reference;
  SpaceFit fit = fit_in_space(setup, screening, drives, anchor);
  const bool in_reference = options.frame == Frame::reference;
  if (in_reference && fit.solution && !fit.solution->placed[reference]) fit.solution.reset();
  const std::optional<Final> final =
      fit.solution ? std::optional(finish(*fit.solution)) : std::nullopt;
  if (final) fit.solution = final->solution;
  Notes notes = notes_on(setup, screening, fit, anchor);
  Calibration calibration = setup.blank();
  for (std::size_t radar = 0; radar < setup.names.size(); ++radar) {
    calibration.radars[radar].travel_elevation = screening.travel_elevation[radar];
  }
  bool enough = false;
  if (fit.solution) {
    const Solution& solution = *fit.solution;
    const Uncertainty& uncertainty = final->uncertainty;
    calibration = with_errors(std::move(calibration), *final, fit.drives);
    const SpaceView view{in_reference ? Sensor::radar(reference) : anchor,
                         setup.viewpoint.levelling, fit.held_level};
    calibration = within_limits(
        with_aids_clocks(std::move(calibration), fit, uncertainty, reference), options.limits);
    SpaceMounts mounts =
        with_mounts_in_space(std::move(calibration), solution, uncertainty, view, options.limits);
    calibration = std::move(mounts.calibration);
    calibration.metric = true;
    calibration.turn_signal = solution.turn_signal;
    calibration.solver = solution.solver;
    enough = std::ranges::all_of(mounts.determined, [&](const Determined& has) {
      return has.rotation && (has.across || options.require == Requirement::yaw);
    });
    if (std::ranges::any_of(mounts.determined,
                            [](const Determined& has) { return has.across && !has.height; })) {
      notes.remarks.emplace_back(SpaceIssue{SpaceCode::height_open});
    }
    if (options.motion) calibration.motion = motion_in_space(solution, view, fit.drives, reference);
    for (const SpaceIssue& assumption : assumptions_in_space(fit, anchor, options.frame)) {
      calibration.assumptions.push_back(
          words_for(assumption, setup.context(), calibration).finding.message);
    }
  }
  if (!enough && notes.faults.empty()) {
    notes.remarks.emplace_back(
        FitIssue{fit.solution ? find_lack(*fit.solution) : find_lack(drives)});
  }
  calibration.status = enough && notes.faults.empty() ? Status::ok : Status::undetermined;
  if (options.diagnostics)
    calibration.diagnostics = diagnose_in_space(setup, fit, anchor, calibration);
  return {explained(std::move(calibration), notes, setup.context()), notes};
}

// The radars' rotations against the reference's, and their clocks, as far as they show.
Calibration without_aid(const Setup& setup, Signals drives) {
  const std::size_t reference = setup.viewpoint.reference;
  for (DriveSignals& drive : drives)
    drive.clocks = align_radar_clocks(drive, given_offsets(setup)).clocks;
  Instants instants = sample_instants(drives, {.aiding = {}});
  SpaceStart start = start_unaided(instants, reference);
  if (std::ranges::count(start.placed, true) < 2) return setup.blank();
  Solution solution{
      .parameters = std::move(start.parameters), .anchor = reference, .placed = start.placed};
  solution.model.spatial = true;
  solution = with_instants(std::move(solution), std::move(instants), drives);
  solution = minimise_batch(settle(minimise_eliminated(std::move(solution), 10, 1), drives));
  const Uncertainty uncertainty(solution);
  Limits limits = setup.options.limits;
  Calibration calibration =
      within_limits(with_clocks(setup.blank(), solution, uncertainty, reference, drives), limits);
  calibration.solver = solution.solver;
  limits.position = -1;  // no length is in metres
  const SpaceView view{Sensor::radar(reference), setup.viewpoint.levelling, start.held_level};
  return with_mounts_in_space(std::move(calibration), solution, uncertainty, view, limits)
      .calibration;
}

Outcome refuse(Calibration calibration, const Setup& setup, const Screening& screening,
               const SpaceIssue& reason) {
  Notes notes = setup.notes;
  (notes += {.faults = {reason}}) += screening.selection.notes();
  if (setup.options.diagnostics)
    calibration.diagnostics = diagnose(setup, setup.drives, nullptr, calibration);
  return {explained(std::move(calibration), notes, setup.context()), notes};
}

}  // namespace

std::optional<Outcome> run_in_space(const Setup& setup, const Screening& screening) {
  const Frame frame = setup.options.frame;
  const Signals drives = with_aids(setup);
  if (frame == Frame::poses || frame == Frame::imu) {
    return calibrate_against(setup, screening, drives, frame == Frame::imu ? kImu : kPoses);
  }
  if (const std::optional<Sensor> aid = aid_in_space(drives)) {
    if (frame == Frame::vehicle)
      return refuse(setup.blank(), setup, screening, {SpaceCode::no_vehicle_in_space, *aid});
    return calibrate_against(setup, screening, drives, *aid);
  }
  const Signals selected = screening.selection.of(drives);
  if (std::ranges::none_of(
          selected, [](const DriveSignals& drive) { return moves_in_space(drive.velocities); }))
    return std::nullopt;
  return refuse(frame == Frame::reference ? without_aid(setup, selected) : setup.blank(), setup,
                screening, {SpaceCode::needs_aid});
}

}  // namespace radarcal
