// One scan -> the radar's velocity, from the Doppler of its stationary detections.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "radarcal/types.hpp"

namespace radarcal {

struct EgoOptions {
  /// m/s. A detection counts as stationary within this much of the fitted Doppler. When empty, it
  /// is derived from the data.
  std::optional<double> inlier_threshold;
  /// The paper's steps and settings alone: unweighted least squares over inliers within
  /// 0.025 m/s, which must be 40% of the scan.
  bool paper = false;
  std::uint64_t seed = 0;
};

/// Why a scan has no velocity.
enum class EgoFailure {
  none,
  too_few_detections,
  no_consensus,   ///< too few detections agree on one velocity
  narrow_sector,  ///< the stationary detections lie in one direction
};

struct EgoEstimate {
  std::optional<EgoVelocity> velocity;
  EgoFailure failure = EgoFailure::none;
  std::vector<std::uint32_t> inliers;  ///< indices into the scan, ascending
};

/// RANSAC, then weighted least squares; in 3D where the scan has elevation. For a stream of scans
/// prefer TrackBuilder, which learns the radar's noise from many scans.
EgoEstimate estimate_ego_velocity(const Scan& scan, const EgoOptions& options = {});

}  // namespace radarcal
