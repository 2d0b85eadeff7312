// Which of a match's two placements is the true one.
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

/// `velocity` is the track's, with times that count from the stamp `origin`.
WayUp which_way_up(const AidMatch& match, const AidMotion& aid, const Track& track,
                   const Series& velocity, double origin);

}  // namespace radarcal
