#include "pipeline/describe/vehicle_frame.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "assess/nominal.hpp"
#include "assess/observability.hpp"
#include "pipeline/prepare/sensor_faults.hpp"
#include "solve/vehicle.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/plane.hpp"
#include "support/priors.hpp"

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
    // Another frame's x may point any way.
    if (!mount || !mount->frame.empty() || std::isnan(mount->yaw) || !rig.placed[radar]) continue;
    vote += std::cos(radar_yaw(rig.parameters, radar) - heading - mount->yaw);
  }
  return vote;
}

// m/s towards `heading` at the time of a wheel speed, by the first radar that has a velocity then.
std::optional<double> radars_speed(const DriveSignals& drive, const Solution& rig, double heading,
                                   const Sample& wheel) {
  const double time = drive.clocks.of(kOdometry).time_of(wheel.time);
  for (const std::size_t radar : rig.placed_radars()) {
    const std::optional<Reading> velocity = drive.read(Channel::radar(radar), time);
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
  const double heading = straight_ahead(rig).angle;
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
  const double usual = fitted ? rig.parameters.get(kHeading) : straight_ahead(rig).angle;
  const bool signed_wheels = wheels_have_sign(drives);
  const double vote =
      signed_wheels ? wheel_vote(drives, rig, usual) : nominal_vote(nominal, rig, usual);
  if (fitted) return Vehicle{vote < 0 ? turned_round(rig) : rig, vote != 0};
  const double heading = vote < 0 ? usual + kPi : usual;
  const Signals signals = signed_wheels ? drives : with_signed_wheels(drives, rig, heading);
  Solution solution =
      hold_unobservable_positions(settle(assume_no_side_slip(rig, signals, {heading, 1}), signals));
  if (moves_sideways(solution)) return std::nullopt;
  return Vehicle{std::move(solution), vote != 0};
}

// Adds the vehicle's parameters as a Gaussian conditional on the rig's mounts, from the fit that
// has both. So the mounts' errors propagate to the vehicle's frame, and the no-slip assumption
// moves no mount.
void add_conditional(const RigEstimate& vehicle, JointPosterior& posterior) {
  const Parameters& fitted = vehicle.posterior.parameters();
  std::vector<JointPosterior::Function> functions;
  std::vector<std::size_t> indices;
  for (const Field& field : {kHeading, kAhead, kLeft}) {
    functions.push_back(value_of(field));
    indices.push_back(posterior.include(field));
  }
  const Index own = std::ssize(indices);
  for (const Sensor sensor : vehicle.solution.mounted_sensors()) {
    for (const Field& field : {kX, kY, kYaw}) {
      if (fitted.is_free(field, {sensor})) functions.push_back(value_of(field, {sensor}));
    }
  }
  const Index mounts = std::ssize(functions) - own;
  const Matrix slopes = vehicle.posterior.slopes(functions);
  const Matrix joint = vehicle.posterior.total(slopes);
  // Maps all of them to the residual of the vehicle's parameters, after their regression on the
  // mounts.
  Matrix residual(own + mounts, own);
  residual << Matrix::Identity(own, own), -solve_symmetric(joint.bottomRightCorner(mounts, mounts),
                                                           joint.bottomLeftCorner(mounts, own));
  Vector change(own + mounts);
  for (Index k = 0; k < change.size(); ++k)
    change[k] = functions[k](fitted) - functions[k](posterior.parameters());
  posterior.revise(indices, product(residual.transpose(), change),
                   -product(posterior.slopes(functions), residual),
                   vehicle.posterior.split(product(slopes, residual)));
}

void place_centre_line(Framed& framed, const Setup& setup, bool has_wheels) {
  constexpr double kOffCentre = 1;  // m: the radars' middle, on a vehicle up to 2.6 m wide
  const Solution& rig = framed.estimate.solution;
  auto& line = framed.frame.centre_line;
  if (const auto& pair = setup.options.centre_between)
    line = {{setup.index_of(pair->first), 0}, {setup.index_of(pair->second), 0}};
  if (std::ranges::any_of(line, [&](const auto& one) { return !rig.placed[one.first]; }))
    line.clear();
  if (!line.empty() || has_wheels || !rig.metric) return;
  for (std::size_t radar = 0; radar < setup.nominal.size(); ++radar) {
    const std::optional<Mount>& mount = setup.nominal[radar];
    if (mount && mount->frame.empty() && !std::isnan(mount->y) && rig.placed[radar])
      line.emplace_back(radar, mount->y);
  }
  double sigma = setup.options.priors.nominal_position.value_or(usual::kNominalPosition);
  framed.frame.has_y = !line.empty();
  if (framed.frame.has_y) {
    framed.notes.assumptions.push_back({Assumption::Kind::nominal_centre_line});
  } else {
    sigma = kOffCentre;
    for (const std::size_t radar : rig.placed_radars()) line.emplace_back(radar, 0);
  }
  framed.estimate.posterior.consider(kCentreLineError, {}, sigma);
}

void place_axle(Framed& framed, const RigEstimate& vehicle) {
  // m: the tyres' trail, and steering under load, keep the point without slip about so far from it.
  constexpr double kOffAxle = 0.1;
  if (!is_measured(vehicle.solution.turn_signal)) return;
  // The axle may be anywhere in that range, or beyond it at speeds that were not driven.
  const double wander = axle_wander(vehicle.solution, sigma_of(vehicle.posterior.of(kTyreSlip)));
  framed.estimate.posterior.consider(kAxleError, {}, std::hypot(kOffAxle, wander));
  if (wander > 0)
    framed.notes.remarks.emplace_back(FitIssue{.code = FitCode::axle_wanders, .amount = wander});
}

// With no other radar to test it against, a velocity that follows traffic looks like side slip.
Issue reason_for_side_slip(const Solution& rig, const Signals& drives) {
  const std::optional<ScanIssue> view =
      rig.placed_count() == 1 ? poor_view(drives, rig.anchor) : std::nullopt;
  if (view) return *view;
  return FitIssue{FitCode::moves_sideways};
}

}  // namespace

