// What a comparison has to say beyond its numbers, and the words for it.
#pragma once

#include <string>
#include <vector>

#include "radarcal/check.hpp"

namespace radarcal {

enum class CheckCode {
  // Why `radar` has moved, where no number of a RadarCheck shows it.
  moved_sideways,  ///< `amount`: m to the left
  moved_along,     ///< `amount`: m forward
  tilted,          ///< `amount`: rad of travel elevation
  // What could not be told of `radar`.
  yaw_untested,
  position_untested,
  tilt_untested,
  suspect,
  // About the comparison.
  reference_may_have_moved,  ///< `radar` is the reference
  sensor_may_have_moved,
  poses_absent,
  imu_absent,
  lidar_absent,
};

struct CheckIssue {
  CheckCode code = CheckCode::yaw_untested;
  std::string radar = {};
  double amount = 0;
};

/// What the stored calibration was held against.
enum class Against { drive, calibration };

/// Most urgent first.
std::vector<std::string> advice_on(const Check& check, const std::vector<CheckIssue>& issues,
                                   Against against);

// These throw InputError.
void validate(const Calibration& stored, const Tolerance& tolerance);
void refuse_no_mounts(const std::vector<Mount>& mounts);

}  // namespace radarcal
