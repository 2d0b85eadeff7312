// What to look at before an export replaces values that the user has.
#pragma once

#include <string>
#include <vector>

#include "write/export/placement.hpp"

namespace radarcal::io {

/// rad: the angle between two poses.
double turn_between(const Transform& one, const Transform& other);

/// `old` is the driver's frame in the result's, as `source` has it: "the URDF", for instance. Only
/// its `known` numbers count. `target` replaces it.
void warn_of_changes(const Placement& radar, const Transform& old, const Transform& target,
                     const PoseFlags& known, const std::string& source,
                     std::vector<std::string>& warnings);

}  // namespace radarcal::io
