// Nominal mounts from a robot's description.
#pragma once

#include <string>

#include "read/source.hpp"

namespace radarcal::io {

bool is_urdf(const std::string& path);

/// A mount for every link that fixed joints join to the vehicle's frame, named after the link.
void read_urdf(const Request& request, Sink& sink);

}  // namespace radarcal::io
