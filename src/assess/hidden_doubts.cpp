#include "assess/hidden_doubts.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <optional>
#include <utility>

#include "start/placements.hpp"
#include "support/plane.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// 1/m: the curvature of a drive that keeps to a single one, within the noise. A yaw rate that
// leads or lags the speed does not count as a change of curvature, since a clock may be off.
std::optional<double> sole_curvature(const Solution& solution, const std::vector<Twist>& states) {
  // rad/s. Below it, a gyro's bias and the drift of real radars are as large as the turning.
  constexpr double kLeastChange = 0.025;
  const Instants& instants = solution.model.instants;
  const TurnValues turns = measured_turns(instants);
  struct Row {
    std::complex<double> velocity;
    std::complex<double> change;
    double turn = 0;
  };
  std::vector<Row> rows;
  const auto velocity = [&](std::size_t j) {
    return std::complex<double>(states[j][0], states[j][1]);
  };
  for (std::size_t j = 1; j + 1 < states.size(); ++j) {
    if (instants.list[j + 1].time - instants.list[j - 1].time != 2 * kWindow) continue;
    rows.push_back(
        {velocity(j), velocity(j + 1) - velocity(j - 1), turns[j].value_or(yaw_rate(states[j]))});
  }
  double vv = 1e-9;
  double cc = 1e-9;
  std::complex<double> vc;
  std::complex<double> vz;
  std::complex<double> cz;
  for (const Row& row : rows) {
    vv += std::norm(row.velocity);
    cc += std::norm(row.change);
    vc += std::conj(row.velocity) * row.change;
    vz += std::conj(row.velocity) * row.turn;
    cz += std::conj(row.change) * row.turn;
  }
  const std::complex<double> curvature = vz / vv;
  std::complex<double> lag = (cz - std::conj(vc) * curvature) / cc;
  constexpr double kLargestLag = 2;  // s
  lag *= std::min(1.0, kLargestLag * std::abs(curvature) / (std::abs(lag) + 1e-12));
  const double least = kLeastChange + 5 * std::abs(curvature) * solution.noise.typical_sigma();
  const auto departs = [&](const Row& row) {
    return std::abs(row.turn - curvature * row.velocity - lag * row.change) > least;
  };
  if (std::ranges::count_if(rows, departs) >= 3) return std::nullopt;
  return std::abs(curvature);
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
double drift_with_turns(const Solution& solution, const std::vector<Twist>& states) {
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
    return yaw_rate(states[j]) / std::max(instants[j].speed, 0.3 * noise.typical_speed());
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

struct Move {
  Field field;
  Block block;
  double by = 1;
};

// Adds `variance` along a direction, which is given by how it moves each parameter.
struct Widener {
  const Parameters& parameters;
  Columns columns;
  Matrix covariance;

  Index column(const Field& field, const Block& block) const {
    const std::optional<std::size_t> index = parameters.find(field, block);
    return index ? columns.column(*index) : -1;
  }
  void add(const std::vector<Move>& moves, double variance) {
    Vector direction = Vector::Zero(columns.count());
    for (const Move& move : moves) {
      if (column(move.field, move.block) >= 0) direction[column(move.field, move.block)] = move.by;
    }
    covariance += variance * direction * direction.transpose();
  }
};

// Each radar may be displaced by itself. To displace the anchor is to displace all else.
void add_position_doubt(std::size_t radars, double variance, Widener& widener) {
  for (const auto& [field, step] : {std::pair(kX, Vector2(1, 0)), std::pair(kY, Vector2(0, 1))}) {
    const Vector2 on_vehicle = rotated(step, -widener.parameters.get(kHeading));
    std::vector<Move> of_anchor = {{kAhead, {}, on_vehicle.x()}, {kLeft, {}, on_vehicle.y()}};
    for (std::size_t radar = 0; radar < radars; ++radar) {
      widener.add({{field, Block::radar(radar)}}, variance);
      of_anchor.push_back({field, Block::radar(radar), -1});
    }
    widener.add(of_anchor, variance);
  }
}

// Positions are in the anchor's metres, and its Doppler is off by about as much as the radars'
// differ from one another.
void add_scale_doubt(std::size_t radars, Widener& widener) {
  double variance = square(0.0005);
  std::vector<Move> lengths;
  for (std::size_t radar = 0; radar < radars; ++radar) {
    const Block block = Block::radar(radar);
    variance +=
        square(widener.parameters.get(kSpeedFactor, block) - 1) / static_cast<double>(radars);
    for (const Field& field : {kX, kY})
      lengths.push_back({field, block, widener.parameters.get(field, block)});
  }
  widener.add(lengths, variance);
}

}  // namespace

Matrix with_hidden_doubts(const Solution& solution, Matrix covariance) {
  constexpr double kYawRateSigma = 0.001;  // rad/s
  constexpr double kUnknownPosition = 5;   // m
  const bool measured = is_measured(solution.turn_signal);
  if (solution.model.spatial || covariance.size() == 0 ||
      (!measured && solution.noise.drift_sigma() == 0 && solution.position_doubt == 0)) {
    return covariance;
  }
  const Parameters& parameters = solution.parameters;
  const std::size_t radars = solution.placed.size();
  const std::vector<Twist> states = solution.twists();
  Widener widener{parameters, solution.columns(), std::move(covariance)};
  if (!measured) {
    // Without a scale, a baseline is taken to be a metre long.
    const double doubt = std::max(solution.position_doubt, drift_with_turns(solution, states));
    add_position_doubt(radars, square(doubt), widener);
    return widener.covariance;
  }
  const std::optional<double> sole = sole_curvature(solution, states);
  const double curvature_sigma =
      (kYawRateSigma + std::abs(parameters.get(kGyroBias, {kOdometry, 0}))) /
      solution.noise.typical_speed();
  const double drift = sole ? 0 : drift_with_turns(solution, states);
  add_position_doubt(
      radars, square(std::max(solution.position_doubt, drift)) + square(self_coupling(solution)),
      widener);
  const auto add = [&](const Field& angle, const Field& position, const Block& block) {
    const Index a = widener.column(angle, block);
    const Index p = widener.column(position, block);
    if (a < 0 || p < 0) return;
    double& of_angle = widener.covariance(a, a);
    double& of_position = widener.covariance(p, p);
    // On one curvature, whatever seems to be known of a position is noise.
    if (sole && of_position < square(kUnknownPosition) / 2) {
      of_position += square(kUnknownPosition);
      of_angle += square(*sole * kUnknownPosition);
    }
    if (sole) of_position += square(parameters.get(position, block));
    // An error of the mean curvature times an unknown position is an error of yaw.
    of_angle += square(curvature_sigma) * of_position / 2;
  };
  for (std::size_t radar = 0; radar < radars; ++radar) {
    add(kYaw, kX, Block::radar(radar));
    add(kYaw, kY, Block::radar(radar));
  }
  add(kHeading, kAhead, {});
  add_scale_doubt(radars, widener);
  return widener.covariance;
}

}  // namespace radarcal
