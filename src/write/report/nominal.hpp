// A result beside the user's nominal mounts.
#pragma once

#include <vector>

#include "radarcal/io/write.hpp"
#include "support/linear.hpp"

namespace radarcal::io::report {

/// In the order of the result's radars, and in its frame.
struct NominalRig {
  std::vector<Vector6> mounts;          ///< x, y, z, roll, pitch and yaw; NaN where not given
  std::vector<RadarCheck> differences;  ///< found minus nominal
  bool lacks_sensor = false;  ///< there are mounts, but none for the sensor of the result's frame
};

/// The mounts are found in the user's tree of frames as an export finds them.
NominalRig nominal_rig(Result result);

}  // namespace radarcal::io::report
