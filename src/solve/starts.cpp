#include "solve/starts.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/elimination.hpp"
#include "solve/pair.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr std::size_t kFewestInstants = 4;
// Weak priors: they matter only where the data say nothing, and then bound the doubt.
constexpr double kPositionSigma = 5;     // m, or baselines
constexpr double kClockSigma = 0.4;      // s
constexpr double kOwnClockSigma = 0.03;  // s: the radars' yaw rate was found at coarse offsets
constexpr double kGyroBiasSigma = 0.01;  // rad/s
constexpr double kSpeedFactorSigma = 0.004;

struct Row {
  Vec2 velocity;  // the anchor's
  double turn = 0;
  Vec2 measured;
};

// Returns c, c t and the robust misfit.
std::tuple<Vec2, Vec2, double> regress(const std::vector<Row>& rows, double expected_length) {
  Vec2 gain;
  Vec2 lever;
  double misfit = 0;
  const auto miss = [&](const Row& row) {
    return row.measured - gain * row.velocity - row.turn * left_of(lever);
  };
  for (int round = 0; round < 4; ++round) {
    double vv = 1e-12;
    double zz = 1e-12 + square(misfit / expected_length);
    Vec2 vz;
    Vec2 vh;
    Vec2 zh;
    for (const Row& row : rows) {
      const double weight = round == 0 ? 1 : 1 / (1 + std::norm(miss(row)) / square(5 * misfit));
      const Vec2 z(0, row.turn);
      vv += weight * std::norm(row.velocity);
      zz += weight * square(row.turn);
      vz += weight * std::conj(row.velocity) * z;
      vh += weight * std::conj(row.velocity) * row.measured;
      zh += weight * std::conj(z) * row.measured;
    }
    const double determinant = vv * zz * (1 + 1e-12) - std::norm(vz);
    gain = (zz * vh - vz * zh) / determinant;
    lever = (vv * zh - std::conj(vz) * vh) / determinant;
    std::vector<double> sizes;
    for (std::size_t i = 0; i < rows.size(); i += rows.size() / 200 + 1) {
      sizes.push_back(length(miss(rows[i])));
    }
    misfit = median(std::move(sizes)) + 1e-9;
  }
  return {gain, lever, misfit};
}

// The RMS of the misses, with the few largest cut down: a mirror shows only in the turns.
double capped_misfit(const std::vector<Row>& rows, Vec2 gain, Vec2 lever) {
  std::vector<double> sizes;
  sizes.reserve(rows.size());
  for (const Row& row : rows) {
    sizes.push_back(std::norm(row.measured - gain * row.velocity - row.turn * left_of(lever)));
  }
  const double cap = quantile(sizes, 0.95);
  double sum = 0;
  for (const double size : sizes) sum += std::min(size, cap);
  return std::sqrt(sum / static_cast<double>(rows.size()));
}

Placement place(std::vector<Row> rows, double expected_length) {
  const auto [gain, lever, misfit] = regress(rows, expected_length);
  Placement placement{-std::arg(gain), length(gain) > 1e-9 ? lever / gain : Vec2(), length(gain),
                      capped_misfit(rows, gain, lever)};
  for (Row& row : rows) row.measured = std::conj(row.measured);
  const auto [mirrored_gain, mirrored_lever, unused] = regress(rows, expected_length);
  placement.mirrored_misfit = capped_misfit(rows, mirrored_gain, mirrored_lever);
  return placement;
}

void set_mounts(Solution& solution, const Placements& placements, Parameters& parameters) {
  const std::optional<Distance>& unit = solution.model.distance;
  const double scale = unit ? 1 / std::max(length(placements[unit->to]->position), 1e-12) : 1;
  for (std::size_t radar = 0; radar < placements.size(); ++radar) {
    const std::optional<Placement>& placement = placements[radar];
    if (!placement) continue;
    parameters.values[Parameters::mount(radar, kYaw)] = placement->yaw;
    parameters.set_position(radar, scale * placement->position);
    if (parameters.free[Parameters::mount(radar, kSpeedFactor)]) {
      parameters.values[Parameters::mount(radar, kSpeedFactor)] = placement->speed_factor;
    }
  }
  if (unit && parameters.position(unit->to) == Vec2()) parameters.set_position(unit->to, 1);
}

void free_clocks(Solution& solution) {
  const Instants& instants = solution.model.instants;
  Parameters& parameters = solution.parameters;
  std::vector<bool> observed(parameters.values.size(), false);
  for (const Instant& instant : instants.list) {
    for (const Observation& observation : instants.of(instant)) {
      for (const Block& block : blocks_of(parameters, instant, observation)) {
        if (block.size == 1) observed[block.start] = true;
      }
    }
  }
  for (std::size_t drive = 0; drive < parameters.drives; ++drive) {
    const Clocks& clocks = instants.clocks[drive];
    for (std::size_t clock = 0; clock < clocks.offsets.size(); ++clock) {
      const std::size_t index = parameters.clock(drive, clock);
      const double offset = parameters.values[index] = clocks.offsets[clock];
      if (clocks.fixed[clock] || !observed[index]) continue;
      const double sigma = clock == clocks.own_yaw_rate() ? kOwnClockSigma : kClockSigma;
      set_prior(solution, {index, offset, sigma}, offset);
    }
    if (observed[parameters.gyro_bias(drive)] && solution.turn_signal == TurnSignal::gyro) {
      set_prior(solution, {parameters.gyro_bias(drive), 0, kGyroBiasSigma}, 0);
    }
  }
}

}  // namespace

