// Chooses the few most informative stretches of a recording, so that the work does not grow with
// its length.
#pragma once

#include <vector>
#include "refine/rig.hpp"

namespace radarcal::refine {

/// Stretches in which the platform moves and at least two of `radars` have detections, with their
/// paths and scans but nothing averaged yet. The scene points into the tracks of `start`.
Scene choose_stretches(std::vector<Radar> radars, const Start& start);

}  // namespace radarcal::refine
