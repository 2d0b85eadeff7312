#include "start/search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/elimination.hpp"
#include "solve/vehicle.hpp"
#include "start/pair.hpp"
#include "start/starts.hpp"
#include "start/travel.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr double kExpectedLength = 5;  // m, or baselines
constexpr std::size_t kMostMinima = 3;

// The anchor and the radar that differs most from it: that pair shows the motion best.
struct LeadPair {
  std::size_t radar = 0;
  std::vector<VelocityPair> pairs;
  PairCost cost;
  double white = 0;  // m/s per component of one radar
  double noise = 0;  // the same, with the errors that drift
};

std::optional<LeadPair> find_lead_pair(const Instants& instants, std::size_t anchor) {
  std::optional<LeadPair> lead;
  double best = -1;
  for (std::size_t radar = 0; radar < instants.radars; ++radar) {
    if (radar == anchor) continue;
    std::vector<VelocityPair> pairs = velocity_pairs(instants, anchor, radar);
    if (pairs.size() < kFewestUsefulInstants) continue;
    const PairCost cost(pairs);
    const double score = static_cast<double>(pairs.size()) * cost.extents()[1] /
                         (cost.extents()[3] + 1e-3 * cost.extents()[0] + 1e-12);
    if (score > best) lead = LeadPair{radar, std::move(pairs), cost};
    best = std::max(best, score);
  }
  if (!lead) return lead;
  std::vector<double> variances;
  for (const VelocityPair& pair : lead->pairs) variances.push_back(pair.variance / 2);
  lead->white = std::sqrt(median(std::move(variances)));
  // On a short drive the smallest singular value underestimates the noise, so the white noise
  // bounds it from below. That is capped in turn, since it may be the signal's own roughness.
  const double smallest = lead->cost.extents()[3] + 1e-6;
  lead->noise = std::clamp(lead->white, smallest, 3 * smallest);
  return lead;
}

Excitation classify(const LeadPair& lead) {
  const Eigen::Vector4d& extents = lead.cost.extents();
  std::vector<double> departures;
  std::vector<double> angles;
  for (const VelocityPair& pair : lead.pairs) {
    departures.push_back(lead.cost.departure(pair));
    angles.push_back(departures.back() / (pair.a.norm() + pair.b.norm() + 0.1 * extents[0]));
  }
  // A turn lasts a few instants. Real radars wander by a few tenths of a degree without one.
  const double top = 1 - 3.0 / static_cast<double>(lead.pairs.size());
  const double peak = quantile(std::move(departures), top);
  const bool swings = quantile(std::move(angles), top) > radians(0.6);
  const bool turns =
      peak > 50 * lead.noise || (swings && (extents[1] > 3 * lead.noise || peak > 8 * lead.noise));
  if (!turns) return Excitation::one_curvature;
  // Real errors grow with speed, and can be far larger in one direction than in the quietest.
  constexpr double kDriftShare = 0.01;
  const double errors = std::max({1.5 * lead.noise, 0.05 * extents[1], kDriftShare * extents[0]});
  return extents[2] < errors ? Excitation::two_freedoms : Excitation::free_motion;
}

// The whole rig, from one answer for the lead pair.
Placements spread_from(const Instants& instants, std::size_t anchor, const LeadPair& lead,
                       const PairMount& mount) {
  Placements placements(instants.radars);
  if (instants.radars > 2) {
    TurnValues turns(instants.list.size());
    for (const VelocityPair& pair : lead.pairs) turns[pair.instant] = turning(pair, mount);
    // A radar that never overlaps with the lead pair still gets a start, as if on straight road.
    placements = regress_on_turns(instants, anchor, turns, kExpectedLength);
    for (std::optional<double>& value : turns) value = value.value_or(0);
    const Placements rough = regress_on_turns(instants, anchor, turns, kExpectedLength);
    for (std::size_t radar = 0; radar < placements.size(); ++radar) {
      if (!placements[radar]) placements[radar] = rough[radar];
    }
  }
  placements[anchor] = Placement{};
  placements[lead.radar] = Placement{mount.yaw, unit_vector(mount.axis)};
  return placements;
}

bool same_yaws(const Solution& a, const Solution& b, double tolerance) {
  for (std::size_t radar = 0; radar < a.placed.size(); ++radar) {
    if (std::abs(wrap_angle(radar_yaw(a.parameters, radar) - radar_yaw(b.parameters, radar))) >
        tolerance) {
      return false;
    }
  }
  return true;
}

