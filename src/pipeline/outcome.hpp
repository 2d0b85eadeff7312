// The stages' last step: from an answer to a result in numbers and words.
#pragma once

#include <optional>
#include <vector>

#include "assess/estimate.hpp"
#include "pipeline/fit.hpp"
#include "pipeline/motion.hpp"

namespace radarcal {

struct Outcome {
  Calibration calibration;
  Notes notes = {};             ///< what the calibration's findings say, as values
  std::optional<Rig> rig = {};  ///< if one was fitted
};

/// All the stages: what calibrate() does.
Outcome run(const Setup& setup);

/// The paper's steps alone.
Outcome run_as_in_paper(const Setup& setup);

/// As run(), for a rig whose positions are those of `known`.
Outcome run_for_yaws(const Setup& setup, const std::vector<Mount>& known);

/// The answer's quantities however wide their intervals, its alternatives and its motion.
Calibration describe(const Setup& setup, const Fit& fit, const Answer& answer, const Final& final);

/// Applies the limits, decides the status, and words everything. `answer` is null when nothing was
/// fitted.
Outcome conclude(Calibration calibration, const Setup& setup, const Screening& screening,
                 const Fit& fit, const Answer* answer);

/// What is to be said of how Ceres ended.
Notes notes_on_solver(const Solution& solution);

/// What the report draws. `answer` is null when nothing was fitted, and `result` has no limits yet.
std::shared_ptr<const Diagnostics> diagnose(const Setup& setup, const Signals& drives,
                                            const Answer* answer, const Calibration& result);

}  // namespace radarcal