Framed with_vehicle(Framed framed, const Setup& setup, const Signals& drives) {
  constexpr double kMostReversing = 0.25;
  const Solution& rig = framed.estimate.solution;
  const bool wanted = framed.frame.frame == Frame::vehicle;
  if (!rig.level || (!wanted && !(has_signal(drives, kWheelSpeed) && rig.metric))) return framed;
  if (has_signal(drives, kWheelSpeed) && !wheels_fit(drives, rig)) {
    framed.notes.remarks.emplace_back(FitIssue{FitCode::wheels_contradicted});
    return with_vehicle(std::move(framed), setup, without_wheels(drives));
  }

  const std::optional<Vehicle> found = fit_vehicle(rig, setup.nominal, drives);
  const std::optional<RigEstimate> vehicle =
      found ? std::optional(finish(found->solution, drives)) : std::nullopt;
  const bool has_wheels = vehicle && vehicle->solution.parameters.is_free(kWheelFactor);
  if (has_wheels) {
    framed.wheel_speed_factor = vehicle->posterior.of(
        [](const Parameters& p) { return p.get(kWheelFactor) / p.get(kCommonScale); });
  }
  if (!wanted) return framed;
  if (!vehicle || (!found->front_given && share_in_reverse(found->solution) > kMostReversing)) {
    framed.notes.faults.push_back(vehicle ? FitIssue{FitCode::front_unknown}
                                          : reason_for_side_slip(rig, drives));
    return framed;
  }

  // A lone radar has nothing but the vehicle to show its clock and its errors.
  if (rig.mounted_sensors().size() == 1) {
    framed.estimate = *vehicle;
  } else {
    add_conditional(*vehicle, framed.estimate.posterior);
  }
  framed.vehicle = vehicle->solution;
  framed.frame.exists = true;
  framed.notes.assumptions.push_back({Assumption::Kind::axle_does_not_slip});
  framed.estimate.posterior.consider(kGroundHeight, {}, usual::kHeight);
  place_centre_line(framed, setup, has_wheels);
  place_axle(framed, *vehicle);
  return framed;
}

}  // namespace radarcal
