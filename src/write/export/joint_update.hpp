// Puts a calibration into the joints of the user's own description of the vehicle.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "write/export/description.hpp"
#include "write/export/layout.hpp"

namespace radarcal::io {

/// Empty if none of `links` is the radar's.
std::string link_of(const Placement& radar, const std::set<std::string>& links);

/// The joints, with what is estimated put into those that carry the radars.
std::vector<Joint> updated_joints(const Description& description, const Layout& layout,
                                  std::vector<std::string>& warnings);

}  // namespace radarcal::io
