#include "pipeline/fit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "assess/consistency.hpp"
#include "model/elimination.hpp"
#include "solve/travel.hpp"
#include "solve/vehicle.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"
#include "support/text.hpp"
#include "sync/clock_search.hpp"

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

Finding inconsistency(const Job& job, const Solution& solution, std::size_t radar) {
  const std::string& name = job.names[radar];
  const std::string others = std::ranges::count(solution.placed, true) == 2
                                 ? job.names[solution.anchor]
                                 : std::string("the other radars");
  const double factor = solution.parameters.speed_factor(radar);
  if (std::abs(std::abs(std::log(factor)) - std::log(3.6)) < 0.15) {
    const std::string& faster = factor > 1 ? name : job.names[solution.anchor];
    return {"doppler_unit", faster,
            "The speeds of " + name + " and " + others + " differ by a factor of 3.6, so " +
                faster + " reports km/h. Pass --unit " + faster + "=doppler=km/h."};
  }
  constexpr double kWideReach = 30;  // s
  const DriveSignals& drive = job.drives.front();
  const ClockMatch match =
      match_clocks({&drive.velocities[solution.anchor]}, {drive.clocks.offsets[solution.anchor]},
                   drive.velocities[radar], 0, kWideReach);
  const std::string hint =
      match.clear && std::abs(match.offset) > 1
          ? "; they agree best with --time-offset " + name + "=" +
                decimal(match.offset - drive.clocks.offsets[job.viewpoint.reference] *
                                           (radar == job.viewpoint.reference ? 0 : 1),
                        2)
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
bool leave_out_misfit(Job& job, const Candidates& candidates, const Solution& solution) {
  if (const std::optional<std::size_t> radar = find_mirrored(candidates.regression);
      radar && !job.mirror_confirmed[*radar]) {
    const std::string& name = job.names[*radar];
    job.leave_out(*radar, {"azimuth_mirrored", name,
                           name + " and " + job.names[solution.anchor] +
                               " agree only if one of them is mirrored. Pass --azimuth-sign " +
                               name + "=-1 (or --upside-down), or the same for the other."});
    return true;
  }
  if (const std::optional<MountChange> change = find_mount_change(solution)) {
    job.leave_out(change->radar, mount_changed(job, solution, *change));
    return true;
  }
  if (const std::optional<std::size_t> radar = find_inconsistent(solution)) {
    std::size_t blamed = *radar;
    // Of two radars neither is to blame, but the message needs both names.
    if (blamed == solution.anchor && std::ranges::count(solution.placed, true) == 2) {
      blamed = 0;
      while (!solution.placed[blamed] || blamed == solution.anchor) ++blamed;
    }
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

bool radars_agree_without_yaw_rate(const Job& job, std::size_t anchor) {
  Sampling sampling;
  sampling.yaw_rates = false;
  const Candidates alone =
      search_velocities(job.drives, sample_instants(job.drives, sampling), anchor);
  return !alone.solutions.empty() && !find_inconsistent(alone.solutions.front());
}

// A yaw rate that the velocities contradict would bend every position. Returns whether one was
// dropped.
bool drop_contradicted_yaw_rate(Job& job, const Solution& solution) {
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
      (find_inconsistent(solution) && radars_agree_without_yaw_rate(job, solution.anchor));
  if (!contradicted) return false;
  for (DriveSignals& drive : job.drives) drive.gyro = drive.wheel_speed = {};
  job.result.findings.push_back(
      {"gyro_unused", "",
       "The yaw rate does not fit the radars' velocities, and was not used. "
       "Check that it is from this drive and on the radars' clock."});
  return true;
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
    const bool mirrored = find_mirrored(fit.candidates.regression).has_value();
    if (!mirrored && drop_contradicted_yaw_rate(job, *fit.solution())) continue;
    if (!leave_out_misfit(job, fit.candidates, *fit.solution())) return fit;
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

std::optional<Solution> fit_vehicle(Job& job, const Solution& rig) {
  Solution vehicle = rig;
  if (rig.turn_signal != TurnSignal::no_side_slip) {
    double heading = usual_heading(rig);
    const std::optional<Mount>& nominal = job.nominal[rig.anchor];
    if (nominal && std::cos(heading + nominal->yaw) < 0) heading += kPi;  // it mostly reversed
    const bool measured = rig.turn_signal > TurnSignal::no_side_slip;
    vehicle.metric = measured;
    assume_no_side_slip(vehicle, job.drives, heading, 1);
    vehicle.metric = rig.metric;
    settle(vehicle, job.drives);
    if (vehicle.parameters.values[vehicle.parameters.vehicle(kWheelFactor)] < 0) {
      // The wheel speed has a sign, and says that most of the distance was driven in reverse.
      assume_no_side_slip(vehicle = rig, job.drives, heading + kPi, 1);
      settle(vehicle, job.drives);
    }
    if (moves_sideways(vehicle)) return std::nullopt;
  }
  return vehicle;
}

}  // namespace radarcal
