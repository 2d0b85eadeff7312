// The one fit of a recording. No frame and no choice of reference enters it.
#pragma once

#include <optional>
#include <vector>

#include "assess/estimate.hpp"
#include "lidar/verdict.hpp"
#include "pipeline/fit/fit.hpp"
#include "refine/rig.hpp"
#include "refine/verdict.hpp"

namespace radarcal {

struct Estimation {
  Screening screening;
  Fit fit;
  std::optional<RigEstimate> estimate = {};  ///< empty when nothing was fitted
  Notes notes = {};
  std::vector<refine::Verdict> verdicts = {};
  std::vector<lidar::Verdict> lidar_verdicts = {};
};

/// Screens the scans, fits the velocities, and revises that by the baseline, the landmarks and a
/// lidar.
Estimation estimate_rig(const Setup& setup);

/// The last of those stages, for a fit that is at hand.
Estimation finish_fit(const Setup& setup, const Screening& screening, Fit fit);

/// The paper's steps alone.
Estimation estimate_as_in_paper(const Setup& setup);

/// The motion that landmarks are placed by. Empty without detections, a level platform or a scale.
std::optional<refine::Start> start_of_targets(const Signals& drives, const RigEstimate& estimate);

}  // namespace radarcal
