// Merges what the landmarks measured into the velocities' posterior.
#pragma once

#include <cstddef>
#include <vector>

#include "assess/posterior.hpp"

namespace radarcal::refine {

struct Measurement {
  std::vector<JointPosterior::Function> functions;  ///< what was measured
  Vector values;
  Matrix covariance;

  Measurement rows(const std::vector<Index>& chosen) const;
};

/// The rows whose innovation exceeds kMostSigmas standard deviations.
std::vector<Index> contradictions(const Measurement& measurement, const JointPosterior& posterior);

/// Both estimates come from the same detections, so they are not independent and are not averaged.
/// Along each generalised eigenvector of the two covariances, the one with less variance is taken.
/// Only the included parameters `changed` follow it.
void take_more_precise(const Measurement& measurement, const std::vector<std::size_t>& changed,
                       JointPosterior& posterior);

}  // namespace radarcal::refine
