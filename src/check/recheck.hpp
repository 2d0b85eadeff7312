// A new drive, calibrated so that it can be held against a stored calibration.
#pragma once

#include "check/comparison.hpp"

namespace radarcal {

struct Recheck {
  Calibration fresh;
  Comparison comparison;
};

/// What check() and the monitor share.
Recheck recheck(const Calibration& stored, const Recording& recording, const CheckOptions& options,
                Margin margin);

}  // namespace radarcal