TurnValues measured_turns(const Instants& instants) {
  TurnValues turns(instants.list.size());
  for (std::size_t j = 0; j < turns.size(); ++j) {
    for (const Source source : {Source::own_yaw_rate, Source::gyro}) {
      if (const Reading* reading = instants.find(instants.list[j], source)) {
        turns[j] = reading->value.real();
      }
    }
  }
  return turns;
}

Placements regress_on_turns(const Instants& instants, std::size_t anchor, const TurnValues& turns,
                            double expected_length) {
  Placements placements(instants.radars);
  std::vector<std::optional<Vec2>> velocities(instants.list.size());
  const auto adopt = [&](std::size_t radar, const Placement& placement) {
    placements[radar] = placement;
    const Vec2 to_anchor = turn(placement.yaw) / std::max(placement.speed_factor, 1e-3);
    for (std::size_t j = 0; j < velocities.size(); ++j) {
      if (velocities[j] || !turns[j]) continue;
      if (const Reading* reading = instants.find(instants.list[j], Source::radar, radar)) {
        velocities[j] = to_anchor * reading->value - *turns[j] * left_of(placement.position);
      }
    }
  };
  adopt(anchor, {});
  for (bool grew = true; grew;) {
    grew = false;
    for (std::size_t radar = 0; radar < instants.radars; ++radar) {
      if (placements[radar]) continue;
      std::vector<Row> rows;
      for (std::size_t j = 0; j < velocities.size(); ++j) {
        const Reading* reading = instants.find(instants.list[j], Source::radar, radar);
        if (reading != nullptr && velocities[j]) {
          rows.push_back({*velocities[j], *turns[j], reading->value});
        }
      }
      if (rows.size() < kFewestInstants) continue;
      adopt(radar, place(std::move(rows), expected_length));
      grew = true;
    }
  }
  return placements;
}

Placements median_placements(const Instants& instants, std::size_t anchor,
                             const TurnValues& turns) {
  Placements placements(instants.radars);
  placements[anchor] = Placement{};
  for (std::size_t radar = 0; radar < instants.radars; ++radar) {
    if (radar == anchor) continue;
    const std::vector<VelocityPair> pairs = velocity_pairs(instants, anchor, radar);
    if (pairs.size() < kFewestInstants) continue;
    const PairMount mount = median_start(pairs);
    double product = 0;
    double power = 1e-12;
    for (std::size_t i = 0; i < pairs.size(); i += pairs.size() / 400 + 1) {
      const double value = turns[pairs[i].instant].value_or(0);
      product += value * turning(pairs[i], mount);
      power += value * value;
    }
    placements[radar] = Placement{mount.yaw, product / power * turn(mount.axis)};
  }
  return placements;
}

void set_prior(Solution& solution, const Prior& prior, double start) {
  std::erase_if(solution.model.priors, [&](const Prior& old) { return old.index == prior.index; });
  solution.model.priors.push_back(prior);
  solution.parameters.free[prior.index] = true;
  solution.parameters.values[prior.index] = start;
}

void set_speed_factor_priors(Solution& solution, double sigma) {
  for (std::size_t radar = 0; radar < solution.placed.size(); ++radar) {
    if (!solution.placed[radar] || radar == solution.anchor) continue;
    set_prior(solution, {Parameters::mount(radar, kSpeedFactor), 1, sigma},
              solution.parameters.speed_factor(radar));
  }
}

Solution start_solution(Instants instants, std::size_t anchor, const Placements& placements,
                        TurnSignal turn_signal) {
  Solution solution;
  solution.anchor = anchor;
  solution.turn_signal = turn_signal;
  solution.metric = turn_signal > TurnSignal::no_side_slip;
  solution.parameters = Parameters(instants.radars, instants.clocks.size());
  solution.noise = Noise(instants);
  replace_instants(solution, std::move(instants));
  free_clocks(solution);

  double longest = -1;
  for (std::size_t radar = 0; radar < placements.size(); ++radar) {
    const std::optional<Placement>& placement = placements[radar];
    solution.placed.push_back(placement.has_value());
    if (!placement || radar == anchor) continue;
    solution.parameters.free[Parameters::mount(radar, kYaw)] = true;
    for (const std::size_t field : {kX, kY}) {
      set_prior(solution, {Parameters::mount(radar, field), 0, kPositionSigma}, 0);
    }
    if (!solution.metric && length(placement->position) > longest) {
      longest = length(placement->position);
      solution.model.distance = Distance{anchor, radar, 1, 1e-3};
    }
  }
  set_speed_factor_priors(solution, kSpeedFactorSigma);
  set_mounts(solution, placements, solution.parameters);
  return solution;
}

void adopt_if_better(Solution& solution, const Placements& placements) {
  for (std::size_t radar = 0; radar < placements.size(); ++radar) {
    if (solution.placed[radar] != placements[radar].has_value()) return;
  }
  Parameters trial = solution.parameters;
  set_mounts(solution, placements, trial);
  constexpr std::ptrdiff_t kEnoughToChoose = 300;
  const std::ptrdiff_t stride = std::ssize(solution.model.instants.list) / kEnoughToChoose + 1;
  const auto cost = [&](Parameters parameters) {
    parameters.free.assign(parameters.free.size(), false);
    std::vector<double> weights = solution.weights;
    return eliminate(solution.model, parameters, Columns(parameters), weights, stride).cost;
  };
  if (cost(trial) < cost(solution.parameters)) solution.parameters = std::move(trial);
}

}  // namespace radarcal
