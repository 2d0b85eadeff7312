#include "pipeline/fit/fit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "assess/estimate.hpp"
#include "assess/observability.hpp"
#include "pipeline/fit/misfits.hpp"
#include "solve/vehicle.hpp"
#include "start/aided.hpp"

namespace radarcal {
namespace {

// Per drive: whether a yaw rate covers enough of it to be relied on.
std::vector<bool> yaw_rate_coverage(const Instants& instants) {
  constexpr double kPlenty = 120;  // instants: a long drive keeps its detections only in bursts
  std::vector<double> all(instants.clocks.size(), 0);
  std::vector<double> covered(all.size(), 0);
  const TurnValues turns = measured_turns(instants);
  for (std::size_t j = 0; j < turns.size(); ++j) {
    ++all[instants.list[j].drive];
    covered[instants.list[j].drive] += turns[j] ? 1 : 0;
  }
  std::vector<bool> enough;
  for (std::size_t d = 0; d < all.size(); ++d) {
    enough.push_back(covered[d] >= kFewestUsefulInstants &&
                     covered[d] >= std::min(kPlenty, all[d] / 2));
  }
  return enough;
}

// The first of a gyro, poses and an IMU that is in the fit.
TurnSignal measured_signal(const Instants& instants) {
  const auto sensor_of = [](const Observation& one) { return one.channel.sensor; };
  for (const auto& [sensor, signal] :
       {std::pair(kOdometry, TurnSignal::gyro), std::pair(kPoses, TurnSignal::poses),
        std::pair(kImu, TurnSignal::imu)}) {
    if (std::ranges::count(instants.observations, sensor, sensor_of) > 0) return signal;
  }
  return TurnSignal::radars;
}

Candidates search(Alignment& alignment) {
  Signals& drives = alignment.drives;
  const std::size_t anchor = alignment.anchor;
  Instants instants = sample_instants(drives, {});
  if (!alignment.guesses.empty()) {
    Candidates found = search_with_aids(drives, {.needs_yaw_rate = yaw_rate_coverage(instants)},
                                        anchor, alignment.guesses, alignment.level);
    for (Solution& one : found.solutions) one.turn_signal = measured_signal(one.instants());
    return found;
  }
  if (instants.list.size() < kFewestUsefulInstants) return {};
  const std::vector<bool> covered = yaw_rate_coverage(instants);
  if (std::ranges::count(covered, true) > 0) {
    instants = sample_instants(drives, {.needs_yaw_rate = covered});
    const TurnSignal signal = measured_signal(instants);
    return search_with_yaw_rate(drives, std::move(instants), anchor, signal);
  }
  instants.sampling.aiding.clear();
  if (!std::ranges::all_of(instants.observations, &Observation::is_radar)) {
    instants = sample_instants(drives, instants.sampling);
  }
  if (instants.radars == 1) return search_lone_radar(drives, std::move(instants));
  return search_velocities(drives, std::move(instants), anchor);
}

}  // namespace

Fit fit_rig(const Setup& setup, const Screening& screening) {
  // Each round leaves out a signal that the round before still used, rolls a radar over once, or
  // gives a clock one of the few parameters that it may have. Only the radars' own yaw rate can
  // return, and only with one of those, so this ends.
  for (Selection selection = screening.selection;;) {
    Fit fit{selection, align(setup, screening, selection)};
    if (fit.alignment.retry) {
      selection = *fit.alignment.retry;
      continue;
    }
    fit.candidates = search(fit.alignment);
    if (!fit.found()) return fit;
    fit.choice = choose_between(fit.candidates, setup.nominal, true);
    fit.solution = with_errors_free(hold_unobservable_positions(fit.best()), fit.drives());
    std::optional<Selection> retry = without_worst_misfit(setup, screening, fit);
    if (!retry) return fit;
    selection = std::move(*retry);
  }
}

Solution with_baseline(Solution solution, const Setup& setup, Notes& notes) {
  constexpr double kTapeSigma = 0.005;  // m
  if (!setup.options.baseline) return solution;
  const Baseline& baseline = *setup.options.baseline;
  const Distance taped{setup.index_of(baseline.from), setup.index_of(baseline.to), baseline.length,
                       kTapeSigma};
  if (!solution.placed[taped.from] || !solution.placed[taped.to]) return solution;
  const auto apart = [&](const Parameters& p) {
    return (radar_position(p, taped.to) - radar_position(p, taped.from)).norm();
  };

  if (solution.metric) {
    const Estimate fitted = JointPosterior(solution).of(apart);
    if (std::abs(fitted.value - taped.length) >
        3 * half_width(fitted) + 0.05 * taped.length + 0.05) {
      notes.faults.emplace_back(
          FitIssue{.code = FitCode::baseline_disagrees, .amount = fitted.value});
      return solution;
    }
  } else {
    if (apart(solution.parameters) == 0) return solution;
    const auto sign = choose_sign(solution, setup.nominal);
    const double factor = (sign ? sign->first : 1) * taped.length / apart(solution.parameters);
    solution = with_lengths_scaled(std::move(solution), factor);
    solution.metric = sign.has_value();
    if (sign) {
      notes.assumptions.push_back(sign->second);
    } else {
      notes.remarks.emplace_back(FitIssue{FitCode::baseline_side_open});
    }
  }
  solution.model.distance = taped;
  return minimise_eliminated(std::move(solution), 12, 0.1);
}

Fit with_known_positions(Fit fit, const Setup& setup, const std::vector<Mount>& known) {
  const auto mount_of = [&](std::size_t radar) {
    return std::ranges::find(known, setup.names[radar], &Mount::name);
  };
  if (!fit.found() || mount_of(fit.best().anchor) == known.end())
    return {fit.selection, fit.alignment};
  const std::size_t anchor = fit.best().anchor;
  Placements placements(setup.names.size());
  for (std::size_t radar = 0; radar < placements.size(); ++radar) {
    if (mount_of(radar) == known.end() || !fit.best().placed[radar]) {
      for (DriveSignals& drive : fit.alignment.drives) drive.velocities[radar] = {};
      continue;
    }
    const Mount mount = relative_mount(*mount_of(anchor), *mount_of(radar));
    placements[radar] = Placement{mount.yaw, {mount.x, mount.y}};
  }
  const Signals& drives = fit.drives();
  fit.solution = with_errors_free(
      fit_known_positions(drives, sample_instants(drives, {.aiding = {}}), anchor, placements),
      drives);
  fit.candidates = {{fit.solution}};
  fit.choice = {};
  return fit;
}

}  // namespace radarcal
