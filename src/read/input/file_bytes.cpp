#include "read/input/file_bytes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "radarcal/types.hpp"

namespace radarcal::io {

std::string file_start(const std::string& path, std::size_t bytes) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) return {};
  std::string content(std::min<std::uintmax_t>(size, bytes), '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(content.data(), static_cast<std::streamsize>(content.size()));
  content.resize(static_cast<std::size_t>(file.gcount()));
  return content;
}

std::string whole_file(const std::string& path, std::size_t limit) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) throw InputError(fmt::format("{}: {}", path, error.message()));
  if (size > limit) {
    throw InputError(
        fmt::format("{}: it is over the limit of {} MiB for this format", path, limit >> 20));
  }
  std::string content = file_start(path, limit);
  if (content.size() < size) throw InputError(path + ": it cannot be read; check its permissions");
  return content;
}

}  // namespace radarcal::io
