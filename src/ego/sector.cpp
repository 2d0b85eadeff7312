#include "ego/sector.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace radarcal::ego {

namespace {

/// Whether a quarter of the pairs across the list are further apart than the angle with this sine.
bool pairs_are_apart(const Rays& rays, const std::vector<std::uint32_t>& inliers, double sine) {
  constexpr std::size_t kLeastPairs = 3;  // one outlier is in two pairs
  const std::size_t count = inliers.size();
  constexpr std::size_t kMostPairs = 512;
  const std::size_t stride = count / kMostPairs + 1;
  const std::size_t needed = std::max(kLeastPairs, count / stride / 4);
  std::size_t apart = 0;
  for (std::size_t i = 0, partner = count / 2; i < count && apart < needed;
       i += stride, partner += stride) {
    const Vector3 a = rays.direction(inliers[i]);
    const Vector3 b = rays.direction(inliers[partner < count ? partner : partner - count]);
    apart += std::abs(cross_z(a, b)) > sine ? 1 : 0;
  }
  return apart >= needed;
}

}  // namespace

bool is_spread(const Rays& rays, const std::vector<std::uint32_t>& inliers) {
  constexpr double kSineOfTwoDegrees = 0.035;
  return pairs_are_apart(rays, inliers, kSineOfTwoDegrees);
}

bool cut_to_sector(const Rays& rays, const std::vector<std::uint32_t>& inliers, Rays& sector) {
  constexpr double kWidthOverMeanOffset = 4;  // twice the width of an even spread
  constexpr double kSineOfWideView = 0.35;
  constexpr std::size_t kLeastInliers = 8;
  if (inliers.size() < kLeastInliers || pairs_are_apart(rays, inliers, kSineOfWideView))
    return false;
  Vector3 sum = Vector3::Zero();
  for (const std::uint32_t index : inliers) sum += rays.direction(index);
  const double length = sum.head<2>().norm();
  const auto count = static_cast<double>(inliers.size());
  if (length < count / 2) return false;
  const Vector3 centre = sum / length;
  const auto offset = [&](std::size_t index) {
    return std::abs(cross_z(centre, rays.direction(index)));
  };
  double offsets = 0;
  for (const std::uint32_t index : inliers) offsets += offset(index);
  const double edge = kWidthOverMeanOffset * offsets / count;

  const auto is_outside = [&](std::size_t index) { return offset(index) > edge; };
  const auto inliers_outside = std::count_if(inliers.begin(), inliers.end(), is_outside);
  if (inliers_outside == 0) return false;
  sector = rays;
  for (std::size_t index = 0; index < rays.size(); ++index) {
    if (is_outside(index)) sector.discard(index);
  }
  // The velocity across the sector can be fitted to two outliers, and chance adds a few.
  const std::ptrdiff_t outside = rays.usable() - sector.usable();
  return 2 * inliers_outside < outside && inliers_outside <= 2 + outside / 6;
}

}  // namespace radarcal::ego
