// Findings and advice as they are shown to people.
#pragma once

#include <string>
#include <vector>

#include "radarcal/calibration.hpp"

namespace radarcal::io::report {

struct Remarks {
  std::vector<std::string> advice;
  std::vector<std::string> findings;  ///< those that are not among the advice
};

/// Sentences that differ only in their radar, its numbers and its options become one.
Remarks remarks_of(const Calibration& calibration, const std::vector<std::string>& advice);

}  // namespace radarcal::io::report
