#include "check/watchdog.hpp"

#include <algorithm>
#include <cmath>

#include "sync/instants.hpp"

namespace radarcal {

void SharedStopwatch::tick(const std::string& source, double time, bool runs) {
  constexpr double kLongestTick = 0.5;  // s: a longer one is a pause of them all
  Tick& own = last_.try_emplace(source, Tick{time, elapsed_}).first->second;
  const double step = runs ? std::clamp(time - own.time, 0.0, kLongestTick) : 0;
  elapsed_ = std::max(elapsed_, own.elapsed + step);
  own = {time, elapsed_};
}

double SharedStopwatch::since(const std::string& source) const {
  const auto own = last_.find(source);
  if (own == last_.end()) return elapsed_;
  double by_stamp = 0;
  for (const auto& [name, other] : last_)
    by_stamp = std::max(by_stamp, other.time - own->second.time);
  return std::min(elapsed_ - own->second.elapsed, by_stamp);
}

// A covered radar may well solve its scans, to a velocity of zero. One near the pivot of a slow
// turn does too, so the others count only at a clear speed.
void Watchdog::see(const std::string& radar, const EgoVelocity& velocity) {
  constexpr double kClearSpeed = 0.5;  // m/s
  const double speed = std::hypot(velocity.vx, velocity.vy);
  if (speed >= kLeastSpeed) moving_.tick(radar, velocity.time, speed >= kClearSpeed);
}

std::vector<LostRadar> Watchdog::lost(const std::vector<std::string>& radars) const {
  constexpr double kSilence = 5;     // s
  constexpr double kBlindness = 15;  // s of driving, which outlasts a lorry alongside
  std::vector<LostRadar> found;
  for (const std::string& radar : radars) {
    const bool is_silent = heard_.since(radar) > kSilence;
    if (is_silent || moving_.since(radar) > kBlindness) found.push_back({radar, is_silent});
  }
  return found;
}

}  // namespace radarcal
