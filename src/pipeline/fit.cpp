#include "pipeline/fit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "assess/estimate.hpp"
#include "assess/observability.hpp"
#include "pipeline/misfits.hpp"
#include "solve/vehicle.hpp"

namespace radarcal {
namespace {

// Per drive: whether a yaw rate covers enough of it to be leant on.
std::vector<bool> yaw_rate_coverage(const Instants& instants) {
  constexpr double kPlenty = 120;  // instants: a long drive keeps its targets only in bursts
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

TurnSignal measured_signal(const Signals& drives, const Instants& instants) {
  if (std::ranges::count(instants.observations, kYawRate, &Observation::channel) == 0)
    return TurnSignal::radars;
  if (std::ranges::any_of(drives, &DriveSignals::yaw_rate_from_imu)) return TurnSignal::imu;
  const auto has_gyro = [](const DriveSignals& drive) {
    return !drive.of(kYawRate).empty() && !drive.yaw_rate_from_poses;
  };
  return std::ranges::any_of(drives, has_gyro) ? TurnSignal::gyro : TurnSignal::poses;
}

Candidates search(const Signals& drives, std::size_t anchor) {
  Instants instants = sample_instants(drives, {});
  if (instants.list.size() < kFewestUsefulInstants) return {};
  const std::vector<bool> covered = yaw_rate_coverage(instants);
  if (std::ranges::count(covered, true) > 0) {
    instants = sample_instants(drives, {.needs_yaw_rate = covered});
    const TurnSignal signal = measured_signal(drives, instants);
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
  // Each round leaves out a signal that the round before still used, or gives a clock one of the
  // few parameters that it may have. Only the targets' yaw rate can return, and only with one of
  // those, so this ends.
  for (Selection selection = screening.selection;;) {
    Fit fit{selection, align(setup, screening, selection)};
    if (!fit.alignment.misfits.empty()) {
      selection = selection.with(fit.alignment.misfits);
      continue;
    }
    fit.candidates = search(fit.drives(), fit.alignment.anchor);
    if (!fit.found()) return fit;
    fit.choice = choose_between(fit.candidates, setup.nominal, true);
    fit.solution = with_errors_free(with_unobservable_considered(fit.best()), fit.drives());
    std::optional<Selection> mended = without_worst_misfit(setup, screening, fit);
    if (!mended) return fit;
    selection = std::move(*mended);
  }
}

Answer with_baseline(Answer answer, const Setup& setup) {
  constexpr double kTapeSigma = 0.005;  // m
  if (!setup.options.baseline) return answer;
  const Baseline& baseline = *setup.options.baseline;
  const Distance taped{setup.index_of(baseline.from), setup.index_of(baseline.to), baseline.length,
                       kTapeSigma};
  Solution& solution = answer.solution;
  if (!solution.placed[taped.from] || !solution.placed[taped.to]) return answer;
  const auto apart = [&](const Parameters& p) {
    return (radar_position(p, taped.to) - radar_position(p, taped.from)).norm();
  };
  if (solution.metric) {
    const Estimate fitted = Uncertainty(solution).of(apart);
    if (std::abs(fitted.value - taped.length) >
        3 * half_width(fitted) + 0.05 * taped.length + 0.05) {
      answer.notes.faults.emplace_back(
          FitIssue{.code = FitCode::baseline_disagrees, .amount = fitted.value});
      return answer;
    }
  } else {
    if (apart(solution.parameters) == 0) return answer;
    const auto sign = choose_sign(solution, setup.nominal);
    const double factor = (sign ? sign->first : 1) * taped.length / apart(solution.parameters);
    solution = with_lengths_scaled(std::move(solution), factor);
    solution.metric = sign.has_value();
    if (sign) {
      answer.notes.assumptions.push_back(sign->second);
    } else {
      answer.notes.remarks.emplace_back(FitIssue{FitCode::baseline_side_open});
    }
  }
  solution.model.distance = taped;
  solution = minimise_eliminated(std::move(solution), 12, 0.1);
  return answer;
}

}  // namespace radarcal
