// A gyro reads the yaw rate plus its bias.
#include "model/factors.hpp"

namespace radarcal {

Factor yaw_rate_factor(const Site& site, Parameters& parameters) {
  constexpr double kBiasSigma = 0.01;  // rad/s: a MEMS gyro's after power-on
  const Gaussian bias{0, site.signals.yaw_rate_from_poses ? 0 : kBiasSigma};
  return {1,
          Trust::stated,
          {parameters.nuisance(kGyroBias, {site.sensor, site.drive}, bias)},
          [](const Query& at, Prediction& rate) {
            rate.value.x() = yaw_rate(at.twist) + at.values[0];
            rate.by_twist(0, kYawRateComponent) = 1;
            rate.by_parameters(0, 0) = 1;
          }};
}

}  // namespace radarcal
