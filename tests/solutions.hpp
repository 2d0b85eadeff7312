// The fit's inner stages, for the tests of each.
#pragma once

#include "drives.hpp"
#include "solve/vehicle.hpp"
#include "start/search.hpp"
#include "sync/clock_search.hpp"

namespace radarcal::testing {

inline Signals signals_of(const Recording& recording) {
  std::vector<std::string> names;
  for (const Track& track : recording.drives[0].radars) names.push_back(track.name);
  Signals drives = {make_signals(recording.drives[0], names, false)};
  drives[0].clocks =
      align_clocks(drives[0], std::vector<std::optional<double>>(names.size())).clocks;
  if (!drives[0].of(kYawRate).empty())
    drives[0].clocks.listed[kOdometry] = align_yaw_rate_clock(drives[0], kOdometry);
  return drives;
}

// A car with every kind of observation in its model.
inline Solution car_with_everything() {
  SimulateOptions options = town_drive(car_rig(), false);
  options.gyro = SimulatedGyro{.bias = 0.004, .time_offset = 0.1, .wheel_speed = true};
  const Recording recording = simulate_recording(options);
  Signals drives = signals_of(recording);
  options.gyro = SimulatedGyro{.rate = 10};
  drives[0].aiding[kOwnYawRate] =
      make_signals(simulate_recording(options).drives[0], {"front"}, false).of(kYawRate);
  drives[0].clocks.listed[kTargets] = Clock::with_offset(0, true);
  Solution solution = search_with_yaw_rate(drives, sample_instants(drives, {}), 1, TurnSignal::gyro)
                          .solutions.at(0);
  solution = assume_no_side_slip(solution, drives, {straight_ahead(solution).angle, 1});
  solution.model.distance = Distance{0, 3, 4.4, 0.05};
  return settle(solution, drives);
}

/// Of a recording with a gyro.
inline Solution fitted(const Recording& recording) {
  const Signals drives = signals_of(recording);
  return search_with_yaw_rate(drives, sample_instants(drives, {}), 0, TurnSignal::gyro)
      .solutions.at(0);
}

/// Three radars and a gyro on the path `wander`, with 2 cm/s of white noise.
inline Recording wandering_rig(double duration = 60) {
  Recording recording =
      drive_along(wander, {{"a", 0, 0, 0.3}, {"b", 1, -1, 2}, {"c", -1, 0.5, -1.5}}, duration);
  Random random(5);
  for (Track& track : recording.drives[0].radars) {
    for (EgoVelocity& velocity : track.velocities) {
      velocity.vx += 0.02 * random.normal();
      velocity.vy += 0.02 * random.normal();
    }
  }
  for (int i = 0; i < 20 * duration; ++i) {
    recording.drives[0].yaw_rate.push_back(
        {i / 20.0, 0.54 * std::cos(0.03 * i + 1) + 0.002 * random.normal()});
  }
  return recording;
}

}  // namespace radarcal::testing
