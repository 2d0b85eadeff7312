// One radar against the lidar's points: the search, the alignment, and the test for other peaks.
#pragma once

#include <cstddef>

#include "lidar/alignment.hpp"
#include "lidar/verdict.hpp"

namespace radarcal::lidar {

/// The covariance of a mount's change that no number of detections removes, since a radar sees
/// other points of an object than a lidar does. It is what real recordings show.
Matrix6 floor_of(const Vector3& up);

struct Placement {
  Match match = Match::too_few;
  Alignment alignment = {};
};

/// What the start leaves to be sought.
enum class Unknown {
  height,    ///< its place across `up` is right to a few decimetres
  position,  ///< it may be 5 m off
  mount,     ///< it may be 5 degrees and 1 m off
};

/// `up` is in the lidar's frame, and `free` is as for align().
Placement place_radar(const Detections& detections, const Rigid& start, const Matrix& free,
                      const Vector3& up, Unknown unknown);

}  // namespace radarcal::lidar
