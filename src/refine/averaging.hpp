// Averages detections over a few scans. The results are fewer and less noisy, and keep only what
// stays in place.
#pragma once

#include <vector>

#include "refine/scene.hpp"

namespace radarcal::refine {

/// m. Further out, a tenth of a degree is worth more than the centimetres that are sought.
constexpr double kFarthestTarget = 40;

/// The angle from the boresight that holds nearly all of a radar's detections.
double half_view_of(const std::vector<Stretch>& stretches, std::size_t radar);

/// Of all radars. Where they are many, the isolated ones are kept: rails and hedges cost most time
/// and constrain least.
std::vector<AveragedDetection> averaged_detections_of(const Stretch& stretch,
                                                      const std::vector<Radar>& radars);

}  // namespace radarcal::refine
