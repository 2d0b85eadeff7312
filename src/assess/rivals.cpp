#include "assess/rivals.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "assess/posterior.hpp"
#include "model/elimination.hpp"
#include "support/angles.hpp"
#include "support/plane.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// (m/s)^2: the radars' mean squared disagreement, with the few worst instants cut down.
double disagreement(const Solution& solution) {
  Eliminator eliminator(solution.model, solution.parameters, solution.weights);
  std::vector<double> sizes;
  for (const Instant& instant : solution.model.instants.list) {
    eliminator.solve(instant);
    double size = 0;
    for (std::size_t i = 0; i < instant.count; ++i) {
      if (solution.model.instants.observations[instant.first + i].is_radar())
        size += eliminator.miss(i).head<2>().squaredNorm();
    }
    sizes.push_back(size);
  }
  return capped_sum(sizes, quantile(sizes, 0.97)) / static_cast<double>(sizes.size());
}

std::vector<std::size_t> plausible_ones(const Candidates& candidates) {
  std::vector<double> misfits;
  misfits.reserve(candidates.solutions.size());
  for (const Solution& solution : candidates.solutions) misfits.push_back(disagreement(solution));
  const double least = std::ranges::min(misfits);
  const Solution& best =
      candidates
          .solutions[static_cast<std::size_t>(std::ranges::min_element(misfits) - misfits.begin())];
  // White noise cannot favour a false answer by much. Errors that drift can.
  const bool white = std::sqrt(least) < 1.5 * best.noise.white_sigma(best.anchor);
  const double chance = 1 + 30 / static_cast<double>(best.model.instants.list.size());
  const double largest = candidates.excitation == Excitation::free_motion
                             ? (white ? 1.2 * chance : 10) * least
                             : 20 * least + square(1e-3 * best.noise.typical_speed());
  std::vector<std::size_t> plausible;
  for (std::size_t i = 0; i < misfits.size(); ++i) {
    if (misfits[i] <= largest) plausible.push_back(i);
  }
  return plausible;
}

// Where the cost is flat, two starts stop a little apart in the same minimum.
void drop_repeats(const std::vector<Solution>& solutions, std::vector<std::size_t>& order) {
  const Solution& first = solutions[order.front()];
  const JointPosterior posterior(first);
  const auto repeats = [&](std::size_t i) {
    for (const Sensor radar : first.mounted_sensors()) {
      const double apart = radar_yaw(solutions[i].parameters, radar.index) -
                           radar_yaw(first.parameters, radar.index);
      if (std::abs(wrap_angle(apart)) > sigma_of(posterior.of(kYaw, {radar})) / 4) return false;
    }
    return true;
  };
  order.erase(std::remove_if(order.begin() + 1, order.end(), repeats), order.end());
}

// rad: the largest difference from the nominal yaws, pair by pair.
std::optional<double> distance_from_nominal(const Solution& solution,
                                            const NominalMounts& nominal) {
  std::optional<double> largest;
  for (std::size_t a = 0; a < nominal.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const std::optional<Mount>& first = nominal[a];
      const std::optional<Mount>& second = nominal[b];
      if (!first || !second || !solution.placed[a] || !solution.placed[b]) continue;
      const double fitted = radar_yaw(solution.parameters, a) - radar_yaw(solution.parameters, b);
      if (std::isnan(first->yaw - second->yaw)) continue;
      largest =
          std::max(largest.value_or(0), std::abs(wrap_angle(fitted - first->yaw + second->yaw)));
    }
  }
  return largest;
}

// Orders `indices` by `score`, and returns the runner-up's over the winner's.
template <typename Score>
double rank(std::vector<std::size_t>& indices, const Score& score) {
  std::vector<std::pair<double, std::size_t>> scored;
  scored.reserve(indices.size());
  for (const std::size_t index : indices) scored.emplace_back(score(index), index);
  std::ranges::sort(scored);
  for (std::size_t i = 0; i < indices.size(); ++i) indices[i] = scored[i].second;
  return scored[1].first / (scored[0].first + 1e-12);
}

}  // namespace

Choice choose_between(const Candidates& candidates, const NominalMounts& nominal,
                      bool by_least_turning) {
  const std::vector<Solution>& solutions = candidates.solutions;
  Choice choice;
  if (solutions.size() == 1) return choice;
  if (candidates.decided_by_travel && candidates.tied == 1) {
    for (std::size_t i = 1; i < solutions.size(); ++i) choice.rivals.push_back(i);
    choice.reason = {Rejection::Kind::reads_straight_as_turn};
    return choice;
  }
  std::vector<std::size_t> order(candidates.tied);
  std::iota(order.begin(), order.end(), 0);
  if (candidates.tied == 1) order = plausible_ones(candidates);
  if (order.size() > 1) drop_repeats(solutions, order);
  if (order.size() > 1) {
    const auto from_nominal = [&](std::size_t i) {
      return distance_from_nominal(solutions[i], nominal).value_or(kPi);
    };
    // Rough mounts are good to a few degrees, so they cannot split answers that are closer.
    if (rank(order, from_nominal) > 2 && from_nominal(order[1]) > radians(8)) {
      choice.reason = {Rejection::Kind::further_from_nominal};
      choice.assumption = {Assumption::Kind::nominal_decides};
    } else {
      constexpr double kClearlyMore = 1.8;
      const auto turning = [&](std::size_t i) { return implied_turning(solutions[i]); };
      const double more = rank(order, turning);
      choice.decided = by_least_turning && !candidates.decided_by_travel && more > kClearlyMore;
      if (!choice.decided && candidates.tied > 1) std::ranges::sort(order);
      if (!choice.decided && candidates.tied == 1)
        rank(order, [&](std::size_t i) { return disagreement(solutions[i]); });
      if (choice.decided) {
        choice.reason = {Rejection::Kind::more_turning, more};
        choice.assumption = {Assumption::Kind::least_turning_is_true};
      }
    }
  }
  choice.best = order.front();
  choice.rivals.assign(order.begin() + 1, order.end());
  return choice;
}

std::optional<std::pair<double, Assumption>> choose_sign(const Solution& solution,
                                                         const NominalMounts& nominal) {
  const Parameters& parameters = solution.parameters;
  const Vector2 centre = solution.middle();
  double like_nominal = 0;
  double outward = 0;
  for (const std::size_t a : solution.placed_radars()) {
    const double yaw = radar_yaw(parameters, a);
    outward += std::cos(yaw - angle_of(radar_position(parameters, a) - centre)) /
               static_cast<double>(solution.placed_count());
    for (std::size_t b = 0; b < nominal.size(); ++b) {
      if (!nominal[a] || !nominal[b] || !solution.placed[b]) continue;
      const Mount expected = relative_mount(*nominal[a], *nominal[b]);
      const double likeness =
          rotated(radar_position(parameters, b) - radar_position(parameters, a), -yaw)
              .dot(Vector2(expected.x, expected.y));
      if (!std::isnan(likeness)) like_nominal += likeness;
    }
  }
  if (like_nominal != 0)
    return {{std::copysign(1.0, like_nominal), {Assumption::Kind::nominal_sides}}};
  if (solution.turn_signal != TurnSignal::no_side_slip) return std::nullopt;
  // On a car the radars look outward and their middle is ahead of the rear axle. The mirrored
  // solution has neither.
  const double ahead = parameters.get(kAhead) + unit_vector(parameters.get(kHeading)).dot(centre);
  if (std::abs(outward) < 0.25 || outward * ahead <= 0) return std::nullopt;
  return {{std::copysign(1.0, outward), {Assumption::Kind::radars_look_outward}}};
}

}  // namespace radarcal
