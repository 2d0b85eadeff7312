#include "ego/scan_solver.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace radarcal::ego {
namespace {

/// Whether enough pairs of inliers are some degrees apart. Unlike a condition number, this is not
/// fooled by a narrow cluster and a stray detection or two, which would decide the velocity alone.
bool is_spread(const Rays& rays, const std::vector<std::uint32_t>& inliers) {
  constexpr double kLeastSine = 0.035;
  constexpr std::size_t kLeastPairs = 3;  // one stray is in two pairs
  const std::size_t count = inliers.size();
  const std::size_t needed = std::max(kLeastPairs, count / 4);
  std::size_t apart = 0;
  for (std::size_t i = 0, partner = count / 2; i < count && apart < needed; ++i, ++partner) {
    const Vector3 a = rays.direction(inliers[i]);
    const Vector3 b = rays.direction(inliers[partner < count ? partner : partner - count]);
    apart += std::abs(cross(a, b).z) > kLeastSine ? 1 : 0;
  }
  return apart >= needed;
}

std::size_t inliers_needed(const Rays& rays, bool paper, bool expected) {
  constexpr double kPaperShare = 0.4;
  constexpr double kShare = 0.25;
  constexpr double kShareIfExpected = 0.1;
  const std::size_t redundant = rays.dimensions() + 1;
  const auto share = [&](double part) {
    return static_cast<std::size_t>(std::ceil(part * rays.usable()));
  };
  if (paper) return std::max(redundant, share(kPaperShare));
  // Any two detections agree, and among several a third often does by chance.
  if (rays.usable() <= redundant + 1) return expected ? redundant : rays.usable();
  return rays.dimensions() + std::max<std::size_t>(2, share(expected ? kShareIfExpected : kShare));
}

}  // namespace

void Solution::fail(EgoFailure reason) {
  failure = reason;
  inliers.clear();
}

void Solution::write(double time, EgoEstimate& estimate) const {
  estimate.failure = failure;
  estimate.inliers = inliers;
  estimate.velocity.reset();
  if (!solved()) return;
  estimate.velocity = EgoVelocity{.time = time,
                                  .vx = fit.velocity.x,
                                  .vy = fit.velocity.y,
                                  .vz = fit.velocity.z,
                                  .cov_xx = fit.covariance.x.x,
                                  .cov_xy = fit.covariance.x.y,
                                  .cov_yy = fit.covariance.y.y,
                                  .inliers = static_cast<int>(inliers.size())};
}

void validate(const EgoOptions& options) {
  const double threshold = options.inlier_threshold.value_or(1);
  if (!std::isfinite(threshold) || threshold <= 0) {
    throw InputError("inlier_threshold must be a positive speed in m/s; leave it out to derive it");
  }
}

void solve_scan(const Rays& rays, const EgoOptions& options, const std::optional<Noise>& noise,
                const std::optional<Reach>& expected, Random& random, Solution& solution) {
  if (rays.usable() <= rays.dimensions()) {
    solution.fail(EgoFailure::too_few_detections);
    return;
  }
  const Reach reach = expected.value_or(Reach{});
  const Noise gate = weighting_for(noise.value_or(kTypicalNoise), options).gate;
  const std::optional<Vector3> rough = find_consensus(rays, gate, reach, random);
  const std::optional<Fit> fit = rough ? refine(rays, *rough, noise, options) : std::nullopt;
  if (!fit) {
    solution.fail(EgoFailure::narrow_sector);
    return;
  }
  solution.failure = EgoFailure::none;
  solution.fit = *fit;
  rays.find_inliers(fit->velocity, weighting_for(fit->noise, options).gate, solution.inliers);
  if (solution.inliers.size() < inliers_needed(rays, options.paper, expected.has_value()) ||
      !reach.contains(fit->velocity)) {
    solution.fail(EgoFailure::no_consensus);
  } else if (!is_spread(rays, solution.inliers)) {
    solution.fail(EgoFailure::narrow_sector);
  }
}

}  // namespace radarcal::ego
