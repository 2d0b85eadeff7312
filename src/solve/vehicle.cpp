#include "solve/vehicle.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "model/elimination.hpp"
#include "support/angles.hpp"
#include "support/false_alarm.hpp"
#include "support/plane.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// s^2/m. A car has about 0.004, and a slow robot none.
constexpr Gaussian kTyreSlipPrior{0.004, 0.003};
constexpr double kAheadSigma = 8;  // m

// The twists that the radars and the yaw rate give, without the assumption or the wheels.
std::vector<Twist> unconstrained_twists(const Solution& solution) {
  std::vector<double> weights = solution.weights;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    // Not zero: they still settle what nothing else does, as for a lone radar.
    if (solution.model.factor(i).trust == Trust::like_radars) weights[i] *= 1e-6;
  }
  return solve_twists(solution.model, solution.parameters, weights);
}

double fit_lever(const std::vector<Twist>& twists, double heading) {
  double product = 0;
  double power = 1e-12;
  for (const Twist& twist : twists) {
    product += yaw_rate(twist) * cross(unit_vector(heading), planar_velocity(twist));
    power += square(yaw_rate(twist));
  }
  return product / power;
}

}  // namespace

Solution assume_no_side_slip(Solution solution, const Signals& drives, const Gaussian& heading) {
  const double lever = fit_lever(unconstrained_twists(solution), heading.mean);
  Parameters& parameters = solution.parameters;
  Sampling sampling = solution.instants().sampling;
  parameters.estimate(kHeading, {}, heading, heading.mean);
  if (is_measured(solution.turn_signal)) {
    parameters.estimate(kAhead, {}, {0, kAheadSigma}, std::clamp(lever, -kAheadSigma, kAheadSigma));
    parameters.estimate(kTyreSlip, {}, kTyreSlipPrior, kTyreSlipPrior.mean);
    sampling.aiding.push_back(kWheelSpeed);
  } else {
    // The unit of length is some baseline, which may be a fraction of a metre.
    solution.turn_signal = TurnSignal::no_side_slip;
    const double size = std::max(1.0, std::abs(lever));
    parameters.estimate(kAhead, {}, {0, 20 * size}, lever);
    parameters.estimate(kTyreSlip, {}, {0, kTyreSlipPrior.sigma * size}, 0);
  }
  sampling.aiding.push_back(kNoSideSlip);
  sampling.lone_radars = true;
  Instants instants = sample_instants(drives, solution.clocks(), sampling);
  return with_instants(std::move(solution), std::move(instants), drives);
}

bool moves_sideways(const Solution& solution) {
  const Vector2 forward = unit_vector(solution.parameters.get(kHeading));
  const double lever = solution.parameters.get(kAhead);
  const double tyre_slip = solution.parameters.get(kTyreSlip);
  // Without a measured yaw rate its error is that of a velocity over the unit baseline.
  const double noise =
      solution.noise.typical_sigma() * (solution.metric ? 1 : 1 + 1.5 * std::abs(lever));
  const std::vector<Twist> twists = unconstrained_twists(solution);
  std::size_t slipping = 0;
  for (std::size_t j = 0; j < twists.size(); ++j) {
    const double speed = solution.instants().list[j].speed;
    const double expected = yaw_rate(twists[j]) * (lever - tyre_slip * square(speed));
    const double slip = cross(forward, planar_velocity(twists[j])) - expected;
    const double allowed = 4 * noise + 0.02 * speed + 0.15 * std::abs(expected);
    slipping += std::abs(slip) > allowed ? 1 : 0;
  }
  return slipping * 10 > twists.size();
}

