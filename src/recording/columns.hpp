// A scan's detections, taken from all of its columns alike.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "radarcal/types.hpp"
#include "support/linear.hpp"

namespace radarcal {

/// `z` may be empty.
inline constexpr std::array kColumns{&Scan::x, &Scan::y, &Scan::z, &Scan::doppler};

inline Vector3 position_of(const Scan& scan, std::size_t index) {
  return {scan.x[index], scan.y[index], scan.z.empty() ? 0 : scan.z[index]};
}

/// `indices` ascend, so `chosen` may be `scan` itself. Reuses its memory.
inline void choose(const Scan& scan, const std::vector<std::uint32_t>& indices, Scan& chosen) {
  chosen.time = scan.time;
  for (const auto column : kColumns) {
    const std::vector<float>& from = scan.*column;
    std::vector<float>& to = chosen.*column;
    const std::size_t size = from.empty() ? 0 : indices.size();
    if (to.size() < size) to.resize(size);
    for (std::size_t i = 0; i < size; ++i) to[i] = from[indices[i]];
    to.resize(size);
  }
}

}  // namespace radarcal
