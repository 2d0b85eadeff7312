// Stationary targets that lie in one narrow sector say little about the velocity across it.
#pragma once

#include <cstdint>
#include <vector>

#include "ego/rays.hpp"

namespace radarcal::ego {

/// Whether enough pairs of inliers are some degrees apart. Unlike a condition number, this is not
/// fooled by a narrow cluster and a stray detection or two.
bool is_spread(const Rays& rays, const std::vector<std::uint32_t>& inliers);

/// A fit to a narrow sector bends until it meets a few outliers elsewhere, which then decide the
/// velocity across it. Where no more rays outside the inliers' sector agree than chance explains,
/// this returns true and sets `sector` to the rays without them.
bool cut_to_sector(const Rays& rays, const std::vector<std::uint32_t>& inliers, Rays& sector);

}  // namespace radarcal::ego
