// What the targets measured, taken into the velocities' posterior.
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

/// The rows that the posterior rules out.
std::vector<Index> contradictions(const Measurement& measurement, const JointPosterior& posterior);

/// Both answers come from the same detections, so they are not averaged. Along the axes that
/// diagonalise both covariances, the surer answer stands. Only the included parameters `changed`
/// follow it.
void take_surer(const Measurement& measurement, const std::vector<std::size_t>& changed,
                JointPosterior& posterior);

}  // namespace radarcal::refine
