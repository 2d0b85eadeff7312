// Signals that a fit shows not to belong with the rest.
#pragma once

#include <optional>

#include "pipeline/fit/fit.hpp"

namespace radarcal {

/// The fit's selection without the one radar or yaw rate that it speaks most against, or with one
/// more fault of a clock. Empty if all is well.
std::optional<Selection> without_worst_misfit(const Setup& setup, const Screening& screening,
                                              const Fit& fit);

}  // namespace radarcal
