// The start of a rig that has a trajectory or an IMU.
#pragma once

#include <cstddef>
#include <vector>

#include "start/hand_eye.hpp"
#include "start/search.hpp"

namespace radarcal {

/// Whether a radar has no elevation and stands about upright on a platform on the ground. The drive
/// then does not show its tilt.
bool is_held_level(const Signals& drives, const HandEyeGuesses& guesses, std::size_t radar);

/// The rig with the aids' mounts, settled. On a `level` platform the planar starts compete with the
/// guesses. The anchor must have a guess against the leading aid. In `drives`, radars that nothing
/// places are left out, and dead reckoning is linearised at what was found.
Candidates search_with_aids(Signals& drives, const Sampling& planar, std::size_t anchor,
                            const HandEyeGuesses& guesses, bool level);

}  // namespace radarcal
