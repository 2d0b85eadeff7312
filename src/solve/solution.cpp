#include "solve/solution.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/elimination.hpp"

namespace radarcal {
namespace {

double largest_clock_shift(const Solution& solution) {
  double largest = 0;
  const std::vector<Clocks> now = solution.clocks();
  for (const Instant& instant : solution.instants().list) {
    for (const Observation& observation : solution.instants().of(instant)) {
      const double offset =
          now[instant.drive].of(observation.channel.sensor).offset_at(instant.time);
      largest = std::max(largest, std::abs(offset - observation.offset));
    }
  }
  return largest;
}

// The known distance is a stiff, curved constraint, so each step is projected back on to it by
// rescaling. Without a measured scale that changes no other residual.
void restore_scale(const Solution& solution, Parameters& parameters) {
  const std::optional<Distance>& distance = solution.model.distance;
  if (!distance || is_measured(solution.turn_signal)) return;
  const double apart =
      (radar_position(parameters, distance->to) - radar_position(parameters, distance->from))
          .norm();
  if (apart > 0) parameters.scale_lengths(distance->length / apart, false);
}

}  // namespace

std::vector<Twist> Solution::twists() const { return solve_twists(model, parameters, weights); }

std::vector<std::size_t> Solution::placed_radars() const {
  std::vector<std::size_t> radars;
  for (std::size_t radar = 0; radar < placed.size(); ++radar) {
    if (placed[radar]) radars.push_back(radar);
  }
  return radars;
}

std::vector<Sensor> Solution::mounted_sensors() const {
  std::vector<Sensor> sensors;
  for (const std::size_t radar : placed_radars()) sensors.push_back(Sensor::radar(radar));
  for (const Sensor aid : kAids) {
    if (has_aid(aid)) sensors.push_back(aid);
  }
  return sensors;
}

Vector2 Solution::middle() const {
  Vector2 sum(0, 0);
  for (const std::size_t radar : placed_radars()) sum += radar_position(parameters, radar);
  return sum / static_cast<double>(placed_count());
}

Solution with_instants(Solution solution, Instants instants, const Signals& drives) {
  set_instants(solution.model, std::move(instants), drives, solution.parameters);
  solution.weights.assign(solution.instants().observations.size(), 1);
  solution.noise.apply(solution.model);
  return solution;
}

Solution minimise_eliminated(Solution solution, int most_steps, double tolerance) {
  const Columns columns = solution.columns();
  NormalEquations here = eliminate(solution.model, solution.parameters, columns, solution.weights);
  double damping = 1e-8;
  for (int step = 0; step < most_steps && columns.count() > 0; ++step) {
    Arrowhead damped = here.information;
    const Eigen::ArrayXd diagonal = damped.diagonal();
    damped.add_to_diagonal(diagonal.abs() * (1 + damping) + 1e-9 - diagonal);
    const Vector move = solve_symmetric(damped, -here.gradient);
    const double promise = -move.dot(here.gradient);
    if (promise >= 0 && promise < tolerance * tolerance) break;

    Parameters trial = solution.parameters;
    for (Index column = 0; column < move.size(); ++column) {
      trial[columns.parameter(column)].value += move[column];
    }
    restore_scale(solution, trial);
    NormalEquations there = eliminate(solution.model, trial, columns, here.weights);
    if (there.cost <= here.cost) {
      here = std::move(there);
      solution.parameters = std::move(trial);
      damping /= 10;
    } else {
      damping = std::max(damping * 30, 1e-5);
    }
  }
  solution.cost = here.cost;
  solution.weights = std::move(here.weights);
  return solution;
}

Solution settle(Solution solution, const Signals& drives) {
  constexpr int kMostRounds = 10;
  constexpr double kSettledChange = 1.6;
  for (int round = 0; round < kMostRounds; ++round) {
    const double change =
        solution.noise.update(solution.model, solution.parameters, solution.weights);
    // The error of extrapolating a reading is of second order in the shift.
    const bool stale =
        largest_clock_shift(solution) > 0.1 * std::sqrt(solution.noise.typical_sigma());
    if (round > 0 && change < kSettledChange && !stale) break;
    if (stale) {
      Instants instants = sample_instants(drives, solution.clocks(), solution.instants().sampling);
      solution = with_instants(std::move(solution), std::move(instants), drives);
    } else {
      solution.noise.apply(solution.model);
    }
    solution = minimise_eliminated(std::move(solution), 12, 0.1);
  }
  return solution;
}

}  // namespace radarcal
