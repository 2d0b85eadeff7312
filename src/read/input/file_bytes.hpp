// Small files, read whole.
#pragma once

#include <cstddef>
#include <string>

namespace radarcal::io {

/// Up to `bytes` from the start of a regular file; empty if it cannot be read.
std::string file_start(const std::string& path, std::size_t bytes);

/// Throws InputError if the file cannot be read, or is over `limit` bytes (whole MiB).
std::string whole_file(const std::string& path, std::size_t limit);

}  // namespace radarcal::io
