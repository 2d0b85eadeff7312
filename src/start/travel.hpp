// What the directions of travel say about the platform, before any mount is known.
#pragma once

#include <cstddef>
#include <vector>

#include "start/placements.hpp"
#include "sync/instants.hpp"

namespace radarcal {

/// The direction that is taken as straight ahead, if the platform does not slip sideways.
struct Travel {
  /// Whether the drive keeps returning to one direction, in the way that straight road does.
  /// Otherwise `heading` is just the middle of the directions that were driven.
  bool has_straights = false;
  double heading = 0;        ///< rad, in the anchor's frame; most of the distance is forward
  double heading_sigma = 0;  ///< rad
  TurnValues sideways;       ///< m/s across that direction, at the radar that swings most
};

/// `noise` (m/s) is the error of a velocity at an instant.
Travel analyse_travel(const Instants& instants, std::size_t anchor, double noise);

}  // namespace radarcal
