#include "solve/vehicle.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/elimination.hpp"
#include "support/angles.hpp"
#include "support/plane.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// s^2/m. A car has about 0.004, and a slow robot none.
constexpr Gaussian kTyreSlipPrior{0.002, 0.003};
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
    parameters.estimate(kTyreSlip, {}, kTyreSlipPrior, 0);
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

double usual_heading(const Solution& solution) {
  UsualLine usual;
  for (const Twist& twist : solution.twists()) usual.add(planar_velocity(twist));
  return angle_of(usual.forward());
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
