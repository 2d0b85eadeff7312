// Score tests for what changes within a recording: a knock, or a clock that jumps or drifts. Each
// is one more parameter, whose Jacobian is that of the yaw or the clock from some moment on.
#pragma once

#include <cstddef>
#include <optional>

#include "solve/solution.hpp"

namespace radarcal {

struct Change {
  enum class Kind { knock, clock_jump, clock_drift };
  Kind kind = Kind::knock;
  std::size_t radar = 0;
  std::size_t drive = 0;
  double time = 0;       ///< s of the drive's time
  double size = 0;       ///< rad, s, or s per s
  double gain = 0;       ///< by how much it lowers the cost
  double explained = 0;  ///< the share of that radar's squared residuals
};

/// The one that explains most, of those that are significant and large enough to matter. Of two
/// radars that explain the same, `reference` is the one that stays.
std::optional<Change> find_change(const Solution& solution, std::size_t reference);

}  // namespace radarcal
