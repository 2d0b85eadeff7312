#include "pipeline/fit/misfits.hpp"

#include <algorithm>
#include <cmath>

#include "assess/against_aid.hpp"
#include "assess/changes.hpp"
#include "assess/consistency.hpp"
#include "pipeline/prepare/convention_trials.hpp"
#include "pipeline/prepare/sensor_faults.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"
#include "sync/clock_search.hpp"

namespace radarcal {
namespace {

bool velocities_disagree(const Signals& drives, std::size_t anchor) {
  const Candidates alone =
      search_velocities(drives, sample_instants(drives, {.aiding = {}}), anchor);
  if (alone.solutions.empty()) return false;
  return find_inconsistent(alone.solutions.front()).has_value();
}

// The guesses of the radars whose velocities their aid does not explain in the fit, the worst
// first.
HandEyeGuesses unexplained_guesses(const Fit& fit) {
  HandEyeGuesses unexplained;
  for (const Sensor aid : kAids) {
    if (!fit.solution.has_aid(aid)) continue;
    const auto compared = compare_with_aid(fit.solution, aid);
    for (const HandEyeGuess& guess : fit.alignment.guesses) {
      if (guess.aid == aid &&
          !moves_with_aid(compared[guess.radar], guess.drive, guess.match.variation))
        unexplained.push_back(guess);
    }
  }
  std::ranges::stable_sort(unexplained, std::greater(), &HandEyeGuess::unexplained);
  return unexplained;
}

// The radar that does not move with the platform. On the ground the radars are tested against one
// another, since the aid may be at fault.
std::optional<std::size_t> find_outlier(const Solution& solution,
                                        const HandEyeGuesses& unexplained) {
  if (solution.level && solution.placed_count() > 1) return find_inconsistent(solution);
  if (unexplained.empty()) return std::nullopt;
  return unexplained.front().radar;
}

// An aid that explains no radar of its drive. Its yaw rate may still be right.
std::optional<Omission> unrelated_aid(const Fit& fit, const HandEyeGuesses& unexplained) {
  for (const HandEyeGuess& guess : unexplained) {
    const auto is_alike = [&](const HandEyeGuess& other) {
      return other.aid == guess.aid && other.drive == guess.drive;
    };
    if (std::ranges::count_if(unexplained, is_alike) <
        std::ranges::count_if(fit.alignment.guesses, is_alike))
      continue;
    return Omission{guess.aid, FitIssue{FitCode::aid_unrelated, {}, {}, 0, guess.drive, guess.aid},
                    guess.drive, true};
  }
  return std::nullopt;
}

// The cause may be another convention, or a lone radar that sees too little that stands still.
Omission with_its_cause(Omission unrelated, const Setup& setup, const Fit& fit) {
  FitIssue& issue = std::get<FitIssue>(unrelated.reason);
  issue.conventions =
      conventions_that_fit(setup, fit.drives()[issue.drive], issue.drive, unrelated.sensor);
  if (!issue.conventions.empty() || fit.solution.placed_count() > 1) return unrelated;
  const std::optional<ScanIssue> view = poor_view(fit.drives(), fit.solution.anchor);
  return view ? Omission{Sensor::radar(view->radar), *view} : unrelated;
}

// One inconsistent radar can bias the joint fit so that another looks worst. So every pair is
// fitted by itself, and the radar in most inconsistent pairs is chosen.
std::size_t find_culprit(const Fit& fit, std::size_t reference, std::size_t worst,
                         const HandEyeGuesses& unexplained) {
  if (!fit.solution.level) return worst;
  const std::vector<bool>& placed = fit.best().placed;
  std::vector<double> conflicts(placed.size(), 0);
  // Ties go to the worst in the fit. Of two radars, the reference is the one that stays.
  conflicts[worst] = fit.best().placed_count() == 2 ? 0 : 0.5;
  for (const HandEyeGuess& guess : unexplained) ++conflicts[guess.radar];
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
  return solution.placed_count() == 2 && !solution.has_any_aid() ? std::optional(radar)
                                                                 : std::nullopt;
}

Omission blame(const FitIssue& issue) { return {Sensor::radar(issue.radar.value_or(0)), issue}; }

// The fit's own speed factors are held near 1 by their priors.
double speed_ratio(const Instants& instants, std::size_t radar, std::size_t other) {
  std::vector<double> ratios;
  for (const Instant& instant : instants.list) {
    const Reading* own = instants.velocity(instant, radar);
    const Reading* others = instants.velocity(instant, other);
    if (own != nullptr && others != nullptr && others->xy().norm() > 0)
      ratios.push_back(own->xy().norm() / others->xy().norm());
  }
  return ratios.empty() ? 1 : median(std::move(ratios));
}

bool has_stated_unit(const Setup& setup, std::size_t radar) {
  return std::ranges::any_of(setup.drives, [radar](const auto& drive) {
    return drive.tracks[radar] != nullptr && drive.tracks[radar]->options.unit_stated;
  });
}

FitIssue inconsistency(const Setup& setup, const Solution& solution, std::size_t radar) {
  constexpr double kLikeAUnit = 0.1;  // of the factor's logarithm
  const std::size_t other = partner_of(solution, radar);
  const double factor = speed_ratio(solution.instants(), radar, other);
  for (const double unit : {kKilometrePerHour, kMilePerHour}) {
    if (std::abs(std::abs(std::log(factor)) + std::log(unit)) > kLikeAUnit) continue;
    if (has_stated_unit(setup, factor > 1 ? radar : other)) break;
    return {FitCode::faster_by_a_unit, factor > 1 ? radar : other,
            if_of_two(solution, factor > 1 ? other : radar), unit};
  }
  return {FitCode::inconsistent, radar, if_of_two(solution, other)};
}

// The longest step between a series' stamps, by how much it is too long, within `reach` of `stamp`.
ClockFault longest_step(const Series& series, double stamp, double reach) {
  ClockFault step;
  for (std::size_t i = 1; i < series.samples().size(); ++i) {
    const double from = series.samples()[i - 1].time;
    const double to = series.samples()[i].time;
    if (std::abs(from - stamp) > reach || series.period() - (to - from) >= step.size) continue;
    step = {.stamp = (from + to) / 2, .size = series.period() - (to - from)};
  }
  return step;
}

ClockFault clock_fault(const Fit& fit, const Change& change) {
  constexpr double kSteadyDriving = 15;  // s for which a drive may show nothing of its clocks
  if (change.kind == Change::Kind::clock_drift)
    return {change.radar, change.drive, std::nullopt, change.size};
  const double stamp =
      fit.solution.clocks()[change.drive].of_radar(change.radar).stamp_of(change.time);
  // A clock that jumps forward leaves a gap in its stamps, which says exactly when, and whose.
  for (std::size_t radar = 0; radar < fit.solution.placed.size(); ++radar) {
    if (radar != change.radar && !(if_of_two(fit.solution, radar) && fit.solution.placed[radar]))
      continue;
    const double size = radar == change.radar ? change.size : -change.size;
    const ClockFault gap =
        longest_step(fit.drives()[change.drive].velocities[radar], stamp, kSteadyDriving);
    if (std::abs(gap.size - size) < std::abs(size) / 2)
      return {radar, change.drive, gap.stamp, size};
  }
  return {change.radar, change.drive, stamp, change.size};
}

// A jump of seconds is beyond any linear test, but it leaves a gap, and the signals match again
// once that is closed.
std::optional<ClockFault> jump_in_gap(const Fit& fit) {
  const Solution& solution = fit.solution;
  for (std::size_t d = 0; d < fit.drives().size(); ++d) {
    const DriveSignals& drive = fit.drives()[d];
    for (std::size_t radar = 0; radar < solution.placed.size(); ++radar) {
      const ClockFault gap = longest_step(drive.velocities[radar], 0, HUGE_VAL);
      if (gap.size > -kWindow || drive.clocks.of_radar(radar).pieces.size() > 1) continue;
      const std::vector<Sample>& all = drive.velocities[radar].samples();
      const auto split = std::ranges::lower_bound(all, gap.stamp.value_or(0), {}, &Sample::time);
      const std::size_t partner = partner_of(solution, radar);
      const Series& other = partner != radar && solution.level ? drive.velocities[partner]
                                                               : drive.of(velocity_of(kPoses));
      const ClockMatch before =
          match_clocks({{Series({all.begin(), split})}}, other, 0, kFarthestClock);
      const ClockMatch after =
          match_clocks({{Series({split, all.end()})}}, other, before.offset - gap.size, kNearReach);
      const ClockMatch unmoved =
          match_clocks({{Series({split, all.end()})}}, other, before.offset, 0);
      if (after.information > unmoved.information &&
          std::abs(before.offset - after.offset - gap.size) < kWindow / 2) {
        return ClockFault{radar, d, gap.stamp, gap.size};
      }
    }
  }
  return std::nullopt;
}

std::optional<Omission> opposite_to_nominal(const Setup& setup, const Screening& screening,
                                            const Fit& fit) {
  constexpr double kOpposite = radians(160);
  if (!fit.has_mounts() || !fit.solution.level) return std::nullopt;
  const auto turns = turn_from_nominal(fit.solution, setup.nominal, setup.reference);
  for (std::size_t radar = 0; radar < turns.size(); ++radar) {
    if (std::abs(turns[radar].value_or(0)) < kOpposite || screening.sign_confirmed[radar]) continue;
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

// Finds a yaw rate that the velocities contradict, which would bias every position.
std::optional<Omission> misfit_yaw_rate(const Fit& fit, bool has_outlier) {
  constexpr double kLargestError = 0.02;  // rad/s
  const Solution& solution = fit.solution;
  if ((solution.turn_signal == TurnSignal::radars || solution.has_any_aid()) &&
      forced_error(solution, kOwnYawRate) > kLargestError) {
    return Omission{kTargets, FitIssue{FitCode::targets_contradicted}};
  }
  const bool is_alone = !has_signal(fit.drives(), kOwnYawRate) && !solution.has_any_aid();
  for (const Sensor sensor : {kOdometry, kPoses, kImu}) {
    const Channel gyro = yaw_rate_of(sensor);
    if (solution.has_aid(sensor) ||
        std::ranges::count(solution.instants().observations, gyro, &Observation::channel) == 0) {
      continue;
    }
    if (forced_error(solution, gyro) > kLargestError ||
        (is_alone && solution.placed.size() > 1 &&
         !velocities_follow_gyro(solution.instants(), gyro)) ||
        (has_outlier && solution.level && !velocities_disagree(fit.drives(), solution.anchor))) {
      return without_yaw_rate(sensor, {FitCode::gyro_contradicted}, {});
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Selection> without_worst_misfit(const Setup& setup, const Screening& screening,
                                              const Fit& fit) {
  const Solution& solution = fit.solution;
  const auto without = [&](const Omission& omission) { return fit.selection.with({omission}); };

  const HandEyeGuesses unexplained = unexplained_guesses(fit);
  const std::optional<std::size_t> outlier = find_outlier(solution, unexplained);
  const std::optional<Omission> unrelated = unrelated_aid(fit, unexplained);

  const std::optional<std::size_t> mirrored =
      unrelated ? std::nullopt : find_mirrored(fit.candidates.regression, solution.anchor);
  if (mirrored && !fit.alignment.mirror_confirmed[*mirrored]) {
    return without_mirrored(
        setup, fit.drives(), fit.selection,
        {blame({FitCode::mirrored_by_velocities, mirrored, partner_of(solution, *mirrored)})});
  }
  if (const std::optional<ClockFault> jump =
          outlier || !unexplained.empty() ? jump_in_gap(fit) : std::nullopt)
    return fit.selection.with(*jump);

  // Some change improves even an unrelated sensor's fit, so there it must explain most of the
  // misfit.
  std::optional<Change> change = find_change(solution, setup.reference);
  if (change && (outlier || unrelated) && change->explained < 0.5) change.reset();
  if (change && change->kind != Change::Kind::knock)
    return fit.selection.with(clock_fault(fit, *change));
  if (unrelated) return without(with_its_cause(*unrelated, setup, fit));
  if (const std::optional<Omission> yaw_rate =
          mirrored ? std::nullopt : misfit_yaw_rate(fit, outlier.has_value())) {
    return without(*yaw_rate);
  }
  if (change) {
    return without(blame({FitCode::mount_changed, change->radar,
                          if_of_two(solution, partner_of(solution, change->radar)), change->time,
                          change->drive}));
  }
  if (outlier) {
    const std::size_t culprit = find_culprit(fit, setup.reference, *outlier, unexplained);
    const FitIssue issue = inconsistency(setup, fit.best(), culprit);
    for (const std::size_t radar : {culprit, issue.other.value_or(culprit)}) {
      const std::optional<ScanIssue> view = poor_view(fit.drives(), radar);
      if (view) return without({Sensor::radar(radar), *view});
    }
    return without(blame(issue));
  }
  if (fit.has_mounts() && solution.level && is_mirror_of_nominal(solution, setup.nominal) &&
      !solution.has_aid(kImu)) {
    return without({Sensor{}, FitIssue{FitCode::mirrored_against_nominal}});
  }
  if (const std::optional<Omission> opposite = opposite_to_nominal(setup, screening, fit))
    return without(*opposite);
  return std::nullopt;
}

}  // namespace radarcal
