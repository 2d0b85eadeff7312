#include "solve/vehicle.hpp"

#include <algorithm>
#include <cmath>

#include "model/elimination.hpp"
#include "solve/starts.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// s^2/m. A car has about 0.004, and a slow robot none.
constexpr double kTyreSlipMean = 0.002;
constexpr double kTyreSlipSigma = 0.003;
constexpr double kAheadSigma = 8;  // m
constexpr double kLeftSigma = 3;   // m
constexpr double kWheelFactorSigma = 0.1;

// The states that the radars and the yaw rate give, without the assumption or the wheels.
std::vector<State> unconstrained_states(const Solution& solution) {
  std::vector<double> weights = solution.weights;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (solution.model.instants.observations[i].source >= Source::wheel_speed) weights[i] *= 1e-6;
  }
  return solve_states(solution.model, solution.parameters, weights);
}

double fit_lever(const std::vector<State>& states, double heading) {
  double product = 0;
  double power = 1e-12;
  const Vec2 ahead = turn(heading);
  for (const State& state : states) {
    product += state[2] * cross(ahead, {state[0], state[1]});
    power += square(state[2]);
  }
  return product / power;
}

}  // namespace

void assume_no_side_slip(Solution& solution, const std::vector<DriveSignals>& drives,
                         double heading, double heading_sigma) {
  const Parameters& parameters = solution.parameters;
  const double lever = fit_lever(unconstrained_states(solution), heading);
  Sampling sampling = solution.model.instants.sampling;
  sampling.no_side_slip = true;
  sampling.wheel_speed = solution.metric && std::ranges::any_of(drives, [](const auto& drive) {
                           return !drive.wheel_speed.empty();
                         });
  replace_instants(solution, sample_instants(drives, clocks_of(solution), sampling));

  set_prior(solution, {parameters.vehicle(kHeading), heading, heading_sigma}, heading);
  if (solution.metric) {
    set_prior(solution, {parameters.vehicle(kAhead), 0, kAheadSigma},
              std::clamp(lever, -kAheadSigma, kAheadSigma));
    set_prior(solution, {parameters.vehicle(kTyreSlip), kTyreSlipMean, kTyreSlipSigma}, 0);
  } else {
    // The unit of length is some baseline, which may be a fraction of a metre.
    solution.turn_signal = TurnSignal::no_side_slip;
    const double size = std::max(1.0, std::abs(lever));
    set_prior(solution, {parameters.vehicle(kAhead), 0, 20 * size}, lever);
    set_prior(solution, {parameters.vehicle(kTyreSlip), 0, kTyreSlipSigma * size}, 0);
  }
  if (sampling.wheel_speed) {
    set_prior(solution, {parameters.vehicle(kLeft), 0, kLeftSigma}, 0);
    set_prior(solution, {parameters.vehicle(kWheelFactor), 1, kWheelFactorSigma}, 1);
  }
}

bool moves_sideways(const Solution& solution) {
  const Parameters& parameters = solution.parameters;
  const Instants& instants = solution.model.instants;
  const Vec2 ahead = turn(parameters.values[parameters.vehicle(kHeading)]);
  const double lever = parameters.values[parameters.vehicle(kAhead)];
  const double tyre_slip = parameters.values[parameters.vehicle(kTyreSlip)];
  // Without a measured yaw rate its error is that of a velocity over the unit baseline.
  const double noise =
      solution.noise.typical_sigma() * (solution.metric ? 1 : 1 + 1.5 * std::abs(lever));
  const std::vector<State> states = unconstrained_states(solution);
  std::size_t slipping = 0;
  for (std::size_t j = 0; j < states.size(); ++j) {
    const double speed = instants.list[j].speed;
    const double expected = states[j][2] * (lever - tyre_slip * square(speed));
    const double slip = cross(ahead, {states[j][0], states[j][1]}) - expected;
    const double allowed = 4 * noise + 0.02 * speed + 0.15 * std::abs(expected);
    slipping += std::abs(slip) > allowed ? 1 : 0;
  }
  return slipping * 10 > states.size();
}

double usual_heading(const Solution& solution) {
  UsualLine usual;
  for (const State& state : solve_states(solution.model, solution.parameters, solution.weights)) {
    usual.add({state[0], state[1]});
  }
  return std::arg(usual.forward());
}

double share_in_reverse(const Solution& vehicle) {
  const Parameters& parameters = vehicle.parameters;
  // A radar at the side goes to and fro when the platform turns on the spot.
  const Vec2 middle = middle_of(vehicle);
  const Vec2 ahead = turn(parameters.values[parameters.vehicle(kHeading)]);
  double back = 0;
  double all = 1e-12;
  for (const State& state : solve_states(vehicle.model, parameters, vehicle.weights)) {
    const double speed = dot(ahead, Vec2(state[0], state[1]) + state[2] * left_of(middle));
    back += std::max(-speed, 0.0);
    all += std::abs(speed);
  }
  return back / all;
}

void turn_round(Solution& vehicle) {
  Parameters& parameters = vehicle.parameters;
  parameters.values[parameters.vehicle(kHeading)] += kPi;
  for (const std::size_t field : {kAhead, kTyreSlip})
    parameters.values[parameters.vehicle(field)] *= -1;
  // The priors of those two are centred on zero.
  for (Prior& prior : vehicle.model.priors) {
    if (prior.index == parameters.vehicle(kHeading)) prior.mean += kPi;
  }
}

void scale_lengths(Solution& solution, double factor) {
  const Parameters before = solution.parameters;
  solution.parameters.scale_lengths(factor);
  for (Prior& prior : solution.model.priors) {
    if (solution.parameters.values[prior.index] == before.values[prior.index]) continue;
    prior.mean *= factor;
    prior.sigma *= std::abs(factor);
  }
  if (solution.model.distance) solution.model.distance->length *= std::abs(factor);
}

}  // namespace radarcal
