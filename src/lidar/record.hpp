// What is kept of a lidar's clouds, beside its trajectory.
#pragma once

#include <cstddef>
#include <vector>

#include "lidar/rigid.hpp"
#include "lidar/voxels.hpp"

namespace radarcal {
namespace lidar {

/// The lidar at the middle of one sweep.
struct SweepState {
  double time = 0;  ///< s, as stamped
  Rigid pose;
  Vector6 twist = Vector6::Zero();  ///< over the step that led here
  bool is_sure = true;              ///< the registration was not degenerate
};

/// What the lidar saw in about two seconds, or in a single sweep whose motion is not known.
struct Submap {
  std::size_t run = 0;                ///< of sweeps that were followed without a break
  Rigid origin;                       ///< in the trajectory's frame
  std::vector<SweepState> path = {};  ///< from `origin`, like the points
  std::vector<Point3> points = {};
  double lowest = 0;  ///< rad: the elevations between which the lidar sees
  double highest = 0;
};

/// Standard deviations of what sweeps without point times do to the lidar's mount and clock.
struct Smear {
  double position = 0;  ///< m
  double angle = 0;     ///< rad
  double time = 0;      ///< s
};

}  // namespace lidar

struct LidarRecord {
  std::vector<lidar::Submap> followed;
  std::vector<lidar::Submap> single;
  double lead = 0;  ///< s by which its stamps are ahead of the radars', where they never meet
  double travel_time = 0;  ///< s for which its trajectory moves
  lidar::Smear smear;
  bool was_deskewed = false;  ///< its points have times, but fit better without them
  // Counts of sweeps.
  std::size_t sweeps = 0;
  std::size_t untimed = 0;
  std::size_t degenerate = 0;
  std::size_t contradicted = 0;  ///< by the radars' speed
};

}  // namespace radarcal
