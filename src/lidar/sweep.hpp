// A cloud, thinned for matching.
#pragma once

#include <vector>

#include "lidar/rigid.hpp"
#include "lidar/voxels.hpp"
#include "radarcal/lidar.hpp"

namespace radarcal::lidar {

struct TimedPoint {
  Point3 place;
  float delay = 0;  ///< s after the middle of its sweep
};

struct Sweep {
  double time = 0;  ///< s, of its middle
  bool has_times = false;
  std::vector<TimedPoint> points;
  std::vector<TimedPoint> keys;  ///< the few that are matched
};

/// m: the side of the map's voxels. Indoors, where ranges are short, it is down to half a metre.
float voxel_side_for(const Cloud& cloud);

Sweep sweep_of(const Cloud& cloud, float voxel_side);

/// Where the point is in the lidar's frame at the middle of the sweep, to second order.
inline Vector3 deskewed(const TimedPoint& point, const Vector6& twist) {
  const Vector3 place = point.place.cast<double>();
  const Vector6 screw = twist * static_cast<double>(point.delay);
  const Vector3 step = velocity_at(screw, place);
  return place + step + screw.tail<3>().cross(step) / 2;
}

}  // namespace radarcal::lidar
