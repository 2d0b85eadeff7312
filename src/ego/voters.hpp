// Thins a scan to one detection per grid cell for RANSAC. A car nearby returns more detections than
// the stationary scene does, but covers fewer cells.
#pragma once

#include <cstdint>
#include <vector>

#include "ego/rays.hpp"

namespace radarcal::ego {

/// Lists one detection per place, and a few hundred at most. Returns false, with any list, where
/// the scan has so few places that all its detections should vote.
bool choose_voters(const Scan& scan, std::vector<std::uint32_t>& voters);

}  // namespace radarcal::ego
