// The yaw rate from the radars' own detections, matched from scan to scan.
#pragma once

#include <cstddef>
#include <vector>

#include "cues/turn_path.hpp"
#include "support/series.hpp"

namespace radarcal {

/// The platform's yaw rate with its variance, four times a second, wherever the detections support
/// it. `coarse` is what find_coarse_turns gave for the same views.
Series refine_yaw_rate(const std::vector<RadarView>& views, const CoarseTurns& coarse, int threads);

}  // namespace radarcal
