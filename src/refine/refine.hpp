// Positions from landmarks: the same post, seen by two radars, shows how far apart they are.
#pragma once

#include <vector>

#include "refine/rig.hpp"
#include "refine/verdict.hpp"

namespace radarcal::refine {

struct Refinement {
  JointPosterior posterior;
  std::vector<Verdict> verdicts = {};  ///< of the radars that had detections to match
  bool converged = true;
};

/// Revises the positions and the clocks where the landmarks determine them better than the
/// velocities.
Refinement refine_on_targets(const Start& start, int threads);

}  // namespace radarcal::refine
