#include "ego/scan_solver.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "ego/covariance.hpp"
#include "ego/sector.hpp"
#include "ego/voters.hpp"

namespace radarcal::ego {
namespace {

/// RANSAC on the voters, which are one detection per grid cell. If few detections support the
/// result, as when a wall nearby is all that stands still, RANSAC on all detections competes, and
/// the product of the two supports decides.
std::optional<Vector3> elect(const Rays& rays, const Rays& voters, const Noise& gate,
                             const Reach& reach, Random& random) {
  constexpr double kClearShare = 0.4;
  std::optional<Vector3> by_place = find_consensus(voters, gate, reach, random);
  if (&voters == &rays || rays.size() > kDense) return by_place;
  const double support = by_place ? rays.support(*by_place, gate) : 0;
  if (support > kClearShare * rays.usable()) return by_place;
  std::optional<Vector3> by_count = find_consensus(rays, gate, reach, random);
  if (!by_place || !by_count) return by_place ? by_place : by_count;
  return rays.support(*by_count, gate) * voters.support(*by_count, gate) >
                 support * voters.support(*by_place, gate)
             ? by_count
             : by_place;
}

std::optional<Fit> search(const Rays& rays, const Rays& voters, const EgoOptions& options,
                          const std::optional<Noise>& known_noise, const Reach& reach,
                          Random& random) {
  constexpr std::uint32_t kFewDetections = 64;
  if (!known_noise && !options.paper && rays.usable() < kFewDetections) {
    // Starting from typical noise, one outlier among a few noise-free detections could be fitted as
    // noise.
    const std::optional<Vector3> exact = find_exact_fit(rays, random);
    if (exact && exact->norm() > kStandstill && reach.contains(*exact)) {
      return refine(rays, *exact, kRoundingNoise, false, options);
    }
  }
  const Noise noise = known_noise.value_or(kTypicalNoise);
  const std::optional<Vector3> rough =
      elect(rays, voters, weighting_for(noise, options).gate, reach, random);
  if (!rough) return std::nullopt;
  if (rays.size() > kDense && voters.size() < kDense) {
    // The voters are enough for the noise and for the first steps.
    if (const auto nearer = refine(voters, *rough, noise, known_noise.has_value(), options))
      return refine(rays, nearer->velocity, nearer->noise, true, options);
  }
  return refine(rays, *rough, noise, known_noise.has_value(), options);
}

std::optional<Fit> fit_rays(const Rays& rays, const Rays& voters, const EgoOptions& options,
                            const std::optional<Noise>& noise, const Reach& reach, Random& random,
                            std::vector<std::uint32_t>& inliers) {
  std::optional<Fit> fit = search(rays, voters, options, noise, reach, random);
  if (fit) rays.find_inliers(fit->velocity, weighting_for(fit->noise, options).gate, inliers);
  return fit;
}

/// A wide gate admits anything, so a fit whose residuals exceed any radar's noise is rejected. The
/// limit is tighter for a smaller share of inliers.
bool is_clutter(const Rays& rays, const Fit& fit, std::size_t inliers) {
  constexpr double kWorstAtRest = 0.3;  // m/s
  constexpr double kWorstShare = 0.06;
  constexpr double kClearMajority = 0.7;
  const double agreeing =
      (static_cast<double>(inliers) - rays.dimensions()) / (rays.usable() - rays.dimensions());
  return fit.scatter > std::min(1.0, agreeing / kClearMajority) *
                           (kWorstAtRest + kWorstShare * rays.mean_doppler());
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
  estimate.velocity = with_value({.time = time, .inliers = static_cast<int>(inliers.size())},
                                 fit.velocity, fit.covariance);
}

void validate(const EgoOptions& options) {
  const double threshold = options.inlier_threshold.value_or(1);
  if (!std::isfinite(threshold) || threshold <= 0) {
    throw InputError("inlier_threshold must be a positive speed in m/s; leave it out to derive it");
  }
}

void ScanSolver::solve(const EgoOptions& options, const std::optional<Noise>& noise,
                       const std::optional<Reach>& expected, Random& random, Solution& solution) {
  if (rays_.usable() <= rays_.dimensions()) {
    solution.fail(EgoFailure::too_few_detections);
    return;
  }
  const Reach reach = expected.value_or(Reach{});
  const bool by_place = !options.paper && choose_voters(*scan_, indices_);
  if (by_place) voters_.assign(rays_, indices_);
  std::optional<Fit> fit =
      fit_rays(rays_, by_place ? voters_ : rays_, options, noise, reach, random, solution.inliers);
  const bool cut = fit && !options.paper && cut_to_sector(rays_, solution.inliers, sector_);
  if (cut) fit = fit_rays(sector_, sector_, options, noise, reach, random, solution.inliers);
  const auto carries = [&](const Rays& rays, std::size_t inliers) {
    return inliers >= inliers_needed(rays, options.paper, expected.has_value()) &&
           !is_clutter(rays, *fit, inliers);
  };
  const auto carries_places = [&] {
    voters_.find_inliers(fit->velocity, weighting_for(fit->noise, options).gate, indices_);
    return carries(voters_, indices_.size());
  };
  if (fit && !(reach.contains(fit->velocity) &&
               (carries(rays_, solution.inliers.size()) || (by_place && carries_places())))) {
    solution.fail(EgoFailure::no_consensus);
  } else if (!fit || !is_spread(rays_, solution.inliers)) {
    solution.fail(EgoFailure::narrow_sector);
  } else {
    solution.failure = EgoFailure::none;
    solution.fit = *fit;
    refit_without_bodies(cut ? sector_ : rays_, options, solution);
  }
}

void ScanSolver::refit_without_bodies(const Rays& rays, const EgoOptions& options,
                                      Solution& solution) {
  Fit& fit = solution.fit;
  if (options.paper || options.inlier_threshold || !bodies_.cut(*scan_, rays, fit, ground_)) return;
  const std::optional<Fit> better = refine(ground_, fit.velocity, fit.noise, true, options);
  if (!better) return;
  ground_.find_inliers(better->velocity, weighting_for(fit.noise, options).gate, ground_inliers_);
  if (!is_spread(rays, ground_inliers_)) return;
  fit = *better;
  std::swap(solution.inliers, ground_inliers_);
}

}  // namespace radarcal::ego
