// The mounts and poses that nuScenes and MAN TruckScenes publish in their JSON tables.
#pragma once

#include <string>

#include "read/source.hpp"

namespace radarcal::io {

/// calibrated_sensor.json or ego_pose.json, their folder, or the data set's root above that.
bool is_nuscenes(const std::string& path);

/// Request::topic picks drives by the start of their names, as it does for the scans.
void read_nuscenes(const Request& request, Sink& sink);

}  // namespace radarcal::io
