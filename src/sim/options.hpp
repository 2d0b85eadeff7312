#pragma once

#include "radarcal/simulate.hpp"

namespace radarcal::sim {

inline constexpr double kLongestDrive = 1e6;  // s

/// Throws InputError, naming the first option that is out of range. No radar is needed.
void validate(const SimulateOptions& options);

}  // namespace radarcal::sim
