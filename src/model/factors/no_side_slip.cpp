// The anchor's sideways speed is w (ahead - K speed^2) + speed b(t), so what is left of it is zero.
// The tyres also carry g times the road's crossfall, so the slip angle b wanders slowly.
#include <algorithm>
#include <cmath>

#include "model/factors.hpp"
#include "support/plane.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr Field kSlipAngle{"slip_angle"};  // a knot of a linear spline
constexpr double kSlipAngleSigma = 1e-3;   // rad: 0.004 s^2/m times g times a crossfall of 2.5%
constexpr double kCrossfallTime = 10;      // s for which a crossfall lasts
constexpr double kMostKnots = 60;

}  // namespace

double slip_knot_spacing(const DriveSignals& signals) {
  double duration = 0;
  for (const Series& velocity : signals.velocities) {
    duration =
        std::max(duration, velocity.period() * static_cast<double>(velocity.samples().size()));
  }
  return std::max(kCrossfallTime, duration / kMostKnots);
}

Factor no_side_slip_factor(const Site& site, Parameters& parameters) {
  const double spacing = slip_knot_spacing(site.signals);
  // Without a yaw rate the unit of length is free, and a slip angle would only weaken the heading.
  const bool has_yaw_rate = std::ranges::any_of(
      kYawRates, [&](Channel channel) { return !site.signals.of(channel).empty(); });
  const Gaussian prior{0, has_yaw_rate ? kSlipAngleSigma * std::sqrt(kCrossfallTime / spacing) : 0};
  return {
      1,
      Trust::like_radars,
      {parameters.index_of(kHeading), parameters.index_of(kAhead), parameters.index_of(kTyreSlip),
       parameters.nuisance(kSlipAngle, {{}, site.drive, site.segment}, prior),
       parameters.nuisance(kSlipAngle, {{}, site.drive, site.segment + 1}, prior)},
      [spacing, knot = static_cast<double>(site.segment)](const Query& at, Prediction& slip) {
        const Vector2 forward = unit_vector(at.values[0]);
        const double squared_speed = square(at.instant.speed);
        const double lever = at.values[1] - at.values[2] * squared_speed;
        const double rate = yaw_rate(at.twist);
        const double share = std::max(at.instant.time / spacing - knot, 0.0);
        const Vector2 by_knots = -at.instant.speed * Vector2(1 - share, share);
        slip.by_twist.row(0) << -forward.y(), forward.x(), 0, 0, 0, -lever;
        slip.value = slip.by_twist * at.twist;
        slip.value.x() += by_knots.dot(Vector2(at.values + 3));
        slip.by_parameters.row(0).head<5>() << -forward.dot(planar_velocity(at.twist)), -rate,
            rate * squared_speed, by_knots.x(), by_knots.y();
      }};
}

}  // namespace radarcal
