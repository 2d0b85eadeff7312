// Nominal mounts from a robot's description.
#pragma once

#include <string>

#include "read/source.hpp"

namespace radarcal::io {

bool is_urdf(const std::string& path);

/// A mount for every link that fixed joints join to base_link, or else to the root.
void read_urdf(const Request& request, Sink& sink);

}  // namespace radarcal::io
