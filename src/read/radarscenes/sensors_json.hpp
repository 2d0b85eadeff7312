// The mounts that RadarScenes publishes: {"radar_1": {"x": m, "y": m, "yaw": rad}, ...}.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "radarcal/types.hpp"

namespace radarcal::io {

bool starts_like_sensors_json(std::string_view content);

std::vector<Mount> read_sensors_json(const std::string& path);

}  // namespace radarcal::io
