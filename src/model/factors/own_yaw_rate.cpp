// The yaw rate that the radars' targets show is the platform's.
#include "model/factors.hpp"

namespace radarcal {

Factor own_yaw_rate_factor(const Site& /*site*/, Parameters& /*parameters*/) {
  return {1, Trust::stated, {}, [](const Query& at, Prediction& rate) {
            rate.value.x() = yaw_rate(at.twist);
            rate.by_twist(0, kYawRateComponent) = 1;
          }};
}

}  // namespace radarcal
