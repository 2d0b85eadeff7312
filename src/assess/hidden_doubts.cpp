#include "assess/hidden_doubts.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "solve/starts.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// 1/m: the curvature of a drive that keeps to a single one, within the noise. A yaw rate that
// leads or lags the speed does not count as a change of curvature, since a clock may be off.
std::optional<double> sole_curvature(const Solution& solution, const std::vector<State>& states) {
  // rad/s. Below it, a gyro's bias and the drift of real radars are as large as the turning.
  constexpr double kLeastChange = 0.025;
  const Instants& instants = solution.model.instants;
  const TurnValues turns = measured_turns(instants);
  struct Row {
    Vec2 velocity;
    Vec2 change;
    double turn = 0;
  };
  std::vector<Row> rows;
  const auto velocity = [&](std::size_t j) { return Vec2(states[j][0], states[j][1]); };
  for (std::size_t j = 1; j + 1 < states.size(); ++j) {
    if (instants.list[j + 1].time - instants.list[j - 1].time != 2 * kWindow) continue;
    rows.push_back(
        {velocity(j), velocity(j + 1) - velocity(j - 1), turns[j].value_or(states[j][2])});
  }
  double vv = 1e-9;
  double cc = 1e-9;
  Vec2 vc;
  Vec2 vz;
  Vec2 cz;
  for (const Row& row : rows) {
    vv += std::norm(row.velocity);
    cc += std::norm(row.change);
    vc += std::conj(row.velocity) * row.change;
    vz += std::conj(row.velocity) * row.turn;
    cz += std::conj(row.change) * row.turn;
  }
  const Vec2 curvature = vz / vv;
  Vec2 lag = (cz - std::conj(vc) * curvature) / cc;
  constexpr double kLargestLag = 2;  // s
  lag *= std::min(1.0, kLargestLag * length(curvature) / (length(lag) + 1e-12));
  const double least = kLeastChange + 5 * length(curvature) * solution.noise.typical_sigma();
  const auto departs = [&](const Row& row) {
    return length(row.turn - curvature * row.velocity - lag * row.change) > least;
  };
  if (std::ranges::count_if(rows, departs) >= 3) return std::nullopt;
  return length(curvature);
}

// m. A radar's velocity error also enters its yaw rate, divided by the targets' range. Their
// product does not average out, and against little turning it passes for a lever.
double self_coupling(const Solution& solution) {
  constexpr double kTypicalRange = 30;  // m
  if (solution.turn_signal != TurnSignal::radars) return 0;
  double turning = 1e-12;
  const TurnValues turns = measured_turns(solution.model.instants);
  for (const std::optional<double>& value : turns) turning += square(value.value_or(0));
  const double bias = square(solution.noise.typical_sigma()) * static_cast<double>(turns.size()) /
                      (kTypicalRange * turning);
  return std::min(bias, 3.0);
}

// Errors change with the scenery, and so does the road's curvature. What they have in common passes
// for a lever and leaves no residual, which on gentle curves can be metres.
double drift_with_turns(const Solution& solution, const std::vector<State>& states) {
  constexpr double kMemory = 20;         // s
  constexpr double kUsualDrift = 0.002;  // of the speed, in real radars
  constexpr double kLargest = 3;         // m, or baselines
  const Noise& noise = solution.noise;
  const double shown = noise.drift_sigma() / noise.typical_speed();
  // On a short drive the fit has absorbed most of it.
  const double drift = std::max(shown, std::min(3 * shown, kUsualDrift));
  if (drift == 0) return 0;
  const std::vector<Instant>& instants = solution.model.instants.list;
  const auto curvature = [&](std::size_t j) {
    return states[j][2] / std::max(instants[j].speed, 0.3 * noise.typical_speed());
  };
  double mean = 0;
  for (std::size_t j = 0; j < states.size(); ++j)
    mean += curvature(j) / static_cast<double>(states.size());
  double power = 1e-12;
  double shared = 0;
  double remembered = 0;
  for (std::size_t j = 0; j < states.size(); ++j) {
    const bool follows = j > 0 && instants[j].drive == instants[j - 1].drive;
    remembered *= follows ? std::exp((instants[j - 1].time - instants[j].time) / kMemory) : 0;
    const double change = curvature(j) - mean;
    power += square(change);
    shared += change * (change + 2 * remembered);
    remembered += change;
  }
  return std::min(drift * std::sqrt(std::max(shared, 0.0)) / power, kLargest);
}

