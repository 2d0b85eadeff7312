// Folders of PCD, .bin or JSON files, one scan a file; nuScenes and MAN TruckScenes trees among
// them.
#pragma once

#include <string>

#include "read/source.hpp"

namespace radarcal::io {

/// A PCD file, a folder of them, a folder of such folders, or a tree with samples/ and sweeps/.
bool is_pcd_input(const std::string& path);

/// Request::topic picks a radar by its folder, drives by the start of their names, or both, as in
/// "/RADAR_FRONT/n015". Throws NothingToRead if no folder has Doppler.
void read_pcd(const Request& request, Sink& sink);

}  // namespace radarcal::io
