#pragma once

#include <vector>

#include "drives.hpp"
#include "radarcal/check.hpp"

namespace radarcal::testing {

inline std::vector<Verdict> verdicts(const Check& result) {
  std::vector<Verdict> all;
  all.reserve(result.radars.size());
  for (const RadarCheck& radar : result.radars) all.push_back(radar.verdict);
  return all;
}

inline std::vector<Verdict> all_hold_but(std::size_t radar, Verdict verdict,
                                         std::size_t count = 5) {
  std::vector<Verdict> all(count, Verdict::holds);
  all[radar] = verdict;
  return all;
}

inline std::vector<SimulatedRadar> with_elevation(std::vector<SimulatedRadar> radars) {
  for (SimulatedRadar& radar : radars) radar.elevation = true;
  return radars;
}

}  // namespace radarcal::testing
