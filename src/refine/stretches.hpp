// The few stretches of a recording that tell most, so that the work does not grow with its length.
#pragma once

#include <vector>

#include "refine/scene.hpp"

namespace radarcal::refine {

/// Stretches in which the platform moves and at least two of `radars` have targets, with their
/// paths and scans but no sightings yet. `start` gives the clocks and the motion, and `travel` is
/// the usual direction of travel in its frame. The scene points into `recording`.
Scene choose_stretches(std::vector<Radar> radars, const Recording& recording,
                       const Calibration& start, double travel);

}  // namespace radarcal::refine
