#include "solve/solution.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <utility>

#include "model/elimination.hpp"

namespace radarcal {
namespace {

double largest_clock_shift(const Solution& solution) {
  double largest = 0;
  const std::vector<Clocks> now = clocks_of(solution);
  for (std::size_t drive = 0; drive < now.size(); ++drive) {
    const std::vector<double>& read_at = solution.model.instants.clocks[drive].offsets;
    for (std::size_t clock = 0; clock < read_at.size(); ++clock) {
      largest = std::max(largest, std::abs(now[drive].offsets[clock] - read_at[clock]));
    }
  }
  return largest;
}

// The known distance is stiff and curved, so a step along it is bent back on to it. Without a
// measured scale that changes nothing else.
void restore_scale(const Solution& solution, Parameters& parameters) {
  const std::optional<Distance>& distance = solution.model.distance;
  if (!distance || solution.turn_signal > TurnSignal::no_side_slip) return;
  const double apart =
      length(parameters.position(distance->to) - parameters.position(distance->from));
  if (apart > 0) parameters.scale_lengths(distance->length / apart);
}

}  // namespace

void minimise_eliminated(Solution& solution, int most_steps, double tolerance) {
  const Columns columns(solution.parameters);
  const auto count = static_cast<Eigen::Index>(columns.count());
  NormalEquations here = eliminate(solution.model, solution.parameters, columns, solution.weights);
  double damping = 1e-8;
  for (int step = 0; step < most_steps && count > 0; ++step) {
    const Eigen::Map<const Eigen::VectorXd> gradient(here.gradient.data(), count);
    Eigen::MatrixXd damped =
        Eigen::Map<const Eigen::MatrixXd>(here.information.data(), count, count);
    damped.diagonal() = damped.diagonal().array().abs() * (1 + damping) + 1e-9;
    const Eigen::VectorXd move = damped.ldlt().solve(-gradient);
    const double promise = -move.dot(gradient);
    if (promise >= 0 && promise < tolerance * tolerance) break;

    Parameters trial = solution.parameters;
    for (Eigen::Index column = 0; column < count; ++column) {
      trial.values[columns.parameter(static_cast<std::size_t>(column))] += move[column];
    }
    restore_scale(solution, trial);
    std::vector<double> weights = solution.weights;
    NormalEquations there = eliminate(solution.model, trial, columns, weights);
    if (there.cost <= here.cost) {
      here = std::move(there);
      solution.parameters = std::move(trial);
      solution.weights = std::move(weights);
      damping /= 10;
    } else {
      damping = std::max(damping * 30, 1e-5);
    }
  }
  solution.cost = here.cost;
}

void settle(Solution& solution, const std::vector<DriveSignals>& drives) {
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
      replace_instants(
          solution, sample_instants(drives, clocks_of(solution), solution.model.instants.sampling));
    } else {
      solution.noise.apply(solution.model);
    }
    minimise_eliminated(solution, 12, 0.1);
  }
}

void polish(Solution& solution) {
  minimise_eliminated(solution, 20, 0.1);
  minimise_batch(solution, BatchStart::near_the_optimum);
}

void replace_instants(Solution& solution, Instants instants) {
  solution.model.instants = std::move(instants);
  solution.weights.assign(solution.model.instants.observations.size(), 1);
  solution.noise.apply(solution.model);
}

Vec2 middle_of(const Solution& solution) {
  const auto placed = static_cast<double>(std::ranges::count(solution.placed, true));
  Vec2 middle;
  for (std::size_t radar = 0; radar < solution.placed.size(); ++radar) {
    if (solution.placed[radar]) middle += solution.parameters.position(radar) / placed;
  }
  return middle;
}

std::vector<Clocks> clocks_of(const Solution& solution) {
  std::vector<Clocks> clocks = solution.model.instants.clocks;
  for (std::size_t drive = 0; drive < clocks.size(); ++drive) {
    for (std::size_t clock = 0; clock < clocks[drive].offsets.size(); ++clock) {
      clocks[drive].offsets[clock] =
          solution.parameters.values[solution.parameters.clock(drive, clock)];
    }
  }
  return clocks;
}

}  // namespace radarcal
