#include "pipeline/vehicle_frame.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "solve/vehicle.hpp"
#include "support/angles.hpp"

namespace radarcal {
namespace {

bool has_wheel_speed(const Job& job) {
  return std::ranges::any_of(job.drives,
                             [](const DriveSignals& drive) { return !drive.wheel_speed.empty(); });
}

// Many vehicles report only the size of their speed, which says nothing of where the front is.
bool wheels_have_sign(const Job& job) {
  constexpr double kClearlyBack = -0.2;  // m/s
  return std::ranges::any_of(job.drives, [](const DriveSignals& drive) {
    return std::ranges::any_of(drive.wheel_speed.samples(),
                               [](const Sample& one) { return one.value.real() < kClearlyBack; });
  });
}

// Positive where the nominal mounts have the front towards `heading`, and zero without any.
double nominal_vote(const Job& job, const Solution& solution, double heading) {
  double vote = 0;
  for (std::size_t radar = 0; radar < job.names.size(); ++radar) {
    const std::optional<Mount>& mount = job.nominal[radar];
    if (mount && solution.placed[radar])
      vote += std::cos(solution.parameters.yaw(radar) - heading - mount->yaw);
  }
  return vote;
}

// m/s towards `heading` at the time of a wheel speed, by the first radar that has a velocity then.
double radars_speed(const DriveSignals& drive, const Solution& rig, double heading,
                    const Sample& wheel) {
  const std::vector<double>& offsets = drive.clocks.offsets;
  for (std::size_t radar = 0; radar < rig.placed.size(); ++radar) {
    if (!rig.placed[radar]) continue;
    const std::optional<Reading> velocity =
        drive.velocities[radar].read(wheel.time + offsets[drive.clocks.aiding()] - offsets[radar]);
    if (velocity) return dot(turn(heading - rig.parameters.yaw(radar)), velocity->value);
  }
  return 0;
}

// Positive where the wheels roll forward as the platform moves towards `heading`.
double wheel_vote(const Job& job, const Solution& rig, double heading) {
  double vote = 0;
  for (const DriveSignals& drive : job.drives) {
    for (const Sample& wheel : drive.wheel_speed.samples())
      vote += wheel.value.real() * radars_speed(drive, rig, heading, wheel);
  }
  return vote;
}

void give_wheels_a_sign(Job& job, const Solution& rig, double heading) {
  for (DriveSignals& drive : job.drives) {
    std::vector<Sample> samples = drive.wheel_speed.samples();
    for (Sample& wheel : samples) {
      if (radars_speed(drive, rig, heading, wheel) < 0) wheel.value = -wheel.value;
    }
    drive.wheel_speed = Series(std::move(samples));
  }
}

struct Vehicle {
  Solution solution;
  bool front_given = false;  // by the wheels or by nominal mounts
};

// The radars show the line of travel, but not which end of it is the front. Empty if the platform
// moves sideways.
std::optional<Vehicle> fit_vehicle(Job& job, const Solution& rig) {
  const bool fitted = rig.turn_signal == TurnSignal::no_side_slip;
  const double usual =
      fitted ? rig.parameters.values[rig.parameters.vehicle(kHeading)] : usual_heading(rig);
  const bool signed_wheels = wheels_have_sign(job);
  const double vote = signed_wheels ? wheel_vote(job, rig, usual) : nominal_vote(job, rig, usual);
  Solution solution = rig;
  if (fitted) {
    if (vote < 0) turn_round(solution);
  } else {
    const double heading = vote < 0 ? usual + kPi : usual;
    if (!signed_wheels) give_wheels_a_sign(job, rig, heading);
    solution.metric = rig.turn_signal > TurnSignal::no_side_slip;
    assume_no_side_slip(solution, job.drives, heading, 1);
    solution.metric = rig.metric;
    settle(solution, job.drives);
    if (moves_sideways(solution)) return std::nullopt;
  }
  return Vehicle{std::move(solution), vote != 0};
}

void place_centre_line(Job& job, const Solution& solution) {
  auto& line = job.viewpoint.centre_line;
  if (std::ranges::any_of(line, [&](const auto& one) { return !solution.placed[one.first]; }))
    line.clear();
  if (!line.empty() || solution.parameters.free[solution.parameters.vehicle(kLeft)]) return;
  for (std::size_t radar = 0; radar < job.names.size(); ++radar) {
    const std::optional<Mount>& mount = job.nominal[radar];
    if (mount && solution.placed[radar]) line.emplace_back(radar, mount->y);
  }
  if (!line.empty() && solution.metric) {
    job.result.assumptions.emplace_back("The radars' mean y is that of their nominal mounts.");
  }
}

}  // namespace

void add_vehicle(Job& job, Solution& solution) {
  const bool wanted = job.options.frame == Frame::vehicle;
  if (!wanted && !(has_wheel_speed(job) && solution.metric)) return;
  std::optional<Vehicle> vehicle = fit_vehicle(job, solution);
  if (!vehicle) {
    if (!wanted) return;
    job.stop({"moves_sideways", "",
              "The platform moves sideways, so the drive shows no forward direction and no rear "
              "axle. Use --frame reference."});
    return;
  }
  const std::size_t factor = vehicle->solution.parameters.vehicle(kWheelFactor);
  if (vehicle->solution.parameters.free[factor]) {
    job.result.wheel_speed_factor =
        Uncertainty(vehicle->solution).of([&](const Parameters& p) { return p.values[factor]; });
  }
  if (!wanted) return;
  constexpr double kMostReversing = 0.25;
  if (!vehicle->front_given && share_in_reverse(vehicle->solution) > kMostReversing) {
    job.viewpoint.has_front = false;
    job.stop({"front_unknown", "",
              "The platform drives to and fro, so the drive does not show which end is its front. "
              "Give the rough mount of at least one radar (--nominal), or drive mostly forward."});
    return;
  }
  solution = std::move(vehicle->solution);
  place_centre_line(job, solution);
  job.result.assumptions.emplace_back(
      "The rear axle does not slip sideways, beyond a tyre slip that grows with the squared speed, "
      "and most of the distance was driven forward unless wheel speed or nominal mounts say "
      "otherwise.");
}

}  // namespace radarcal
