// Limits that hold for every format.
#pragma once

#include <cstddef>
#include <string>

#include "radarcal/types.hpp"

namespace radarcal::io {

inline constexpr std::size_t kMostRadars = 64;    ///< in one drive
inline constexpr std::size_t kMostDrives = 1000;  ///< the solver's limit
inline constexpr std::size_t kMostPointsPerScan = 1'000'000;

inline void refuse_too_many_drives(std::size_t drives) {
  if (drives <= kMostDrives) return;
  throw InputError("the inputs hold more than " + std::to_string(kMostDrives) +
                   " drives, which is the limit; pass fewer of them");
}

}  // namespace radarcal::io
