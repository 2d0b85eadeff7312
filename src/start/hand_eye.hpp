// Every radar against every trajectory and IMU, each pair by itself.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "start/which_way_up.hpp"
#include "sync/clock_search.hpp"

namespace radarcal {

/// One radar's mount and clock against one aid in one drive.
struct HandEyeGuess {
  Sensor aid;
  std::size_t drive = 0;
  std::size_t radar = 0;
  AidMatch match;
  WayUp way_up;

  double unexplained() const { return match.best.miss / match.variation; }
  ClockEdge clock_edge() const;
};

using HandEyeGuesses = std::vector<HandEyeGuess>;

/// Of all radars that have enough time in common with an aid. `signals` are the d-th drive's. Their
/// velocities are on the clocks that they carry, which take out known jumps and drifts.
HandEyeGuesses guess_hand_eye(const DriveSignals& signals, std::size_t d);

/// Of those against `aid`, and of `radar` if that is given, the one that shows a mount best.
const HandEyeGuess* best_guess(const HandEyeGuesses& guesses, Sensor aid,
                               std::optional<std::size_t> radar = {});

/// The same, of all radars in one drive.
const HandEyeGuess* best_guess_in(const HandEyeGuesses& guesses, Sensor aid, std::size_t drive);

/// The aid whose axis of turning is the platform's z. There must be a guess.
inline Sensor leading_aid(const HandEyeGuesses& guesses) {
  return best_guess(guesses, kPoses) != nullptr ? kPoses : kImu;
}

/// Upwards in the frame of an aid that has a guess. An IMU has gravity. A trajectory's axes may
/// point any way, so its up is that of most radars whose way up shows.
Vector3 up_of(Sensor aid, const Signals& drives, const HandEyeGuesses& guesses);

/// Takes the radars to be upright whose way up does not show.
HandEyeGuesses with_upright_assumed(HandEyeGuesses guesses, const Signals& drives);

}  // namespace radarcal
