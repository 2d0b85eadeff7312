#include "pipeline/misfits.hpp"

#include <algorithm>
#include <cmath>

#include "assess/consistency.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"
#include "sync/clock_search.hpp"

namespace radarcal {
namespace {

bool velocities_disagree(const Signals& drives, std::size_t anchor) {
  const Candidates alone =
      search_velocities(drives, sample_instants(drives, {.aiding = {}}), anchor);
  if (alone.solutions.empty()) return false;
  const Solution& best = alone.solutions.front();
  return find_inconsistent(best, misses_of(best)).has_value();
}

// A stray radar can bend the whole fit so that another looks worst. Pairs cannot be bent.
std::size_t find_culprit(const Fit& fit, std::size_t reference, std::size_t worst) {
  const std::vector<bool>& placed = fit.best().placed;
  std::vector<double> conflicts(placed.size(), 0);
  // Ties go to the worst in the fit. Of two radars, the reference is the one that stays.
  conflicts[worst] = fit.best().placed_count() == 2 ? 0 : 0.5;
  for (std::size_t a = 0; a < placed.size(); ++a) {
    if (a != reference && placed[a]) conflicts[a] += 0.1;
    for (std::size_t b = 0; b < a && placed[a]; ++b) {
      if (!placed[b]) continue;
      Signals pair = fit.drives();
      for (DriveSignals& drive : pair) {
        for (std::size_t radar = 0; radar < placed.size(); ++radar) {
          if (radar != a && radar != b) drive.velocities[radar] = {};
        }
      }
      if (!velocities_disagree(pair, a)) continue;
      ++conflicts[a];
      ++conflicts[b];
    }
  }
  return static_cast<std::size_t>(std::ranges::max_element(conflicts) - conflicts.begin());
}

std::size_t partner_of(const Solution& solution, std::size_t radar) {
  std::size_t other = solution.anchor;
  for (std::size_t k = 0; k < solution.placed.size() && other == radar; ++k) {
    if (solution.placed[k]) other = k;
  }
  return other;
}

std::optional<std::size_t> if_of_two(const Solution& solution, std::size_t radar) {
  return solution.placed_count() == 2 ? std::optional(radar) : std::nullopt;
}

Omission blame(const FitIssue& issue) { return {Sensor::radar(issue.radar.value_or(0)), issue}; }

FitIssue inconsistency(const Fit& fit, std::size_t reference, std::size_t radar) {
  const Solution& solution = fit.best();
  const std::size_t other = partner_of(solution, radar);
  const double factor = solution.parameters.get(kSpeedFactor, Block::radar(radar)) /
                        solution.parameters.get(kSpeedFactor, Block::radar(other));
  if (std::abs(std::abs(std::log(factor)) + std::log(kKilometrePerHour)) < 0.15) {
    return {FitCode::faster_by_a_unit, factor > 1 ? radar : other,
            if_of_two(solution, factor > 1 ? other : radar), kKilometrePerHour};
  }
  constexpr double kWideReach = 30;  // s
  const DriveSignals& drive = fit.drives().front();
  const ClockMatch match = match_clocks({{drive.velocities[other], drive.clocks.of_radar(other)}},
                                        drive.velocities[radar], 0, kWideReach);
  const bool helps = match.clear && std::abs(match.offset) > 1 && radar != reference;
  return {FitCode::inconsistent, radar, if_of_two(solution, other),
          helps ? match.offset - drive.clocks.of_radar(reference).offset_at(0) : 0};
}

std::optional<Omission> misfit_radar(const Setup& setup, const Screening& screening, const Fit& fit,
                                     const std::vector<Misses>& misses) {
  const Solution& solution = fit.best();
  const std::size_t reference = setup.viewpoint.reference;
  if (const std::optional<std::size_t> radar = find_mirrored(fit.candidates.regression);
      radar && !fit.alignment.mirror_confirmed[*radar]) {
    return blame({FitCode::mirrored_by_velocities, radar, solution.anchor});
  }
  if (const std::optional<MountChange> change = find_mount_change(misses)) {
    const Instant& when = solution.instants().list[change->instant];
    return blame({FitCode::mount_changed, change->radar,
                  if_of_two(solution, partner_of(solution, change->radar)), when.time, when.drive});
  }
  if (const std::optional<std::size_t> radar = find_inconsistent(solution, misses)) {
    return blame(inconsistency(fit, reference, find_culprit(fit, reference, *radar)));
  }
  if (!fit.has_mounts()) return std::nullopt;
  const auto turns = turn_from_nominal(solution, setup.nominal, reference);
  for (std::size_t radar = 0; radar < turns.size(); ++radar) {
    if (std::abs(turns[radar].value_or(0)) < radians(160) || screening.sign_confirmed[radar])
      continue;
    return blame({FitCode::opposite_to_nominal, radar});
  }
  return std::nullopt;
}

// rad/s: the error that the fit had to allow a yaw rate, if that is far more than it states.
double forced_error(const Solution& solution, Channel channel) {
  std::vector<double> variances;
  for (const Observation& observation : solution.instants().observations) {
    if (observation.channel == channel) variances.push_back(observation.reading.covariance(0, 0));
  }
  const double inflation = solution.noise.inflation(channel);
  return inflation > 4 ? inflation * std::sqrt(median(std::move(variances))) : 0;
}

// A yaw rate that the velocities contradict would bend every position.
std::optional<Omission> misfit_yaw_rate(const Fit& fit, const std::vector<Misses>& misses) {
  constexpr double kLargestError = 0.02;  // rad/s
  const Solution& solution = fit.best();
  if (solution.turn_signal == TurnSignal::radars &&
      forced_error(solution, kOwnYawRate) > kLargestError) {
    return Omission{kTargets, FitIssue{FitCode::targets_contradicted}};
  }
  if (!is_aiding(solution.turn_signal)) return std::nullopt;
  const bool alone = !has_signal(fit.drives(), kOwnYawRate);
  const bool contradicted =
      forced_error(solution, kYawRate) > kLargestError ||
      (alone && solution.placed.size() > 1 && !velocities_follow_gyro(solution.instants())) ||
      (find_inconsistent(solution, misses) && !velocities_disagree(fit.drives(), solution.anchor));
  if (!contradicted) return std::nullopt;
  return Omission{kOdometry, FitIssue{FitCode::gyro_contradicted}};
}

}  // namespace

std::optional<Omission> worst_misfit(const Setup& setup, const Screening& screening,
                                     const Fit& fit) {
  const std::vector<Misses> misses = misses_of(fit.best());
  if (!find_mirrored(fit.candidates.regression)) {
    if (std::optional<Omission> yaw_rate = misfit_yaw_rate(fit, misses)) return yaw_rate;
  }
  return misfit_radar(setup, screening, fit, misses);
}

}  // namespace radarcal
