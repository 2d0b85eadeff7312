// Mounts in space, against another sensor's trajectory or an IMU.
#pragma once

#include <optional>

#include "pipeline/outcome.hpp"

namespace radarcal {

/// Empty where the planar pipeline is the one to run.
std::optional<Outcome> run_in_space(const Setup& setup, const Screening& screening);

}  // namespace radarcal
