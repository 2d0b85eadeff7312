// Estimates from the lidar's points what the motion leaves undetermined of the radars' mounts on
// it.
#pragma once

#include <cstddef>
#include <vector>

#include "assess/estimate.hpp"
#include "lidar/verdict.hpp"

namespace radarcal::lidar {

/// Adds the errors of the odometry that its own scatter does not show.
JointPosterior with_odometry_errors(const RigEstimate& estimate, const Recording& recording,
                                    const Signals& drives);

struct Revision {
  JointPosterior posterior;
  std::vector<Verdict> verdicts = {};  ///< of the radars that had something undetermined
};

/// Only `radars` are aligned. The others follow as far as the posterior ties them to those.
Revision revise_on_points(const Recording& recording, const Signals& drives,
                          const RigEstimate& estimate, const std::vector<std::size_t>& radars,
                          int threads);

}  // namespace radarcal::lidar
