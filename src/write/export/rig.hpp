// The mounts of a new file: estimates over nominal mounts, in the parent's frame.
#pragma once

#include "write/export/formats.hpp"
#include "write/export/layout.hpp"

namespace radarcal::io {

/// Throws InputError if nothing places the parent, or two radars share a frame.
ExportedRig rig_of(const Layout& layout, std::vector<std::string>& warnings);

}  // namespace radarcal::io
