#include "read/input/time_units.hpp"

#include <array>

namespace radarcal::io {

const TimeUnit* guess_time_unit(double stamp, double step, bool step_is_period) {
  static constexpr std::array<TimeUnit, 4> kUnits = {
      {{"s", 1}, {"ms", 1e3}, {"us", 1e6}, {"ns", 1e9}}};
  // s. Less than a factor of 1000 apart, so at most one unit gives a plausible period.
  constexpr double kShortestPeriod = 0.002;
  constexpr double kLongestPeriod = 1.5;
  // A clock that counts microseconds from power-on soon passes for a date in seconds.
  const TimeUnit* dated = nullptr;
  for (const TimeUnit& unit : kUnits) {
    if (is_a_date(stamp / unit.per_second)) dated = &unit;
  }
  if (dated != nullptr && step / dated->per_second <= kLongestPeriod) return dated;
  for (const TimeUnit& unit : kUnits) {
    if (step / unit.per_second > kLongestPeriod) continue;
    const bool fits = step_is_period && step / unit.per_second >= kShortestPeriod;
    return unit.per_second == 1 || fits ? &unit : dated;
  }
  return dated;
}

}  // namespace radarcal::io
