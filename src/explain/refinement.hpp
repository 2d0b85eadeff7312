// Why the landmarks gave no position, where they gave none.
#pragma once

#include <vector>

#include "radarcal/calibration.hpp"
#include "refine/verdict.hpp"

namespace radarcal {

/// Appends a finding for each kind of failure, and what the matches that were accepted rest on.
Calibration with_verdicts(Calibration calibration, const std::vector<refine::Verdict>& verdicts);

}  // namespace radarcal
