// Autoware's calibration files: a map of parents to maps of children to their six numbers.
#pragma once

#include <string>
#include <vector>

#include "write/export/placement.hpp"

namespace radarcal::io {

/// The parent in sensor_kit_calibration.yaml, which sensors_calibration.yaml places on base_link.
inline constexpr const char* kSensorKitFrame = "sensor_kit_base_link";

/// `yaml` with new numbers for the radars, and every other byte as it was.
std::string update_autoware(const std::string& yaml, const Layout& layout,
                            std::vector<std::string>& warnings);

}  // namespace radarcal::io
