// Signals that a fit shows not to belong with the rest.
#pragma once

#include <optional>

#include "pipeline/fit.hpp"

namespace radarcal {

/// The one radar or yaw rate that the best solution speaks most against, if any.
std::optional<Omission> worst_misfit(const Setup& setup, const Screening& screening,
                                     const Fit& fit);

}  // namespace radarcal
