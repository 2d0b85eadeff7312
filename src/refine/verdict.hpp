// What came of matching a radar's landmarks with the others'.
#pragma once

#include <cstddef>

namespace radarcal::refine {

enum class Match {
  found,
  across_only,     ///< the scenery repeats along the road, or has no features there
  nothing_shared,  ///< no shift stands out from chance
  ambiguous,       ///< several shifts fit alike
  inconsistent,    ///< separate parts of the drive want different shifts
  contradicts,     ///< the velocities rule out the shift that fits
};

inline bool is_placed(Match match) { return match == Match::found || match == Match::across_only; }

struct Verdict {
  std::size_t radar = 0;  ///< in Calibration::radars
  Match match = Match::nothing_shared;
};

}  // namespace radarcal::refine
