// The outcome of aligning a radar's detections to a lidar's points.
#pragma once

#include <cstddef>

namespace radarcal::lidar {

enum class Match {
  found,
  across_only,   ///< every height fits alike, as on walls and posts
  too_few,       ///< near detections at times that the lidar's points were kept for
  ambiguous,     ///< no placing stands out
  contradicts,   ///< the motion rules out the one that does
  no_elevation,  ///< or it tracks, and there is no motion to go by
  no_start,      ///< neither motion nor a nominal mount
};

inline bool is_placed(Match match) { return match == Match::found || match == Match::across_only; }

struct Verdict {
  std::size_t radar = 0;  ///< in Calibration::radars
  Match match = Match::too_few;
};

}  // namespace radarcal::lidar
