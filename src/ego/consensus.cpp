#include "ego/consensus.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

namespace radarcal::ego {
namespace {

constexpr int kLeastDraws = 10;
constexpr int kMostDraws = 300;
/// The probability of stopping before any draw held only inliers.
constexpr double kRisk = 1e-3;

/// The velocity that fits two random rays exactly, or three where there is elevation.
std::optional<Vector3> draw_velocity(const Rays& rays, Random& random) {
  constexpr double kLeastSine = 0.01;
  constexpr double kLeastVolume = 1e-4;
  const std::uint32_t first = random.below(rays.size());
  std::uint32_t second = random.below(rays.size() - 1);
  second += second >= first ? 1 : 0;
  const Vector3 a = rays.direction(first);
  const Vector3 b = rays.direction(second);
  const Vector3 mixed = rays.closing_speed(first) * b - rays.closing_speed(second) * a;
  const Vector3 normal = a.cross(b);
  if (rays.dimensions() == 3) {
    const std::uint32_t third = random.below(rays.size());
    const Vector3 c = rays.direction(third);
    const double volume = normal.dot(c);
    if (std::abs(volume) > kLeastVolume) {
      return (mixed.cross(c) + rays.closing_speed(third) * normal) / volume;
    }
  }
  if (std::abs(normal.z()) < kLeastSine) return std::nullopt;
  return Vector3(mixed.y(), -mixed.x(), 0) / normal.z();
}

int draws_needed(const Rays& rays, double support) {
  // Draws do not repeat a ray, which matters in a sparse scan.
  double clean = 1;
  for (std::uint32_t drawn = 0; drawn < rays.dimensions(); ++drawn) {
    clean *= std::max(support - drawn, 0.0) / (rays.size() - drawn);
  }
  const double draws = std::log(kRisk) / std::log(1 - std::clamp(clean, 1e-3, 0.99));
  return std::clamp(static_cast<int>(draws) + 1, kLeastDraws, kMostDraws);
}

}  // namespace

std::optional<Vector3> find_consensus(const Rays& rays, const Noise& gate, const Reach& reach,
                                      Random& random) {
  std::optional<Vector3> best;
  double best_support = 0;
  int needed = kMostDraws;
  for (int draw = 0; draw < needed; ++draw) {
    const std::optional<Vector3> velocity = draw_velocity(rays, random);
    if (!velocity || !reach.contains(*velocity)) continue;
    const double support = rays.support(*velocity, gate);
    if (support <= best_support) continue;
    best = velocity;
    best_support = support;
    needed = draws_needed(rays, support);
  }
  return best;
}

std::optional<Vector3> find_exact_fit(const Rays& rays, Random& random) {
  const double needed = std::max(rays.usable() / 2.0, rays.dimensions() + 1.5);
  for (int draw = 0; draw < kLeastDraws; ++draw) {
    std::optional<Vector3> velocity = draw_velocity(rays, random);
    if (velocity && Reach{}.contains(*velocity) &&
        rays.support(*velocity, kRoundingNoise) >= needed)
      return velocity;
  }
  return std::nullopt;
}

}  // namespace radarcal::ego
