// From screened signals to the rig that fits them.
#pragma once

#include "assess/rivals.hpp"
#include "pipeline/prepare/align.hpp"
#include "pipeline/prepare/screen.hpp"

namespace radarcal {

struct Fit {
  Selection selection;
  Alignment alignment;
  Candidates candidates = {};  ///< no solutions if there was too little to fit
  Choice choice = {};
  Solution solution = {};  ///< the best candidate, with the sensors' errors free

  const Signals& drives() const { return alignment.drives; }
  bool found() const { return !candidates.solutions.empty(); }
  const Solution& best() const { return candidates.solutions[choice.best]; }
  /// On one curvature, velocities alone give clocks but no mounts.
  bool has_mounts() const { return candidates.excitation != Excitation::one_curvature; }
};

/// Fits the signals that belong together, and leaves out those that do not.
Fit fit_rig(const Setup& setup, const Screening& screening);

/// Gives a scale-free solution its metres from the taped baseline, or holds a metric one to it.
Solution with_baseline(Solution solution, const Setup& setup, Notes& notes);

/// The fit of the same signals for a rig whose positions are those of `known`, which gives the yaws
/// on a straight road too. It has found nothing if the anchor is not among them.
Fit with_known_positions(Fit fit, const Setup& setup, const std::vector<Mount>& known);

}  // namespace radarcal
