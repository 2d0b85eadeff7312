// Options and recordings that make no sense. Each of these throws InputError, with the cure.
#pragma once

#include <string>
#include <vector>

#include "radarcal/calibrate.hpp"
#include "sync/signals.hpp"

namespace radarcal {

inline constexpr std::size_t kMostRadars = 64;

/// `names` are the rig's radars.
void validate(const Recording& recording, const std::vector<std::string>& names,
              const CalibrateOptions& options);

void refuse_distant_aiding(const DriveSignals& drive);

}  // namespace radarcal
