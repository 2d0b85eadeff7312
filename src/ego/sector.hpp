// Stationary detections that lie in one narrow sector say little about the velocity across it.
#pragma once

#include <cstdint>
#include <vector>

#include "ego/rays.hpp"

namespace radarcal::ego {

/// Whether enough pairs of inliers are some degrees apart. Unlike a condition number, this is not
/// fooled by a narrow cluster and an outlier or two.
bool is_spread(const Rays& rays, const std::vector<std::uint32_t>& inliers);

/// When the inliers lie in a narrow sector, a few outliers elsewhere are leverage points that
/// decide the velocity across it. Where no more rays outside the sector agree than chance explains,
/// this returns true and sets `sector` to the rays without them.
bool cut_to_sector(const Rays& rays, const std::vector<std::uint32_t>& inliers, Rays& sector);

}  // namespace radarcal::ego
