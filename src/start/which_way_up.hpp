// Which of a match's two placements, half a turn apart about the direction of travel, is the true
// one.
#pragma once

#include "radarcal/recording.hpp"
#include "start/against_aid.hpp"

namespace radarcal {

enum class WayUpEvidence {
  motion,   ///< the other does not fit the velocities, or is the same
  targets,  ///< they line up from scan to scan only under this one's turns
  assumed,  ///< the radar is taken to be upright
};

struct WayUp {
  AidPlacement placement;
  WayUpEvidence evidence = WayUpEvidence::motion;
};

/// Where neither shows, it is the one that fits best. The radar's velocities in `signals` are on
/// the clock that those carry.
WayUp which_way_up(const AidMatch& match, const AidMotion& aid, const DriveSignals& signals,
                   std::size_t radar);

}  // namespace radarcal
