// The order of a rig's drives.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

namespace radarcal {

struct Timeline {
  std::vector<std::size_t> order;  ///< the drives' indices, oldest first
  bool is_by_stamps = false;       ///< else they are as given
};

/// From the stamps of their first scans, unless one is missing or they show a clock that restarts.
Timeline timeline_of(const std::vector<std::optional<double>>& starts);

}  // namespace radarcal
