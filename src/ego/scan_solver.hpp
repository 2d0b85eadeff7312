// One scan's velocity: consensus, refinement, and whether to believe the result.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ego/bodies.hpp"
#include "ego/consensus.hpp"
#include "ego/refine.hpp"
#include "radarcal/ego_velocity.hpp"

namespace radarcal::ego {

struct Solution {
  EgoFailure failure = EgoFailure::none;
  Fit fit;                             ///< meaningless after a failure
  std::vector<std::uint32_t> inliers;  ///< empty after a failure

  bool solved() const { return failure == EgoFailure::none; }
  void fail(EgoFailure reason);
  /// Reuses the memory of `estimate`.
  void write(double time, EgoEstimate& estimate) const;
};

/// Reuses its memory from scan to scan.
class ScanSolver {
 public:
  /// The scan must outlive the calls of solve().
  void load(const Scan& scan) {
    scan_ = &scan;
    rays_.assign(scan);
  }

  /// Without `noise`, the scan's own is used. With `expected`, only those velocities are
  /// considered, and fewer detections need agree.
  void solve(const EgoOptions& options, const std::optional<Noise>& noise,
             const std::optional<Reach>& expected, Random& random, Solution& solution);

 private:
  void refit_without_bodies(const Rays& rays, const EgoOptions& options, Solution& solution);

  const Scan* scan_ = nullptr;
  Rays rays_;
  Rays voters_;
  Rays sector_;
  Rays ground_;
  BodyFinder bodies_;
  std::vector<std::uint32_t> indices_;
  std::vector<std::uint32_t> ground_inliers_;
};

/// Throws InputError for options that make no sense.
void validate(const EgoOptions& options);

}  // namespace radarcal::ego