double axle_wander(const Solution& vehicle, double slip_sigma) {
  constexpr double kTurnLength = 2;  // s
  const std::vector<Instant>& instants = vehicle.instants().list;
  const std::vector<Twist> twists = unconstrained_twists(vehicle);
  const Vector2 forward = unit_vector(vehicle.parameters.get(kHeading));
  // A tyre's slip moves that point forward with speed, and only so far.
  const double slip = std::clamp(vehicle.parameters.get(kTyreSlip), 0.0,
                                 kTyreSlipPrior.mean + 2 * kTyreSlipPrior.sigma);
  // The tyres' prior is removed from the estimate for this test, but only where the data outweigh
  // it, since removing it magnifies their errors.
  const double share_of_data = 1 - square(slip_sigma / kTyreSlipPrior.sigma);
  const double of_data = share_of_data > 0.5 ? share_of_data : 1;
  const double measured =
      kTyreSlipPrior.mean + (vehicle.parameters.get(kTyreSlip) - kTyreSlipPrior.mean) / of_data;
  const double beyond_tyres = std::abs(
      measured - std::clamp(measured, 0.0, kTyreSlipPrior.mean + 2 * kTyreSlipPrior.sigma));
  const double fastest = std::ranges::max(instants, {}, &Instant::speed).speed;
  const double with_speed = beyond_tyres > kShownSigmas * slip_sigma / std::sqrt(of_data)
                                ? beyond_tyres * square(fastest)
                                : 0;
  struct Turn {
    double weight = 1e-12;  // the sum of squared yaw rates
    double moment = 0;      // the lever arm times that
    double count = 0;
  };
  std::map<std::pair<std::size_t, double>, Turn> turns;
  std::vector<double> misses;
  std::vector<double> rates;
  for (std::size_t j = 0; j < twists.size(); ++j) {
    const double rate = yaw_rate(twists[j]);
    const double sideways =
        cross(forward, planar_velocity(twists[j])) + rate * slip * square(instants[j].speed);
    Turn& turn = turns[{instants[j].drive, std::floor(instants[j].time / kTurnLength)}];
    turn = {turn.weight + rate * rate, turn.moment + rate * sideways, turn.count + 1};
    misses.push_back(sideways - rate * vehicle.parameters.get(kAhead));
    rates.push_back(std::abs(rate));
  }
  // The straightest instants show the noise, however the axle behaves in turns.
  const double straight = quantile(rates, 0.25);
  std::vector<double> on_straights;
  for (std::size_t j = 0; j < rates.size(); ++j) {
    if (rates[j] <= straight) on_straights.push_back(misses[j]);
  }
  const double variance =
      square(std::max(robust_sigma(std::move(on_straights)), vehicle.noise.typical_sigma()));
  Turn all;
  for (const auto& [when, turn] : turns) all = {all.weight + turn.weight, all.moment + turn.moment};
  // Errors within one turn may be fully correlated, so each turn counts as one sample.
  double excess = 0;
  double chance = 0;
  double weights = 0;
  for (const auto& [when, turn] : turns) {
    const double of_noise = variance * turn.count / turn.weight;
    excess += square(turn.weight) *
              (square(turn.moment / turn.weight - all.moment / all.weight) - of_noise);
    chance += 2 * square(square(turn.weight) * of_noise);
    weights += square(turn.weight);
  }
  // It is the width of an even spread with that variance.
  return std::max(with_speed,
                  excess > kFaultSigmas * std::sqrt(chance) ? std::sqrt(12 * excess / weights) : 0);
}

Vector2 usual_direction(const std::vector<Twist>& twists) {
  UsualLine usual;
  for (const Twist& twist : twists) usual.add(planar_velocity(twist));
  return usual.forward();
}

Ahead straight_ahead(const Solution& solution) {
  // As standard deviations: what the direction wanders by, the lever arm that turns it in bends,
  // what may be left unsure of it, and its scatter beyond which the platform is no vehicle.
  constexpr double kWander = radians(0.1);
  constexpr double kLever = 3;  // m
  constexpr double kSteady = radians(0.3);
  constexpr double kOneLine = radians(3);
  const std::vector<Twist> twists = solution.twists();
  const double line = angle_of(usual_direction(twists));
  std::vector<Vector2> samples;  // curvature, and angle from that line
  for (const Twist& twist : twists) {
    const Vector2 velocity = planar_velocity(twist);
    if (!(velocity.norm() > solution.noise.typical_speed() / 2)) continue;
    samples.emplace_back(yaw_rate(twist) / velocity.norm(),
                         axis_difference(angle_of(velocity), line));
  }
  if (samples.empty()) return {line};
  std::ranges::sort(samples, {}, [](const Vector2& one) { return std::abs(one.x()); });
  samples.resize((samples.size() + 1) / 2);

  // In a bend, a point ahead of the rear axle travels inwards by its lever arm times the curvature.
  Vector2 mean = Vector2::Zero();
  for (const Vector2& one : samples) mean += one / static_cast<double>(samples.size());
  Matrix2 scatter = Matrix2::Zero();
  for (const Vector2& one : samples)
    scatter += (one - mean) * (one - mean).transpose() / static_cast<double>(samples.size());
  const double information = scatter(0, 0) + square(kWander / kLever);
  std::vector<double> angles;
  angles.reserve(samples.size());
  for (const Vector2& one : samples)
    angles.push_back(one.y() - scatter(0, 1) / information * one.x());
  const double sigma = std::abs(mean.x()) * kWander / std::sqrt(information);
  const bool keeps_to_line = robust_scatter(angles) < kOneLine;
  return {keeps_to_line ? line + median(angles) : line, sigma < kSteady && keeps_to_line};
}

double share_in_reverse(const Solution& vehicle) {
  // A radar at the side goes to and fro when the platform turns on the spot.
  const Vector2 lever = left_of(vehicle.middle());
  const Vector2 forward = unit_vector(vehicle.parameters.get(kHeading));
  double back = 0;
  double all = 1e-12;
  for (const Twist& twist : vehicle.twists()) {
    const double speed = forward.dot(planar_velocity(twist) + yaw_rate(twist) * lever);
    back += std::max(-speed, 0.0);
    all += std::abs(speed);
  }
  return back / all;
}

Solution turned_round(Solution vehicle) {
  Parameters& parameters = vehicle.parameters;
  Parameter& heading = parameters[parameters.index_of(kHeading)];
  heading.value += kPi;
  heading.prior.mean += kPi;
  // The priors of these two are centred on zero.
  for (const Field& field : {kAhead, kTyreSlip}) parameters.set(field, {}, -parameters.get(field));
  return vehicle;
}

Solution with_lengths_scaled(Solution solution, double factor) {
  solution.parameters.scale_lengths(factor, true);
  if (solution.model.distance) solution.model.distance->length *= std::abs(factor);
  return solution;
}

}  // namespace radarcal
