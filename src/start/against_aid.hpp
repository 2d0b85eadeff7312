// One radar against a trajectory or an IMU, with no guess of its mount or its clock.
//
// R h = s v + w x t is linear in the rotation's elements, the scale and the position, and an IMU's
// v is linear in its biases and in gravity. All but R are eliminated, and R is then searched for.
#pragma once

#include <optional>

#include "sync/aids.hpp"

namespace radarcal {

struct AidPlacement {
  Matrix3 rotation = Matrix3::Identity();  ///< from the radar's frame into the aid's
  Vector3 position = Vector3::Zero();
  double scale = 1;        ///< m in the aid's unit of length
  double miss = HUGE_VAL;  ///< (m/s)^2: the mean square of what is not explained
};

struct AidMatch {
  double offset = 0;  ///< s to add to the aid's times for the radar's
  AidPlacement best;
  /// Rolled over about the direction of travel. On a car it fits as well, from the other side of
  /// the rear axle.
  AidPlacement rolled_over;
  double mirrored_miss = HUGE_VAL;  ///< with the radar's velocity negated
  double variation = 0;             ///< (m/s)^2: the mean square that there was to explain
  double turning = 0;               ///< (rad/s)^2, summed over the common instants
  double instants = 0;
};

/// Searches a minute to either side: of equal stamps, or where those never meet, of equal starts.
/// Empty if the two have too little time in common.
std::optional<double> find_aid_offset(const Series& radar, const AidMotion& aid);

std::optional<AidMatch> match_to_aid(const Series& radar, const AidMotion& aid, double offset);

}  // namespace radarcal
