// The anchor's sideways speed is w (ahead - K speed^2), so what is left of it is zero.
#include "model/factors.hpp"
#include "support/plane.hpp"
#include "support/statistics.hpp"

namespace radarcal {

Factor no_side_slip_factor(const Site& /*site*/, Parameters& parameters) {
  return {
      1,
      Trust::like_radars,
      {parameters.index_of(kHeading), parameters.index_of(kAhead), parameters.index_of(kTyreSlip)},
      [](const Query& at, Prediction& slip) {
        const Vector2 forward = unit_vector(at.values[0]);
        const double squared_speed = square(at.instant.speed);
        const double lever = at.values[1] - at.values[2] * squared_speed;
        const double rate = yaw_rate(at.twist);
        slip.by_twist.row(0) << -forward.y(), forward.x(), 0, 0, 0, -lever;
        slip.value = slip.by_twist * at.twist;
        slip.by_parameters.row(0).head<3>() << -forward.dot(planar_velocity(at.twist)), -rate,
            rate * squared_speed;
      }};
}

}  // namespace radarcal