// Adds `variance` along a direction, which is given by how it moves each parameter.
void add_along(const std::vector<std::pair<std::size_t, double>>& direction, double variance,
               const Columns& columns, std::vector<double>& covariance) {
  for (const auto& [a, by_a] : direction) {
    for (const auto& [b, by_b] : direction) {
      if (columns.column(a) < 0 || columns.column(b) < 0) continue;
      covariance[columns.column(a) * columns.count() + columns.column(b)] += variance * by_a * by_b;
    }
  }
}

// Each radar may be displaced by itself. To displace the anchor is to displace all else.
void add_position_doubt(const Solution& solution, double variance, const Columns& columns,
                        std::vector<double>& covariance) {
  const Parameters& parameters = solution.parameters;
  const Vec2 to_vehicle = turn(-parameters.values[parameters.vehicle(kHeading)]);
  for (const auto& [field, step] : {std::pair(kX, Vec2(1, 0)), std::pair(kY, Vec2(0, 1))}) {
    std::vector<std::pair<std::size_t, double>> of_anchor = {
        {parameters.vehicle(kAhead), (to_vehicle * step).real()},
        {parameters.vehicle(kLeft), (to_vehicle * step).imag()}};
    for (std::size_t radar = 0; radar < parameters.radars; ++radar) {
      add_along({{Parameters::mount(radar, field), 1}}, variance, columns, covariance);
      of_anchor.emplace_back(Parameters::mount(radar, field), -1);
    }
    add_along(of_anchor, variance, columns, covariance);
  }
}

// Positions are in the anchor's metres, and its Doppler is off by about as much as the radars'
// differ from one another.
void add_scale_doubt(const Solution& solution, const Columns& columns,
                     std::vector<double>& covariance) {
  const Parameters& parameters = solution.parameters;
  double variance = square(0.0005);
  std::vector<std::pair<std::size_t, double>> lengths;
  for (std::size_t radar = 0; radar < parameters.radars; ++radar) {
    if (columns.column(Parameters::mount(radar, kX)) < 0) continue;
    variance += square(parameters.speed_factor(radar) - 1) / static_cast<double>(parameters.radars);
    lengths.emplace_back(Parameters::mount(radar, kX), parameters.position(radar).real());
    lengths.emplace_back(Parameters::mount(radar, kY), parameters.position(radar).imag());
  }
  add_along(lengths, variance, columns, covariance);
}

}  // namespace

void add_hidden_doubts(const Solution& solution, const Columns& columns,
                       std::vector<double>& covariance) {
  constexpr double kYawRateSigma = 0.001;  // rad/s
  constexpr double kUnknownPosition = 5;   // m
  const bool measured = solution.turn_signal > TurnSignal::no_side_slip;
  if (!measured && solution.noise.drift_sigma() == 0 && solution.position_doubt == 0) return;
  const Parameters& parameters = solution.parameters;
  const std::vector<State> states = solve_states(solution.model, parameters, solution.weights);
  if (!measured) {
    // Without a scale, a baseline is taken to be a metre long.
    const double doubt = std::max(solution.position_doubt, drift_with_turns(solution, states));
    add_position_doubt(solution, square(doubt), columns, covariance);
    return;
  }
  const std::optional<double> sole = sole_curvature(solution, states);
  const double curvature_sigma =
      (kYawRateSigma + std::abs(parameters.values[parameters.gyro_bias(0)])) /
      solution.noise.typical_speed();
  const double drift = sole ? 0 : drift_with_turns(solution, states);
  add_position_doubt(
      solution, square(std::max(solution.position_doubt, drift)) + square(self_coupling(solution)),
      columns, covariance);
  const auto add = [&](std::size_t angle, std::size_t position) {
    if (columns.column(angle) < 0 || columns.column(position) < 0) return;
    double& of_angle = covariance[columns.column(angle) * (columns.count() + 1)];
    double& of_position = covariance[columns.column(position) * (columns.count() + 1)];
    // On one curvature, whatever seems to be known of a position is noise.
    if (sole && of_position < square(kUnknownPosition) / 2) {
      of_position += square(kUnknownPosition);
      of_angle += square(*sole * kUnknownPosition);
    }
    if (sole) of_position += square(parameters.values[position]);
    // An error of the mean curvature times an unknown position is an error of yaw.
    of_angle += square(curvature_sigma) * of_position / 2;
  };
  for (std::size_t radar = 0; radar < parameters.radars; ++radar) {
    add(Parameters::mount(radar, kYaw), Parameters::mount(radar, kX));
    add(Parameters::mount(radar, kYaw), Parameters::mount(radar, kY));
  }
  add(parameters.vehicle(kHeading), parameters.vehicle(kAhead));
  add_scale_doubt(solution, columns, covariance);
}

}  // namespace radarcal
