// From a screened job to its rig.
#pragma once

#include <optional>

#include "pipeline/job.hpp"

namespace radarcal {

struct Fit {
  Candidates candidates;  ///< no solutions if there was too little to fit
  Choice choice;

  Solution* solution() {
    return candidates.solutions.empty() ? nullptr : &candidates.solutions[choice.best];
  }
};

/// Fits the radars that belong together, and leaves out, by name, those that do not.
Fit fit_rig(Job& job);

/// Radars' speeds differ for the reasons that their errors drift. Where nothing drifts and no
/// difference shows, a free factor would only blur the axis, so it is held near one.
void hold_idle_speed_factors(Solution& solution);

/// Gives a scale-free solution its metres from the taped baseline, or holds a metric one to it.
void apply_baseline(Job& job, Solution& solution);

/// The paper's scale: the median ratio of the fitted turning to a measured yaw rate. Returns its
/// relative standard error.
std::optional<double> apply_paper_scale(Job& job, Solution& solution);

}  // namespace radarcal
