// The last step: from the one fit to a result in a frame, in numbers and words.
#pragma once

#include <memory>
#include <optional>

#include "pipeline/describe/vehicle_frame.hpp"
#include "pipeline/fit/estimation.hpp"
#include "pipeline/fit/motion.hpp"

namespace radarcal {

struct Outcome {
  Calibration calibration;
  Notes notes = {};             ///< what the calibration's findings say, as values
  std::optional<Rig> rig = {};  ///< if one was fitted
};

/// Applies the frame and the limits, decides the status, and words everything.
Outcome describe(const Setup& setup, const Estimation& estimation, Frame frame,
                 std::size_t reference);

/// What the report draws. `framed` is null when nothing was fitted, and `result` has no limits yet.
std::shared_ptr<const Diagnostics> diagnose(const Setup& setup, const Signals& drives,
                                            const Framed* framed, const Calibration& result);

}  // namespace radarcal
