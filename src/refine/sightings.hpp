// Detections -> sightings: fewer, less noisy, and only of what stays in place from scan to scan.
#pragma once

#include <vector>

#include "refine/scene.hpp"

namespace radarcal::refine {

/// m. Further out, a tenth of a degree is worth more than the centimetres that are sought.
constexpr double kFarthestTarget = 40;

/// The angle from the boresight that holds nearly all of a radar's targets.
double half_view_of(const std::vector<Stretch>& stretches, std::size_t radar);

/// Of all radars. Where they are many, those that stand alone are kept: rails and hedges cost most
/// and tell least.
std::vector<Sighting> sightings_of(const Stretch& stretch, const std::vector<Radar>& radars);

}  // namespace radarcal::refine
