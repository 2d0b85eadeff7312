// The RadarScenes data set: radar_data.h5 in a folder per sequence, and sensors.json above them.
#pragma once

#include <string>

#include "read/source.hpp"

namespace radarcal::io {

/// An HDF5 file, a sequence's folder, a folder of those, or sensors.json.
bool is_radarscenes(const std::string& path);

/// Radars are named radar_1, radar_2, ..., and each sequence is a drive. Request::topic picks a
/// radar, a sequence or both, as in "/sequence_7/radar_2".
void read_radarscenes(const Request& request, Sink& sink);

}  // namespace radarcal::io
