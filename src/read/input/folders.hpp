// The entries of a folder, apart from hidden ones.
#pragma once

#include <algorithm>
#include <filesystem>
#include <system_error>
#include <vector>

namespace radarcal::io {

/// In any order, until `visit` returns false.
template <typename Visit>
std::error_code visit_entries(const std::filesystem::path& folder, const Visit& visit) {
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder.empty() ? "." : folder, error), end;
       !error && entry != end; entry.increment(error)) {
    if (!entry->path().filename().string().starts_with('.') && !visit(*entry)) break;
  }
  return error;
}

/// Those that `keep` accepts, in name order. A folder that cannot be listed has none.
template <typename Keep>
std::vector<std::filesystem::path> entries_in(const std::filesystem::path& folder,
                                              const Keep& keep) {
  std::vector<std::filesystem::path> paths;
  visit_entries(folder, [&](const std::filesystem::path& path) {
    if (keep(path)) paths.push_back(path);
    return true;
  });
  std::sort(paths.begin(), paths.end());
  return paths;
}

}  // namespace radarcal::io