// The minima worth a full fit. Costs that differ less than this prove nothing on real data.
std::vector<PairMount> promising_minima(const LeadPair& lead) {
  constexpr double kHopeless = 30;
  std::vector<PairMount> minima = lead.cost.minima();
  const double limit = kHopeless * (lead.cost(minima.front()) + square(lead.noise)) +
                       square(0.05 * lead.cost.extents()[1]);
  std::erase_if(minima, [&](const PairMount& mount) { return lead.cost(mount) > limit; });
  minima.resize(std::min(minima.size(), kMostMinima));
  return minima;
}

// Real radars' speeds differ in proportion to their other errors. Where nothing else decides, a
// wider prior would only let noise through.
double speed_factor_sigma(const LeadPair& lead) {
  return std::clamp(5 * lead.noise / lead.cost.extents()[0], 1e-7, 0.004);
}

void add_distinct(std::vector<Solution>& solutions, Solution solution,
                  double tolerance = radians(0.02)) {
  const auto same = [&](const Solution& other) { return same_yaws(solution, other, tolerance); };
  if (std::ranges::none_of(solutions, same)) solutions.push_back(std::move(solution));
}

Solution fit_as_car(Solution solution, const Signals& drives, const Travel& travel) {
  return settle(
      assume_no_side_slip(std::move(solution), drives, {travel.heading, travel.heading_sigma}),
      drives);
}

// Both exact solutions fit the velocities alike, so the priors' cost decides: that the middle
// direction is straight ahead, and that the radars' speeds agree.
void keep_likely_cars(std::vector<Solution>& solutions) {
  constexpr double kLargestPriorCost = 12;
  constexpr double kDecisive = 8;
  const auto prior_cost = [](const Solution& solution) {
    return prior_equations(solution.model, solution.parameters, solution.columns(), 0).cost -
           2 * (static_cast<double>(solution.placed_count()) - 2);
  };
  std::ranges::stable_sort(solutions, {}, prior_cost);
  if (solutions.empty()) return;
  const double least = prior_cost(solutions.front());
  std::erase_if(solutions, [&](const Solution& solution) {
    return least > kLargestPriorCost || prior_cost(solution) > least + kDecisive;
  });
}

}  // namespace

Candidates search_with_yaw_rate(const Signals& drives, Instants instants, std::size_t anchor,
                                TurnSignal signal, const Placements& proposed) {
  Candidates candidates;
  TurnValues turns = measured_turns(instants);
  Placements placements = candidates.regression =
      regress_on_turns(instants, anchor, turns, kExpectedLength);
  const Placements medians = median_placements(instants, anchor, turns);
  for (std::size_t radar = 0; radar < placements.size(); ++radar) {
    if (!placements[radar]) placements[radar] = medians[radar];
    if (!placements[radar] && !proposed.empty()) placements[radar] = proposed[radar];
  }
  Solution solution = start_solution(drives, std::move(instants), anchor, placements, signal);
  for (const Placements& other : {medians, proposed})
    solution = keep_lower_cost(std::move(solution), other);
  candidates.solutions.push_back(settle(std::move(solution), drives));
  return candidates;
}

Candidates search_velocities(const Signals& drives, Instants instants, std::size_t anchor) {
  Candidates candidates;
  const std::optional<LeadPair> lead = find_lead_pair(instants, anchor);
  if (!lead) return candidates;
  candidates.excitation = classify(*lead);
  const Travel travel = analyse_travel(instants, anchor, lead->noise);
  const Placements from_medians = spread_from(instants, anchor, *lead, median_start(lead->pairs));
  const auto start_at = [&](const Placements& placements) {
    return start_solution(drives, instants, anchor, placements, TurnSignal::none);
  };

  std::vector<PairMount> minima = promising_minima(*lead);
  if (candidates.excitation == Excitation::one_curvature) minima.resize(1);
  const auto start_at_minimum = [&](const PairMount& mount) {
    Solution solution = start_at(spread_from(instants, anchor, *lead, mount));
    if (minima.size() == 1) solution = keep_lower_cost(std::move(solution), from_medians);
    if (candidates.excitation != Excitation::free_motion) {
      solution = with_speed_factors_within(std::move(solution), speed_factor_sigma(*lead));
    }
    return solution;
  };

  if (travel.has_straights && candidates.excitation != Excitation::one_curvature) {
    Solution solution = fit_as_car(
        keep_lower_cost(
            start_at(regress_on_turns(instants, anchor, travel.sideways, kExpectedLength)),
            from_medians),
        drives, travel);
    if (!moves_sideways(solution)) candidates.solutions.push_back(std::move(solution));
  } else if (candidates.excitation == Excitation::two_freedoms) {
    for (const PairMount& mount : minima) {
      Solution solution = fit_as_car(start_at_minimum(mount), drives, travel);
      if (!moves_sideways(solution) && solution.noise.typical_sigma() < 5 * lead->noise) {
        add_distinct(candidates.solutions, std::move(solution));
      }
    }
    keep_likely_cars(candidates.solutions);
  }
  candidates.decided_by_travel = !candidates.solutions.empty();
  candidates.tied = std::max<std::size_t>(candidates.solutions.size(), 1);

  // Each chosen answer is one of the minima, as the paper's cost sees it.
  for (const Solution& chosen : candidates.solutions) {
    if (minima.empty()) break;
    minima.erase(std::ranges::min_element(minima, {}, [&](const PairMount& mount) {
      return std::abs(wrap_angle(mount.yaw - radar_yaw(chosen.parameters, lead->radar)));
    }));
  }
  for (const PairMount& mount : minima) {
    Solution solution = start_at_minimum(mount);
    if (candidates.decided_by_travel) {
      solution.noise = candidates.solutions.front().noise;  // it is only reported
      solution.noise.apply(solution.model);
    } else {
      solution = settle(std::move(solution), drives);
    }
    add_distinct(candidates.solutions, std::move(solution));
  }
  return candidates;
}

