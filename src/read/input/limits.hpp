// Limits that hold for every format.
#pragma once

#include <cstddef>

namespace radarcal::io {

inline constexpr std::size_t kMostRadars = 64;   ///< in one drive
inline constexpr std::size_t kMostDrives = 200;  ///< the solver's limit
inline constexpr std::size_t kMostPointsPerScan = 1'000'000;

}  // namespace radarcal::io
