#include "pipeline/fit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/elimination.hpp"
#include "pipeline/misfits.hpp"
#include "solve/travel.hpp"
#include "solve/vehicle.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"
#include "support/text.hpp"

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

TurnSignal measured_signal(const Job& job, const Instants& instants) {
  const auto is_gyro = [](const Observation& one) { return one.source == Source::gyro; };
  if (std::ranges::none_of(instants.observations, is_gyro)) return TurnSignal::radars;
  const auto has_gyro = [](const DriveSignals& drive) {
    return !drive.gyro.empty() && !drive.from_poses;
  };
  return std::ranges::any_of(job.drives, has_gyro) ? TurnSignal::gyro : TurnSignal::poses;
}

// One radar and nothing else: only its usual direction of travel says anything.
Candidates search_lone_radar(const Job& job, Instants instants) {
  Candidates candidates;
  const Travel travel = analyse_travel(instants, 0, 3 * Noise(instants).typical_sigma());
  std::size_t swings = 0;
  for (std::size_t j = 0; j < instants.list.size(); ++j) {
    const double least = radians(2) * instants.list[j].speed + 0.1;
    swings += std::abs(travel.sideways[j].value_or(0)) > least ? 1 : 0;
  }
  if (swings < 4 || !travel.has_straights) candidates.excitation = Excitation::one_curvature;
  Solution solution = start_solution(std::move(instants), 0, {Placement{}}, TurnSignal::none);
  assume_no_side_slip(solution, job.drives, travel.heading, 2 * travel.heading_sigma);
  solution.parameters.values[solution.parameters.vehicle(kAhead)] = 1;
  candidates.solutions.push_back(std::move(solution));
  return candidates;
}

Candidates search(const Job& job, std::size_t anchor) {
  Sampling sampling;
  if (job.options.paper) {
    sampling.scans_of = anchor;
    sampling.yaw_rates = false;
    return search_as_in_paper(sample_instants(job.drives, sampling), anchor);
  }
  Instants instants = sample_instants(job.drives, sampling);
  if (instants.list.size() < kFewestUsefulInstants) return {};
  const std::vector<bool> covered = yaw_rate_coverage(instants);
  const bool measured = std::ranges::count(covered, true) > 0;
  sampling.yaw_rates = measured;
  sampling.needs_yaw_rate = covered;
  const auto is_radar = [](const Observation& one) { return one.source == Source::radar; };
  if (std::ranges::all_of(instants.observations, is_radar)) {
    instants.sampling = sampling;
  } else {
    instants = sample_instants(job.drives, sampling);
  }
  if (measured) {
    const TurnSignal signal = measured_signal(job, instants);
    return search_with_yaw_rate(job.drives, std::move(instants), anchor, signal);
  }
  if (job.names.size() == 1) return search_lone_radar(job, std::move(instants));
  return search_velocities(job.drives, std::move(instants), anchor);
}

}  // namespace

Fit fit_rig(Job& job) {
  while (true) {
    const std::optional<std::size_t> anchor = prepare_signals(job);
    if (!anchor) continue;
    Fit fit{search(job, *anchor)};
    if (fit.candidates.solutions.empty()) return fit;
    fit.choice = choose_between(fit.candidates, job.nominal, !job.options.paper);
    if (job.options.paper) return fit;
    if (!leave_out_misfit(job, fit.candidates, *fit.solution())) return fit;
  }
}

void hold_idle_speed_factors(Solution& solution) {
  const auto drifts = [&](std::size_t radar) {
    return solution.noise.sigma(radar) > 1.3 * solution.noise.white_sigma(radar);
  };
  if (solution.turn_signal != TurnSignal::none || drifts(solution.anchor)) return;
  const Uncertainty uncertainty(solution);
  for (std::size_t radar = 0; radar < solution.placed.size(); ++radar) {
    const std::size_t index = Parameters::mount(radar, kSpeedFactor);
    if (!solution.parameters.free[index] || drifts(radar)) continue;
    const Estimate factor = uncertainty.of([&](const Parameters& p) { return p.values[index]; });
    if (std::abs(factor.value - 1) > 1.3 * half_width(factor)) continue;
    set_prior(solution, {index, 1, half_width(factor) / 4 + 1e-9}, factor.value);
  }
}

void apply_baseline(Job& job, Solution& solution) {
  constexpr double kTapeSigma = 0.005;  // m
  if (!job.options.baseline) return;
  const Baseline& baseline = *job.options.baseline;
  const Distance taped{job.index_of(baseline.from, "--baseline"),
                       job.index_of(baseline.to, "--baseline"), baseline.length, kTapeSigma};
  if (!solution.placed[taped.from] || !solution.placed[taped.to]) return;
  const auto apart = [&](const Parameters& p) {
    return length(p.position(taped.to) - p.position(taped.from));
  };
  if (solution.metric) {
    const Estimate fitted = Uncertainty(solution).of(apart);
    if (std::abs(fitted.value - taped.length) >
        3 * half_width(fitted) + 0.05 * taped.length + 0.05) {
      job.stop({"baseline_disagrees", "",
                "The drive puts " + baseline.from + " and " + baseline.to + " " +
                    decimal(fitted.value, 2) + " m apart, not " + decimal(taped.length, 2) +
                    " m. Check --baseline; it was not used."});
      return;
    }
  } else {
    if (apart(solution.parameters) == 0) return;
    const auto sign = choose_sign(solution, job.nominal);
    scale_lengths(solution, (sign ? sign->first : 1) * taped.length / apart(solution.parameters));
    solution.metric = sign.has_value();
    if (sign) {
      job.result.assumptions.push_back(sign->second);
    } else {
      job.result.advice.emplace_back(
          "A baseline leaves open on which side of the reference each radar is: add rough mounts "
          "(--nominal) or a yaw rate (--yaw-rate).");
    }
  }
  solution.model.distance = taped;
  minimise_eliminated(solution, 12, 0.1);
}

std::optional<double> apply_paper_scale(Job& job, Solution& solution) {
  constexpr double kLeastYawRate = 0.1;  // rad/s
  const Instants& instants = solution.model.instants;
  const std::vector<State> states =
      solve_states(solution.model, solution.parameters, solution.weights);
  std::vector<double> ratios;
  double seconds = 0;
  for (std::size_t j = 0; j < states.size(); ++j) {
    const DriveSignals& drive = job.drives[instants.list[j].drive];
    const std::optional<Reading> measured = drive.gyro.read(instants.list[j].time);
    if (!measured || std::abs(measured->value.real()) <= kLeastYawRate) continue;
    ratios.push_back(states[j][2] / measured->value.real());
    seconds += drive.velocities[solution.anchor].period();
    job.result.turn_signal = drive.from_poses ? TurnSignal::poses : TurnSignal::gyro;
  }
  const double scale = median(ratios);
  if (seconds < 2 || scale == 0) {
    job.result.turn_signal = TurnSignal::none;
    return std::nullopt;
  }
  scale_lengths(solution, scale);
  solution.metric = true;
  for (double& ratio : ratios) ratio = ratio / scale - 1;
  // A median is a quarter less certain than a mean, and errors last for about a second.
  return 1.25 * robust_sigma(std::move(ratios)) / std::sqrt(seconds);
}

}  // namespace radarcal
