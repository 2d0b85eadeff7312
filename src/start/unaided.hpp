// A start for radars with elevation that move in space, with no aid.
//
// Two radars' velocities differ by w x t, so they agree along their baseline. That leaves a pair's
// rotation about the baseline open, which a third radar closes. Nothing gives a scale.
#pragma once

#include <cstddef>

#include "start/in_space.hpp"

namespace radarcal {

/// In the frame of the radar `anchor`, with one baseline as the unit of length.
SpaceStart start_unaided(const Instants& instants, std::size_t anchor);

}  // namespace radarcal
