// A sweep's pose in the map: point to plane, by Gauss-Newton under Geman and McClure's loss.
#pragma once

#include <optional>

#include "lidar/plane_map.hpp"
#include "lidar/record.hpp"
#include "lidar/sweep.hpp"

namespace radarcal::lidar {

struct Registration {
  Rigid pose;
  double matches = 0;  ///< the sum of the loss's weights
  double weakest = 0;  ///< the least eigenvalue of the weighted normals' scatter

  /// Noise in the normals alone gives a plane's own directions up to 0.4% of the matches.
  bool is_degenerate() const { return !(weakest > 0.01 * matches && weakest > 2); }
};

/// Starts at the constant twist from `before`. With `deskew`, the points are straightened in each
/// step by the twist from there.
Registration register_next(const PlaneMap& map, const Sweep& sweep, const SweepState& before,
                           bool deskew);

/// Once more at the narrowest width, with the points deskewed by `twist`.
Rigid refitted(const PlaneMap& map, const Sweep& sweep, const Rigid& pose, const Vector6& twist);

/// Of a second sweep against the first, which are bent alike and so are matched as they are. The
/// platform may be at speed, so shifts of `distances` are tried all round.
Registration register_second(const PlaneMap& first, const Sweep& sweep,
                             const std::vector<double>& distances);

}  // namespace radarcal::lidar