Candidates search_as_in_paper(const Signals& drives, Instants instants, std::size_t anchor) {
  Candidates candidates;
  const std::optional<LeadPair> lead = find_lead_pair(instants, anchor);
  if (!lead) return candidates;
  candidates.excitation = classify(*lead);
  const auto solve_from = [&](const Placements& placements) {
    return start_as_in_paper(drives, instants, anchor, placements);
  };
  candidates.solutions.push_back(
      minimise_batch(solve_from(spread_from(instants, anchor, *lead, median_start(lead->pairs))),
                     BatchStart::afar));
  for (const PairMount& mount : promising_minima(*lead)) {
    Solution other = solve_from(spread_from(instants, anchor, *lead, mount));
    add_distinct(candidates.solutions, minimise_eliminated(std::move(other), 30, 0.01));
  }
  // On a road the paper's cost has a false minimum, and real errors can make it the only one.
  const Travel travel = analyse_travel(instants, anchor, lead->noise);
  if (travel.has_straights && candidates.excitation != Excitation::one_curvature) {
    add_distinct(candidates.solutions,
                 solve_from(regress_on_turns(instants, anchor, travel.sideways, kExpectedLength)),
                 radians(0.2));
    candidates.tied = candidates.solutions.size();
  }
  return candidates;
}

Candidates search_lone_radar(const Signals& drives, Instants instants) {
  Candidates candidates;
  Solution solution =
      start_solution(drives, std::move(instants), 0, {Placement{}}, TurnSignal::none);
  const Travel travel = analyse_travel(solution.instants(), 0, 3 * solution.noise.typical_sigma());
  std::size_t swings = 0;
  for (std::size_t j = 0; j < travel.sideways.size(); ++j) {
    const double least = radians(2) * solution.instants().list[j].speed + 0.1;
    swings += std::abs(travel.sideways[j].value_or(0)) > least ? 1 : 0;
  }
  candidates.never_straight = swings >= 4 && !travel.has_straights;
  if (swings < 4 || !travel.has_straights) candidates.excitation = Excitation::one_curvature;
  solution =
      assume_no_side_slip(std::move(solution), drives, {travel.heading, 2 * travel.heading_sigma});
  // Its distance from the axle is the unit of length, and the rest follows from the prior alone.
  solution.parameters.hold(kAhead, {}, 1);
  candidates.solutions.push_back(std::move(solution));
  return candidates;
}

Solution fit_known_positions(const Signals& drives, Instants instants, std::size_t anchor,
                             const Placements& known) {
  // The positions get a prior of a few percent in place of being held, as for mounts from a
  // drawing. That lets the rig turn about an anchor that has been knocked.
  constexpr double kPositionShare = 0.03;
  Solution solution = start_solution(drives, std::move(instants), anchor, known, TurnSignal::none);
  Parameters& parameters = solution.parameters;
  for (std::size_t radar = 0; radar < known.size(); ++radar) {
    if (!known[radar] || radar == anchor) continue;
    const double sigma = kPositionShare * radar_position(parameters, radar).norm() + 1e-3;
    for (const Field& field : {kX, kY}) {
      const double value = parameters.get(field, Block::radar(radar));
      parameters.estimate(field, Block::radar(radar), {value, sigma}, value);
    }
  }
  // The yaw rate now comes from the differences in speed, so those cannot be left free as well.
  return settle(with_speed_factors_within(std::move(solution), 0.002), drives);
}

double implied_turning(const Solution& solution) {
  double power = 0;
  const std::vector<Twist> twists = solution.twists();
  for (const Twist& twist : twists) power += square(yaw_rate(twist));
  return std::sqrt(power / static_cast<double>(std::max<std::size_t>(twists.size(), 1)));
}

}  // namespace radarcal
