#include "pipeline/vehicle_frame.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "assess/observability.hpp"
#include "solve/vehicle.hpp"
#include "support/angles.hpp"
#include "support/plane.hpp"

namespace radarcal {
namespace {

// Many vehicles report only the size of their speed, which says nothing of where the front is.
bool wheels_have_sign(const Signals& drives) {
  constexpr double kClearlyBack = -0.2;  // m/s
  return std::ranges::any_of(drives, [](const DriveSignals& drive) {
    return std::ranges::any_of(drive.of(kWheelSpeed).samples(),
                               [](const Sample& one) { return one.value.x() < kClearlyBack; });
  });
}

// Positive where the nominal mounts have the front towards `heading`, and zero without any.
double nominal_vote(const NominalMounts& nominal, const Solution& rig, double heading) {
  double vote = 0;
  for (std::size_t radar = 0; radar < nominal.size(); ++radar) {
    const std::optional<Mount>& mount = nominal[radar];
    if (!mount || std::isnan(mount->yaw) || !rig.placed[radar]) continue;
    vote += std::cos(radar_yaw(rig.parameters, radar) - heading - mount->yaw);
  }
  return vote;
}

// m/s towards `heading` at the time of a wheel speed, by the first radar that has a velocity then.
std::optional<double> radars_speed(const DriveSignals& drive, const Solution& rig, double heading,
                                   const Sample& wheel) {
  const double time = drive.clocks.of(kOdometry).time_of(wheel.time);
  for (std::size_t radar = 0; radar < rig.placed.size(); ++radar) {
    if (!rig.placed[radar]) continue;
    const std::optional<Reading> velocity =
        drive.velocities[radar].read(drive.clocks.of_radar(radar).stamp_of(time));
    if (velocity)
      return unit_vector(heading - radar_yaw(rig.parameters, radar)).dot(velocity->xy());
  }
  return std::nullopt;
}

// Positive where the wheels roll forward as the platform moves towards `heading`.
double wheel_vote(const Signals& drives, const Solution& rig, double heading) {
  double vote = 0;
  for (const DriveSignals& drive : drives) {
    for (const Sample& wheel : drive.of(kWheelSpeed).samples()) {
      vote += wheel.value.x() * radars_speed(drive, rig, heading, wheel).value_or(0);
    }
  }
  return vote;
}

// Whether the wheels read the platform's speed along its usual line, signed or not, over most of
// the distance. A wheel may slip, and the radar that is asked may be a metre off the centre line.
bool wheels_fit(const Signals& drives, const Solution& rig) {
  constexpr double kLargestMiss = 0.25;  // of the speed
  constexpr double kShareThatFits = 0.75;
  const double heading = usual_heading(rig);
  const double way = wheel_vote(drives, rig, heading) < 0 ? -1 : 1;
  const bool has_sign = wheels_have_sign(drives);
  double fitting = 0;
  double all = 0;
  for (const DriveSignals& drive : drives) {
    for (const Sample& wheel : drive.of(kWheelSpeed).samples()) {
      const std::optional<double> speed = radars_speed(drive, rig, heading, wheel);
      if (!speed) continue;
      const std::optional<Reading> rate = drive.of(kYawRate).read(wheel.time);
      const double allowed =
          kLargestMiss * std::abs(*speed) + (rate ? std::abs(rate->value.x()) : 0);
      const double miss = wheel.value.x() - (has_sign ? way * *speed : std::abs(*speed));
      all += std::abs(*speed);
      fitting += std::abs(miss) < allowed ? std::abs(*speed) : 0;
    }
  }
  return fitting >= kShareThatFits * all;
}

Signals without_wheels(Signals drives) {
  for (DriveSignals& drive : drives) drive.aiding.erase(kWheelSpeed);
  return drives;
}

Signals with_signed_wheels(Signals drives, const Solution& rig, double heading) {
  for (DriveSignals& drive : drives) {
    std::vector<Sample> samples = drive.of(kWheelSpeed).samples();
    for (Sample& wheel : samples) {
      if (radars_speed(drive, rig, heading, wheel).value_or(0) < 0) wheel.value = -wheel.value;
    }
    drive.aiding[kWheelSpeed] = Series(std::move(samples));
  }
  return drives;
}

struct Vehicle {
  Solution solution;
  bool front_given = false;  // by the wheels or by nominal mounts
};

// The radars show the line of travel, but not which end of it is the front. Empty if the platform
// moves sideways.
std::optional<Vehicle> fit_vehicle(const Solution& rig, const NominalMounts& nominal,
                                   const Signals& drives) {
  const bool fitted = rig.turn_signal == TurnSignal::no_side_slip;
  const double usual = fitted ? rig.parameters.get(kHeading) : usual_heading(rig);
  const bool signed_wheels = wheels_have_sign(drives);
  const double vote =
      signed_wheels ? wheel_vote(drives, rig, usual) : nominal_vote(nominal, rig, usual);
  if (fitted) return Vehicle{vote < 0 ? turned_round(rig) : rig, vote != 0};
  const double heading = vote < 0 ? usual + kPi : usual;
  const Signals signals = signed_wheels ? drives : with_signed_wheels(drives, rig, heading);
  Solution solution = with_unobservable_considered(
      settle(assume_no_side_slip(rig, signals, {heading, 1}), signals));
  if (moves_sideways(solution)) return std::nullopt;
  return Vehicle{std::move(solution), vote != 0};
}

Answer with_centre_line(Answer answer, const Setup& setup) {
  constexpr double kUsualNominalError = 0.05;  // m: a tape against a curved bumper
  Solution& solution = answer.solution;
  auto& line = answer.viewpoint.centre_line;
  if (std::ranges::any_of(line, [&](const auto& one) { return !solution.placed[one.first]; }))
    line.clear();
  if (!line.empty() || solution.parameters.is_free(kLeft)) return answer;
  for (std::size_t radar = 0; radar < setup.nominal.size(); ++radar) {
    const std::optional<Mount>& mount = setup.nominal[radar];
    if (mount && !std::isnan(mount->y) && solution.placed[radar])
      line.emplace_back(radar, mount->y);
  }
  if (line.empty() || !solution.metric) return answer;
  const double sigma = setup.options.priors.nominal_position.value_or(kUsualNominalError);
  solution.parameters.nuisance(kCentreLineError, {}, {0, sigma});
  answer.notes.assumptions.push_back({Assumption::Kind::nominal_centre_line});
  return answer;
}

Answer with_wander(Answer answer) {
  if (!is_measured(answer.solution.turn_signal)) return answer;
  const double slip_sigma =
      half_width(Uncertainty(answer.solution).of(kTyreSlip)) / kHalfWidthInSigmas;
  const double wander = axle_wander(answer.solution, slip_sigma);
  if (wander == 0) return answer;
  // The axle may be anywhere in that range, or beyond it at speeds that were not driven.
  answer.solution.parameters.nuisance(kAxleError, {}, {0, wander});
  answer.notes.remarks.emplace_back(FitIssue{.code = FitCode::axle_wanders, .amount = wander});
  return answer;
}

}  // namespace

Answer with_vehicle(Answer answer, const Setup& setup, const Signals& drives) {
  const bool wanted = setup.options.frame == Frame::vehicle;
  if (!wanted && !(has_signal(drives, kWheelSpeed) && answer.solution.metric)) return answer;
  if (has_signal(drives, kWheelSpeed) && !wheels_fit(drives, answer.solution)) {
    answer.notes.remarks.emplace_back(FitIssue{FitCode::wheels_contradicted});
    return with_vehicle(std::move(answer), setup, without_wheels(drives));
  }
  std::optional<Vehicle> vehicle = fit_vehicle(answer.solution, setup.nominal, drives);
  if (vehicle && vehicle->solution.parameters.is_free(kWheelFactor)) {
    answer.wheel_speed_factor = Uncertainty(vehicle->solution).of([](const Parameters& p) {
      return p.get(kWheelFactor) / p.get(kCommonScale);
    });
  }
  if (!wanted) return answer;
  constexpr double kMostReversing = 0.25;
  if (!vehicle || (!vehicle->front_given && share_in_reverse(vehicle->solution) > kMostReversing)) {
    answer.viewpoint.has_front = false;
    answer.notes.faults.emplace_back(
        FitIssue{vehicle ? FitCode::front_unknown : FitCode::moves_sideways});
    return answer;
  }
  answer.solution = std::move(vehicle->solution);
  answer.notes.assumptions.push_back({Assumption::Kind::axle_does_not_slip});
  return with_wander(with_centre_line(std::move(answer), setup));
}

}  // namespace radarcal
