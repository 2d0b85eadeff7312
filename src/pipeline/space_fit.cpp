#include "pipeline/space_fit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "assess/against_aid.hpp"
#include "assess/changes.hpp"
#include "assess/estimate.hpp"
#include "pipeline/error_models.hpp"
#include "support/angles.hpp"
#include "support/plane.hpp"
#include "support/statistics.hpp"
#include "sync/clock_search.hpp"
#include "sync/trajectory.hpp"

namespace radarcal {
namespace {

std::vector<Omission> imus_in_wrong_units(const Signals& drives) {
  constexpr double kGravity = 9.81;      // m/s^2
  constexpr double kFastestTurning = 6;  // rad/s: nothing that carries a radar keeps this up
  std::vector<Omission> omissions;
  for (std::size_t d = 0; d < drives.size(); ++d) {
    const auto usual = [](const Series& series, double share) {
      std::vector<double> sizes;
      sizes.reserve(series.samples().size());
      for (const Sample& sample : series.samples()) sizes.push_back(sample.value.norm());
      return quantile(std::move(sizes), share);
    };
    if (drives[d].imu.gyro.empty()) continue;
    if (const double force = usual(drives[d].imu.accelerometer, 0.5);
        force < kGravity / 2 || force > 2 * kGravity) {
      omissions.push_back({kImu, SpaceIssue{SpaceCode::force_not_in_si, kImu, {}, force, d}, d});
    }
    if (usual(drives[d].imu.gyro, 0.9) > kFastestTurning) {
      omissions.push_back({kImu, SpaceIssue{SpaceCode::rate_in_degrees, kImu, {}, 0, d}, d});
    }
  }
  return omissions;
}

bool has_tie(const std::vector<Tie>& ties, Sensor sensor, std::size_t drive) {
  return std::ranges::any_of(ties, [&](const Tie& tie) {
    return tie.drive == drive && (tie.aid == sensor || Sensor::radar(tie.radar) == sensor);
  });
}

// A wheel odometer's yaw rate must be the anchor's, once its clock is found.
std::optional<Clock> odometry_clock(const DriveSignals& drive, Sensor anchor) {
  constexpr double kReach = 60;        // s
  constexpr double kUsualMiss = 0.02;  // rad/s: a bias, and the aid's noise
  const AidMotion motion = aid_motion(drive, anchor);
  const Series turning = yaw_rate_about(motion.turning, motion.up);
  const Clock& clock = drive.clocks.of(anchor);
  const double offset = match_clocks({{turning, clock}}, drive.of(kYawRate), 0, kReach).offset;
  double excess = 0;
  for (const Sample& sample : drive.of(kYawRate).samples()) {
    const std::optional<Reading> given = drive.of(kYawRate).read(sample.time, kWindow);
    const std::optional<Reading> rate = turning.read(clock.stamp_of(sample.time + offset), kWindow);
    if (given && rate)
      excess += (given->value - rate->value).squaredNorm() - 0.1 * rate->value.squaredNorm() -
                square(kUsualMiss);
  }
  return excess < 0 ? std::optional(Clock::with_offset(offset, true)) : std::nullopt;
}

// A clock that has jumped cannot define the drive's time, so the anchor's then does.
Clocks with_fault(Clocks clocks, const ClockFault& fault, Sensor anchor) {
  Clock& clock = clocks.listed[Sensor::radar(fault.radar)];
  if (!fault.stamp) {
    clock.drift = fault.size;
    clock.drifts = true;
    return clocks;
  }
  clock.pieces.push_back(
      {clock.time_of(*fault.stamp) + fault.size / 2, clock.pieces.back().offset + fault.size});
  if (!std::exchange(clock.estimated, true)) clocks.listed[anchor].estimated = false;
  return clocks;
}

// A Doppler's lag shows with the turning about the radar's own z.
Signals with_errors_against(Signals drives, const Setup& setup, const Screening& screening,
                            const Tie& lead) {
  Signals turning = drives;
  for (DriveSignals& drive : turning) {
    const Series& rates = drive.of(lead.aid == kImu ? kImuTurning : kPoseTurning);
    drive.aiding[kYawRate] = yaw_rate_about(rates, lead.way_up.placement.rotation.col(2));
    drive.clocks.listed[kOdometry] = drive.clocks.of(lead.aid);
  }
  const auto errors = with_error_models(std::move(turning), setup, screening).front().errors;
  for (DriveSignals& drive : drives) drive.errors = errors;
  return drives;
}

/// The selected signals on their clocks, without those that nothing ties to the anchor.
SpaceFit select(const Setup& setup, const Signals& drives, Selection selection,
                const std::vector<Tie>& found, Sensor anchor) {
  std::vector<Tie> ties = found;
  std::erase_if(ties, [&](const Tie& tie) {
    return selection.leaves_out(tie.aid, tie.drive) ||
           selection.leaves_out(Sensor::radar(tie.radar), tie.drive);
  });
  std::erase_if(ties, [anchor, all = ties](const Tie& tie) {
    return best_tie(all, anchor, tie.radar) == nullptr;
  });
  Signals selected = selection.of(drives);
  for (std::size_t d = 0; d < selected.size(); ++d) {
    DriveSignals& drive = selected[d];
    for (const Sensor aid : {kPoses, kImu}) {
      const bool given = aid == kImu ? !setup.recording.drives[d].imu.empty()
                                     : !setup.recording.drives[d].poses.empty();
      if (!has_tie(ties, aid, d))
        std::erase_if(drive.aiding, [&](const auto& one) { return one.first.sensor == aid; });
      const bool has_radars = !std::ranges::all_of(drive.velocities, &Series::empty);
      if (!given || !has_radars || selection.leaves_out(aid, d) || has_tie(found, aid, d)) continue;
      selection.omissions.push_back({aid, SpaceIssue{SpaceCode::aid_too_short, aid, {}, 0, d}, d});
    }
    for (std::size_t radar = 0; radar < drive.velocities.size(); ++radar) {
      if (!has_tie(ties, Sensor::radar(radar), d)) drive.velocities[radar] = {};
    }
    drive = with_ties(std::move(drive), d, ties, given_offsets(setup));
    for (const ClockFault& fault : selection.clock_faults) {
      if (fault.drive == d) drive.clocks = with_fault(drive.clocks, fault, anchor);
    }
    const bool has_imu = has_tie(ties, kImu, d);
    if (has_imu) drive = with_stretches_in_motion(std::move(drive), most_stretches(setup));
    if (!setup.recording.drives[d].yaw_rate.empty() && has_tie(ties, anchor, d)) {
      const std::optional<Clock> clock = odometry_clock(drive, anchor);
      drive.clocks.listed[kOdometry] = clock.value_or(Clock{});
      if (!clock)
        selection.omissions.push_back({kOdometry, FitIssue{FitCode::gyro_contradicted}, d});
    } else {
      std::erase_if(drive.aiding, [](const auto& one) { return one.first.sensor == kOdometry; });
    }
    // A gyro knows better whether the platform tilts.
    constexpr double kKnownRate = 1e-8;  // (rad/s)^2
    if (has_tie(ties, kPoses, d))
      drive.aiding[kPoseTurning] =
          about_shown_axes(drive.of(kPoseTurning), has_imu ? 1e-3 : kKnownRate);
  }
  return {selection, selection.of(std::move(selected)), std::move(ties)};
}

std::vector<std::optional<double>> tilt_sigmas(const Setup& setup, const Signals& drives) {
  constexpr double kUsualTilt = radians(2);
  const Priors& priors = setup.options.priors;
  std::vector<std::optional<double>> sigmas(setup.names.size());
  for (std::size_t radar = 0; radar < sigmas.size(); ++radar) {
    if (std::ranges::any_of(drives,
                            [&](const DriveSignals& drive) { return drive.has_elevation(radar); }))
      continue;
    const auto own = priors.radars.find(setup.names[radar]);
    sigmas[radar] = own != priors.radars.end() && own->second.tilt
                        ? *own->second.tilt
                        : priors.all.tilt.value_or(kUsualTilt);
  }
  return sigmas;
}

SpaceFit solved(SpaceFit fit, const Setup& setup, const Screening& screening, Sensor anchor) {
  if (best_tie(fit.ties, anchor) == nullptr) return fit;
  const Sampling sampling{
      .aiding = {kPoseVelocity, kPoseTurning, kImuVelocity, kImuTurning, kYawRate, kWheelSpeed},
      .needs_yaw_rate = std::vector<bool>(fit.drives.size(), true),
      .lone_radars = true};
  Instants instants = sample_instants(fit.drives, sampling);
  if (instants.list.size() < kFewestUsefulInstants) return fit;
  SpaceStart start = start_in_space(fit.drives, fit.ties, anchor, tilt_sigmas(setup, fit.drives));
  fit.held_level = start.held_level;
  const Tie& lead = *best_tie(fit.ties, anchor);
  fit.drives = with_errors_against(std::move(fit.drives), setup, screening, lead);
  Solution solution{.parameters = std::move(start.parameters),
                    .anchor = lead.radar,
                    .placed = start.placed,
                    .turn_signal = anchor == kImu ? TurnSignal::imu : TurnSignal::poses,
                    .metric = true};
  solution.model.spatial = true;
  if (has_signal(fit.drives, kWheelSpeed)) {
    constexpr double kHeadingSigma =
        0.2;  // rad: a radar's mean velocity is not quite straight ahead
    const double heading =
        angle_of((rotation_of(solution.parameters, Sensor::radar(lead.radar)) * lead.match.travel)
                     .head<2>());
    solution.parameters.estimate(kHeading, {}, {heading, kHeadingSigma}, heading);
  }
  solution = with_instants(std::move(solution), std::move(instants), fit.drives);
  // Dead reckoning starts with no velocity, and is linearised anew at what was found.
  const int rounds = has_signal(fit.drives, kImuVelocity) ? 2 : 0;
  for (int round = 0; round < rounds; ++round) {
    solution.model.robust = round > 0;
    solution = round == 0 ? minimise_eliminated(std::move(solution), 3, 1)
                          : settle(std::move(solution), fit.drives);
    for (std::size_t d = 0; d < fit.drives.size(); ++d) {
      std::vector<InertialStretch>& stretches = fit.drives[d].stretches;
      for (std::size_t k = 0; k < stretches.size(); ++k) {
        stretches[k] = {fit.drives[d].imu, stretches[k].from(), stretches[k].to(),
                        inertial_state(solution.parameters, d, k)};
      }
    }
    Instants anew = sample_instants(fit.drives, solution.clocks(), sampling);
    solution = with_instants(std::move(solution), std::move(anew), fit.drives);
  }
  fit.solution = with_errors_free(
      settle(minimise_eliminated(std::move(solution), 5, 1), fit.drives), fit.drives);
  return fit;
}

// An aid that no radar moves with, or else the radar that does so least.
std::vector<Omission> misfit_in_space(const SpaceFit& fit) {
  constexpr double kClearlyBetter = 10;
  std::vector<Tie> good;
  std::vector<Tie> bad;
  for (const Sensor aid : {kPoses, kImu}) {
    const auto compared = compare_with_aid(*fit.solution, aid);
    for (const Tie& tie : fit.ties) {
      if (tie.aid != aid) continue;
      if (kClearlyBetter * tie.match.mirrored_miss <
          std::min(tie.match.best.miss, tie.match.variation)) {
        return {Omission{Sensor::radar(tie.radar),
                         SpaceIssue{SpaceCode::radar_mirrored, aid, tie.radar}}};
      }
      (moves_with_aid(compared[tie.radar], tie.drive, tie.match.variation) ? good : bad)
          .push_back(tie);
    }
  }
  if (bad.empty()) return {};
  const Tie& worst = *std::ranges::max_element(bad, {}, &Tie::unexplained);
  if (!has_tie(good, worst.aid, worst.drive)) {
    return {Omission{worst.aid, SpaceIssue{SpaceCode::aid_unrelated, worst.aid, {}, 0, worst.drive},
                     worst.drive}};
  }
  return {Omission{Sensor::radar(worst.radar),
                   SpaceIssue{SpaceCode::radar_unrelated, worst.aid, worst.radar}}};
}

// A clock's fault is modelled, and a radar that was knocked is left out.
Selection with_change(const Selection& selection, const Change& change, const Solution& solution) {
  if (change.kind == Change::Kind::knock) {
    const FitIssue reason{FitCode::mount_changed, change.radar, {}, change.time, change.drive};
    return selection.with({Omission{Sensor::radar(change.radar), reason}});
  }
  ClockFault fault{change.radar, change.drive, {}, change.size};
  if (change.kind == Change::Kind::clock_jump)
    fault.stamp = solution.clocks()[change.drive].of_radar(change.radar).stamp_of(change.time);
  return selection.with(fault);
}

}  // namespace

std::size_t most_stretches(const Setup& setup) {
  constexpr std::size_t kInAll = 30;
  constexpr std::size_t kFewest = 3;
  return std::max(kFewest, kInAll / setup.drives.size());
}

SpaceFit fit_in_space(const Setup& setup, const Screening& screening, const Signals& drives,
                      Sensor anchor) {
  Selection selection = screening.selection.with(imus_in_wrong_units(drives));
  const std::vector<Tie> ties = find_ties(selection.of(drives), setup.options.threads);
  // Each round leaves out a signal that the round before still used, or gives a clock one of the
  // few parameters that it may have.
  while (true) {
    SpaceFit fit = solved(select(setup, drives, selection, ties, anchor), setup, screening, anchor);
    if (!fit.solution) return fit;
    const std::vector<Omission> misfit = misfit_in_space(fit);
    const std::optional<Change> change =
        misfit.empty() ? find_change(*fit.solution, setup.viewpoint.reference) : std::nullopt;
    if (misfit.empty() && !change) return fit;
    selection = change ? with_change(selection, *change, *fit.solution) : selection.with(misfit);
  }
}

}  // namespace radarcal
