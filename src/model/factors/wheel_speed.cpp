// The centre line's forward speed is the anchor's plus w times its distance to the left.
#include "model/factors.hpp"
#include "support/plane.hpp"

namespace radarcal {

Factor wheel_speed_factor(const Site& /*site*/, Parameters& parameters) {
  constexpr double kLeftSigma = 3;      // m: wider than any road vehicle
  constexpr double kFactorSigma = 0.1;  // another size of tyre
  return {1,
          Trust::like_radars,
          {parameters.index_of(kHeading), parameters.nuisance(kLeft, {}, {0, kLeftSigma}),
           parameters.nuisance(kWheelFactor, {}, {1, kFactorSigma})},
          [](const Query& at, Prediction& speed) {
            const Vector2 forward = unit_vector(at.values[0]);
            const double left = at.values[1];
            const double factor = at.values[2];
            const Twist along = (Twist() << forward, 0, 0, 0, left).finished();
            speed.value.x() = factor * along.dot(at.twist);
            speed.by_twist.row(0) = factor * along;
            speed.by_parameters.row(0).head<3>()
                << factor * cross(forward, planar_velocity(at.twist)),
                factor * yaw_rate(at.twist), along.dot(at.twist);
          }};
}

}  // namespace radarcal
