// For drives whose radars have noise and no other error, where a bound or a coverage assumes that.
#pragma once

#include "radarcal/calibrate.hpp"

namespace radarcal::testing {

inline Priors ideal_radars() { return {.all = {0, 0, 0, 0, 0, 0, 0, 0}, .gyro_scale = 0}; }

}  // namespace radarcal::testing
