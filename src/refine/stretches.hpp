// The few stretches of a recording that tell most, so that the work does not grow with its length.
#pragma once

#include <vector>
#include "refine/rig.hpp"

namespace radarcal::refine {

/// Stretches in which the platform moves and at least two of `radars` have targets, with their
/// paths and scans but no sightings yet. The scene points into the tracks of `start`.
Scene choose_stretches(std::vector<Radar> radars, const Start& start);

}  // namespace radarcal::refine
