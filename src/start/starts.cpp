#include "start/starts.hpp"

#include <algorithm>
#include <utility>

#include "model/elimination.hpp"
#include "support/priors.hpp"

namespace radarcal {
namespace {

Parameters placed_at(const Solution& solution, const Placements& placements) {
  Parameters parameters = solution.parameters;
  const std::optional<Distance>& unit = solution.model.distance;
  const double scale = unit ? 1 / std::max(placements[unit->to]->position.norm(), 1e-12) : 1;
  for (std::size_t radar = 0; radar < placements.size(); ++radar) {
    const std::optional<Placement>& placement = placements[radar];
    if (!placement) continue;
    parameters.set(kYaw, Block::radar(radar), placement->yaw);
    set_radar_position(parameters, radar, scale * placement->position);
    if (parameters[parameters.index_of(kSpeedFactor, Block::radar(radar))].prior.sigma > 0) {
      parameters.set(kSpeedFactor, Block::radar(radar), placement->speed_factor);
    }
  }
  if (unit && radar_position(parameters, unit->to).isZero(0)) {
    set_radar_position(parameters, unit->to, {1, 0});
  }
  return parameters;
}

double cost_at(const Solution& solution, Parameters parameters) {
  constexpr std::size_t kEnoughToChoose = 300;
  for (std::size_t index = 0; index < parameters.size(); ++index) parameters[index].free = false;
  return eliminate(solution.model, parameters, {parameters, solution.instants().clocks.size()},
                   solution.weights, solution.instants().list.size() / kEnoughToChoose + 1)
      .cost;
}

}  // namespace

Solution with_speed_factors_within(Solution solution, double sigma) {
  for (const std::size_t radar : solution.placed_radars()) {
    if (radar == solution.anchor) continue;
    const Block block = Block::radar(radar);
    const Parameter& factor =
        solution.parameters[solution.parameters.index_of(kSpeedFactor, block)];
    solution.parameters.estimate(kSpeedFactor, block, {1, std::min(sigma, factor.prior.sigma)},
                                 factor.value);
  }
  return solution;
}

Solution start_solution(const Signals& drives, Instants instants, std::size_t anchor,
                        const Placements& placements, TurnSignal turn_signal) {
  Solution solution = with_instants({}, std::move(instants), drives);
  solution.anchor = anchor;
  solution.turn_signal = turn_signal;
  solution.metric = is_measured(turn_signal);
  double longest = -1;
  for (std::size_t radar = 0; radar < placements.size(); ++radar) {
    const std::optional<Placement>& placement = placements[radar];
    solution.placed.push_back(placement.has_value());
    if (placement && has_elevation(drives, radar)) {
      for (const Field& field : {kRoll, kPitch})
        solution.parameters.estimate(field, Block::radar(radar), {0, usual::kFreeTilt}, 0);
    }
    if (!placement || radar == anchor) continue;
    solution.parameters.estimate(kYaw, Block::radar(radar), {}, 0);
    for (const Field& field : {kX, kY}) {
      solution.parameters.estimate(field, Block::radar(radar), {0, usual::kPosition}, 0);
    }
    if (!solution.metric && placement->position.norm() > longest) {
      longest = placement->position.norm();
      solution.model.distance = Distance{anchor, radar, 1, 1e-3};
    }
  }
  solution.parameters.hold(kSpeedFactor, Block::radar(anchor), 1);
  solution.parameters = placed_at(solution, placements);
  return with_speed_factors_within(std::move(solution), HUGE_VAL);
}

Solution start_as_in_paper(const Signals& drives, Instants instants, std::size_t anchor,
                           const Placements& placements) {
  Solution solution = with_speed_factors_within(
      start_solution(drives, std::move(instants), anchor, placements, TurnSignal::none), 0);
  solution.model.robust = false;
  for (std::size_t index = 0; index < solution.parameters.size(); ++index) {
    solution.parameters[index].prior = {};
  }
  return solution;
}

Solution keep_lower_cost(Solution solution, const Placements& placements) {
  if (placements.empty()) return solution;
  for (std::size_t radar = 0; radar < placements.size(); ++radar) {
    if (solution.placed[radar] != placements[radar].has_value()) return solution;
  }
  Parameters trial = placed_at(solution, placements);
  if (cost_at(solution, trial) < cost_at(solution, solution.parameters)) {
    solution.parameters = std::move(trial);
  }
  return solution;
}

}  // namespace radarcal
