// Moves a radar so that its detections lie on the lidar's points, in Ceres.
#pragma once

#include <initializer_list>

#include "lidar/detections.hpp"

namespace radarcal::lidar {

/// A change of a mount is a shift and then a small turn, both along the lidar's axes.
Rigid changed(const Rigid& mount, const Vector6& change);
Vector6 change_between(const Rigid& from, const Rigid& to);

struct Alignment {
  Placing placing;
  /// Of the amounts of the free changes: a sandwich estimate, clustered by object. It does not
  /// include floor_of().
  Matrix covariance;
};

/// The columns of `free` are the changes that it may make. The clock of the positions and the range
/// bias are free too, under their priors. The detections' noise is widened by each of `widths`.
Alignment align(const Detections& detections, const Placing& start, const Matrix& free,
                std::initializer_list<double> widths);

}  // namespace radarcal::lidar
