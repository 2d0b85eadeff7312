#include "model/model.hpp"

#include <algorithm>

#include "support/statistics.hpp"

namespace radarcal {
namespace {

// The reading as it would have been, had it been taken with the clock's present offset.
Vec2 retimed(const Reading& reading, double offset, double offset_when_read) {
  return reading.value - (offset - offset_when_read) * reading.rate;
}

// h = s R(-yaw) (v + omega J t)
Rows radar_rows(const Reading& reading, const Sym2& whitening, const State& state,
                const double* mount, Vec2 measured, Vec2 turn_back) {
  const Vec2 lever = left_of({mount[kX], mount[kY]});
  const Vec2 unscaled = turn_back * (Vec2(state[0], state[1]) + state[2] * lever);
  const double factor = mount[kSpeedFactor];
  const Vec2 along_x = whitening * (factor * turn_back);
  const Vec2 along_y = whitening * (factor * left_of(turn_back));
  Rows rows;
  rows.residual = whitening * (factor * unscaled - measured);
  rows.by_state = {along_x, along_y, lever.real() * along_x + lever.imag() * along_y};
  rows.by_parameter[kYaw] = whitening * (-factor * left_of(unscaled));
  rows.by_parameter[kX] = state[2] * along_y;
  rows.by_parameter[kY] = -state[2] * along_x;
  rows.by_parameter[kSpeedFactor] = whitening * unscaled;
  rows.by_parameter[kMountSize] = whitening * reading.rate;
  return rows;
}

// The anchor's sideways speed is omega (ahead - K speed^2).
Rows no_side_slip_rows(double speed, double weight, const State& state, const double* vehicle,
                       Vec2 turn_back) {
  const Vec2 in_vehicle = turn_back * Vec2(state[0], state[1]);
  const double lever = vehicle[kAhead] - vehicle[kTyreSlip] * square(speed);
  Rows rows;
  rows.residual = weight * (in_vehicle.imag() - state[2] * lever);
  rows.by_state = {weight * turn_back.imag(), weight * turn_back.real(), -weight * lever};
  rows.by_parameter[kHeading] = -weight * in_vehicle.real();
  rows.by_parameter[kAhead] = -weight * state[2];
  rows.by_parameter[kTyreSlip] = weight * state[2] * square(speed);
  return rows;
}

// The centre line's forward speed is the anchor's plus omega times its distance to the left.
Rows wheel_rows(const Reading& reading, double weight, const State& state, const double* vehicle,
                double measured, Vec2 turn_back) {
  const Vec2 in_vehicle = turn_back * Vec2(state[0], state[1]);
  const double forward = in_vehicle.real() + state[2] * vehicle[kLeft];
  const double gain = weight * vehicle[kWheelFactor];
  Rows rows;
  rows.residual = gain * forward - weight * measured;
  rows.by_state = {gain * turn_back.real(), -gain * turn_back.imag(), gain * vehicle[kLeft]};
  rows.by_parameter[kHeading] = gain * in_vehicle.imag();
  rows.by_parameter[kLeft] = gain * state[2];
  rows.by_parameter[kWheelFactor] = weight * forward;
  rows.by_parameter[kVehicleSize] = weight * reading.rate.real();
  return rows;
}

}  // namespace

std::array<Block, 2> blocks_of(const Parameters& parameters, const Instant& instant,
                               const Observation& observation) {
  const auto clock = [&](std::size_t which) {
    return Block{parameters.clock(instant.drive, which), 1};
  };
  const Block vehicle{parameters.vehicle(), kVehicleSize};
  switch (observation.source) {
    case Source::radar:
      return {Block{Parameters::mount(observation.radar), kMountSize}, clock(observation.radar)};
    case Source::own_yaw_rate:
      return {clock(parameters.radars), Block{}};
    case Source::gyro:
      return {Block{parameters.gyro_bias(instant.drive), 1}, clock(parameters.radars + 1)};
    case Source::wheel_speed:
      return {vehicle, clock(parameters.radars + 1)};
    case Source::no_side_slip:
      break;
  }
  return {vehicle, Block{}};
}

Rows evaluate(const Model& model, const Instant& instant, std::size_t observation,
              const State& state, const double* first, const double* second, Vec2 turn_back) {
  const Observation& observed = model.instants.observations[observation];
  const Reading& reading = observed.reading;
  const Clocks& clocks = model.instants.clocks[instant.drive];
  const Sym2& whitening = model.whitening[observation];
  const double weight = whitening.xx;
  const auto aiding = [&] {
    return retimed(reading, *second, clocks.offsets[clocks.aiding()]).real();
  };
  switch (observed.source) {
    case Source::radar:
      return radar_rows(reading, whitening, state, first,
                        retimed(reading, *second, clocks.offsets[observed.radar]), turn_back);
    case Source::own_yaw_rate: {
      const double rate = retimed(reading, *first, clocks.offsets[clocks.own_yaw_rate()]).real();
      return {weight * (state[2] - rate), {0, 0, weight}, {weight * reading.rate.real()}};
    }
    case Source::gyro:
      return {weight * (state[2] + *first - aiding()),
              {0, 0, weight},
              {weight, weight * reading.rate.real()}};
    case Source::wheel_speed:
      return wheel_rows(reading, weight, state, first, aiding(), turn_back);
    case Source::no_side_slip:
      break;
  }
  return no_side_slip_rows(instant.speed, weight, state, first, turn_back);
}

DistanceRow evaluate(const Distance& distance, Vec2 from, Vec2 to) {
  const double apart = length(to - from);
  return {(apart - distance.length) / distance.sigma,
          (to - from) / (std::max(apart, 1e-12) * distance.sigma)};
}

double observability_determinant(const State& state, const State& rate, Vec2 baseline) {
  return rate[2] * cross({state[0], state[1]}, baseline) -
         state[2] * cross({rate[0], rate[1]}, baseline);
}

}  // namespace radarcal
