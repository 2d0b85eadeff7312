#include "pipeline/misfits.hpp"

#include <algorithm>
#include <cmath>

#include "assess/consistency.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"
#include "support/text.hpp"
#include "sync/clock_search.hpp"

namespace radarcal {
namespace {

bool velocities_disagree(const std::vector<DriveSignals>& drives, std::size_t anchor) {
  Sampling sampling;
  sampling.yaw_rates = false;
  const Candidates alone = search_velocities(drives, sample_instants(drives, sampling), anchor);
  if (alone.solutions.empty()) return false;
  const Solution& best = alone.solutions.front();
  return find_inconsistent(best, misses_of(best)).has_value();
}

// A stray radar can bend the whole fit so that another looks worst. Pairs cannot be bent.
std::size_t find_culprit(const Job& job, const Solution& solution, std::size_t worst) {
  const std::size_t count = job.names.size();
  std::vector<double> quarrels(count, 0);
  // Ties go to the worst in the fit. Of two radars, the reference is the one that stays.
  const bool of_two = std::ranges::count(solution.placed, true) == 2;
  quarrels[worst] = of_two ? 0 : 0.5;
  for (std::size_t a = 0; a < count; ++a) {
    if (a != job.viewpoint.reference && solution.placed[a]) quarrels[a] += 0.1;
    for (std::size_t b = 0; b < a && solution.placed[a]; ++b) {
      if (!solution.placed[b]) continue;
      std::vector<DriveSignals> pair(job.drives.size());
      for (std::size_t d = 0; d < pair.size(); ++d) {
        pair[d].clocks = job.drives[d].clocks;
        pair[d].velocities.resize(count);
        for (const std::size_t radar : {a, b})
          pair[d].velocities[radar] = job.drives[d].velocities[radar];
      }
      if (!velocities_disagree(pair, a)) continue;
      ++quarrels[a];
      ++quarrels[b];
    }
  }
  return static_cast<std::size_t>(std::ranges::max_element(quarrels) - quarrels.begin());
}

Finding inconsistency(const Job& job, const Solution& solution, std::size_t radar) {
  const std::string& name = job.names[radar];
  std::size_t other = solution.anchor;
  for (std::size_t k = 0; k < job.names.size() && other == radar; ++k) {
    if (solution.placed[k]) other = k;
  }
  const std::string others =
      std::ranges::count(solution.placed, true) == 2 ? job.names[other] : "the other radars";
  const double factor =
      solution.parameters.speed_factor(radar) / solution.parameters.speed_factor(other);
  if (std::abs(std::abs(std::log(factor)) - std::log(3.6)) < 0.15) {
    const std::string& faster = factor > 1 ? name : job.names[other];
    return {"doppler_unit", faster,
            "The speeds of " + name + " and " + others + " differ by a factor of 3.6, so " +
                faster + " reports km/h. Pass --unit " + faster + "=doppler=km/h."};
  }
  constexpr double kWideReach = 30;  // s
  const DriveSignals& drive = job.drives.front();
  const ClockMatch match = match_clocks({&drive.velocities[other]}, {drive.clocks.offsets[other]},
                                        drive.velocities[radar], 0, kWideReach);
  const std::string hint =
      match.clear && std::abs(match.offset) > 1 && radar != job.viewpoint.reference
          ? "; they agree best with --time-offset " + name + "=" +
                decimal(match.offset - drive.clocks.offsets[job.viewpoint.reference], 2)
          : "";
  return {"inconsistent", name,
          name + " does not move with " + others +
              ". Check that the recordings are from the same drive, not from different drives, "
              "that its mount is rigid, and that its clock is within a second of theirs" +
              hint + "."};
}

Finding mount_changed(const Job& job, const Solution& solution, const MountChange& change) {
  const std::string& name = job.names[change.radar];
  const Instant& when = solution.model.instants.list[change.instant];
  const bool of_two = std::ranges::count(solution.placed, true) == 2;
  return {"mount_changed", name,
          "The yaw of " + name + (of_two ? ", or of the other radar," : "") + " changes about " +
              decimal(when.time, 0) + " s into drive " + std::to_string(when.drive + 1) +
              ". Inspect its mount, and calibrate on what was recorded after that."};
}

// Returns whether a radar was left out, so that the rest must be fitted again.
bool leave_out_radar(Job& job, const Candidates& candidates, const Solution& solution,
                     const std::vector<Misses>& misses) {
  if (const std::optional<std::size_t> radar = find_mirrored(candidates.regression);
      radar && !job.mirror_confirmed[*radar]) {
    const std::string& name = job.names[*radar];
    job.leave_out(*radar, {"azimuth_mirrored", name,
                           name + " and " + job.names[solution.anchor] +
                               " agree only if one of them is mirrored. Pass --azimuth-sign " +
                               name + "=-1 (or --upside-down), or the same for the other."});
    return true;
  }
  if (const std::optional<MountChange> change = find_mount_change(misses)) {
    job.leave_out(change->radar, mount_changed(job, solution, *change));
    return true;
  }
  if (const std::optional<std::size_t> radar = find_inconsistent(solution, misses)) {
    const std::size_t blamed = find_culprit(job, solution, *radar);
    job.leave_out(blamed, inconsistency(job, solution, blamed));
    return true;
  }
  if (candidates.excitation == Excitation::one_curvature) return false;
  const auto turns = turn_from_nominal(solution, job.nominal, job.viewpoint.reference);
  for (std::size_t radar = 0; radar < turns.size(); ++radar) {
    if (std::abs(turns[radar].value_or(0)) < radians(160) || job.sign_confirmed[radar]) continue;
    const std::string& name = job.names[radar];
    job.leave_out(radar, {"doppler_sign", name,
                          name +
                              " looks the opposite way to its nominal mount, which is what a "
                              "flipped Doppler sign does. Pass --doppler-sign " +
                              name + "=-1, or correct the nominal mount."});
    return true;
  }
  return false;
}

// rad/s: the error that the fit had to allow a yaw rate, if that is far more than it states.
double forced_error(const Solution& solution, Source source) {
  std::vector<double> variances;
  for (const Observation& observation : solution.model.instants.observations) {
    if (observation.source == source) variances.push_back(observation.reading.covariance.xx);
  }
  const double inflation = solution.noise.inflation(source);
  return inflation > 4 ? inflation * std::sqrt(median(std::move(variances))) : 0;
}

// A yaw rate that the velocities contradict would bend every position. Returns whether one was
// dropped.
bool drop_contradicted_yaw_rate(Job& job, const Solution& solution,
                                const std::vector<Misses>& misses) {
  constexpr double kLargestError = 0.02;  // rad/s
  if (solution.turn_signal == TurnSignal::radars &&
      forced_error(solution, Source::own_yaw_rate) > kLargestError) {
    job.own_yaw_rate_allowed = false;
    return true;
  }
  if (solution.turn_signal < TurnSignal::gyro) return false;
  const bool alone =
      std::ranges::all_of(job.drives, [](const auto& drive) { return drive.own_yaw_rate.empty(); });
  const bool contradicted =
      forced_error(solution, Source::gyro) > kLargestError ||
      (alone && job.names.size() > 1 && !velocities_follow_gyro(solution.model.instants)) ||
      (find_inconsistent(solution, misses) && !velocities_disagree(job.drives, solution.anchor));
  if (!contradicted) return false;
  for (DriveSignals& drive : job.drives) drive.gyro = drive.wheel_speed = {};
  job.result.findings.push_back(
      {"gyro_unused", "",
       "The yaw rate does not fit the radars' velocities, and was not used. "
       "Check that it is from this drive and on the radars' clock."});
  return true;
}

}  // namespace

bool leave_out_misfit(Job& job, const Candidates& candidates, const Solution& solution) {
  const std::vector<Misses> misses = misses_of(solution);
  return (!find_mirrored(candidates.regression) &&
          drop_contradicted_yaw_rate(job, solution, misses)) ||
         leave_out_radar(job, candidates, solution, misses);
}

}  // namespace radarcal
