// Writes a calibration into the user's own URDF.
#pragma once

#include <string>
#include <vector>

#include "write/export/placement.hpp"

namespace radarcal::io {

/// `urdf` with new x, y and yaw in the joints that carry the radars, and every other byte as it
/// was. `vehicle_link` stands for the vehicle's frame; when empty, base_link or else the root does.
std::string update_urdf(const std::string& urdf, const std::vector<Placement>& placements,
                        const std::string& vehicle_link);

}  // namespace radarcal::io
