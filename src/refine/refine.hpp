// Positions from the targets: the same post, seen by two radars, shows how far apart they are.
#pragma once

#include <cstddef>
#include <vector>

#include "radarcal/calibrate.hpp"
#include "refine/mounts.hpp"
#include "refine/scene.hpp"
#include "refine/verdict.hpp"

namespace radarcal::refine {

struct Measurement {
  std::vector<Difference> differences;
  Vector values;  ///< m
  Matrix covariance;
};

struct ClockCorrection {
  Clock clock;        ///< its sigma is the corrected offset's
  double change = 0;  ///< s
};

struct Outcome {
  Travel travel;
  std::vector<Verdict> verdicts;  ///< of the radars that had targets to try
  std::vector<Measurement> measurements;
  std::vector<ClockCorrection> clocks;
};

/// What the targets say, starting from the velocities' answer, with its motion and before limits.
Outcome align_targets(const Calibration& start, const Recording& recording,
                      const CalibrateOptions& options);

/// Gives each number the value and the interval of the evidence that knows it best. A measurement
/// that the velocities rule out is left out, and its verdict changed.
void merge(Outcome& outcome, Calibration& calibration);

}  // namespace radarcal::refine
