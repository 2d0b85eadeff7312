#include "start/hand_eye.hpp"

#include <algorithm>
#include <cmath>

#include "support/parallel.hpp"

namespace radarcal {
namespace {

template <typename Admits>
const HandEyeGuess* best_of(const HandEyeGuesses& guesses, Sensor aid, const Admits& admits) {
  const auto worth = [](const HandEyeGuess& one) {
    return one.match.turning / one.match.best.miss;
  };
  const HandEyeGuess* best = nullptr;
  for (const HandEyeGuess& guess : guesses) {
    if (guess.aid != aid || !admits(guess)) continue;
    if (best == nullptr || worth(guess) > worth(*best)) best = &guess;
  }
  return best;
}

}  // namespace

ClockEdge HandEyeGuess::clock_edge() const {
  const double nats =
      -std::min<double>(match.instants, kMostClockMoments) * std::log(unexplained());
  return {Sensor::radar(radar), aid, {match.offset, true, nats > 0 ? nats : 0}};
}

HandEyeGuesses guess_hand_eye(const DriveSignals& signals, std::size_t d) {
  HandEyeGuesses guesses;
  for (const Sensor aid : kAids) {
    const AidMotion motion = aid_motion(signals, aid);
    if (motion.turning.empty()) continue;
    std::vector<std::optional<HandEyeGuess>> found(signals.velocities.size());
    parallel_for(found.size(), signals.threads, [&](std::size_t radar) {
      const Series& velocity = signals.velocities[radar];
      const std::optional<double> offset = find_aid_offset(velocity, motion);
      const std::optional<AidMatch> match =
          offset ? match_to_aid(velocity, motion, *offset) : std::nullopt;
      if (match)
        found[radar] = {aid, d, radar, *match, which_way_up(*match, motion, signals, radar)};
    });
    for (const std::optional<HandEyeGuess>& guess : found) {
      if (guess) guesses.push_back(*guess);
    }
  }
  return guesses;
}

const HandEyeGuess* best_guess(const HandEyeGuesses& guesses, Sensor aid,
                               std::optional<std::size_t> radar) {
  return best_of(guesses, aid,
                 [&](const auto& one) { return one.radar == radar.value_or(one.radar); });
}

const HandEyeGuess* best_guess_in(const HandEyeGuesses& guesses, Sensor aid, std::size_t drive) {
  return best_of(guesses, aid, [&](const auto& one) { return one.drive == drive; });
}

Vector3 up_of(Sensor aid, const Signals& drives, const HandEyeGuesses& guesses) {
  const Vector3 up = aid_motion(drives[best_guess(guesses, aid)->drive], aid).up;
  int upright = 0;
  for (const HandEyeGuess& guess : guesses) {
    if (guess.aid != kPoses || guess.way_up.evidence == WayUpEvidence::assumed) continue;
    upright += up.dot(guess.way_up.placement.rotation.col(2)) < 0 ? -1 : 1;
  }
  return aid == kPoses && upright < 0 ? Vector3(-up) : up;
}

HandEyeGuesses with_upright_assumed(HandEyeGuesses guesses, const Signals& drives) {
  for (const Sensor aid : kAids) {
    if (best_guess(guesses, aid) == nullptr) continue;
    const Vector3 up = up_of(aid, drives, guesses);
    for (HandEyeGuess& guess : guesses) {
      if (guess.aid != aid || guess.way_up.evidence != WayUpEvidence::assumed) continue;
      guess.way_up.placement =
          std::ranges::max(guess.match.best, guess.match.rolled_over, {},
                           [&](const AidPlacement& one) { return up.dot(one.rotation.col(2)); });
    }
  }
  return guesses;
}

}  // namespace radarcal
