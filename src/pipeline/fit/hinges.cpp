#include "pipeline/fit/hinges.hpp"

#include <cmath>

#include "support/false_alarm.hpp"
#include "support/regression.hpp"

namespace radarcal {
namespace {

// s by which `radar` turns later than `other`: their difference, regressed on the rate of change.
std::optional<Coefficient> turning_lag(const Fit& fit, const std::vector<Clocks>& clocks,
                                       std::size_t radar, std::size_t other) {
  constexpr double kLeastChange = 0.03;  // rad/s^2
  constexpr double kResolution = 0.01;   // rad/s: half a bin of the votes
  constexpr double kGainSigma = 0.3;     // a trailer also turns less in a short bend
  std::vector<Vector> rows;
  for (const Instant& instant : fit.solution.instants().list) {
    const std::vector<Series>& rates = fit.alignment.yaw_rate_by_radar[instant.drive];
    if (rates.empty()) continue;
    const auto read = [&](std::size_t k) {
      const double stamp = clocks[instant.drive].of_radar(k).stamp_of(instant.time);
      return rates[k].read(fit.drives()[instant.drive].clocks.of_radar(k).time_of(stamp), kWindow);
    };
    const std::optional<Reading> late = read(radar);
    const std::optional<Reading> early = read(other);
    if (!late || !early) continue;
    const double change = (late->rate.x() + early->rate.x()) / 2;
    if (std::abs(change) < kLeastChange) continue;
    rows.emplace_back(Vector3(change, (late->value.x() + early->value.x()) / 2,
                              early->value.x() - late->value.x()));
  }
  return first_coefficient(rows, kResolution, kGainSigma);
}

}  // namespace

std::vector<FitIssue> radars_beyond_a_hinge(const Fit& fit) {
  // A tracker's positions trail its Doppler by less. A trailer lags by its length over its speed.
  constexpr double kLongestRigidLag = 0.1;  // s
  const Solution& solution = fit.solution;
  const std::vector<Clocks> clocks = solution.clocks();
  std::vector<FitIssue> issues;
  for (const std::size_t radar : solution.placed_radars()) {
    if (radar == solution.anchor) continue;
    const std::optional<Coefficient> lag = turning_lag(fit, clocks, radar, solution.anchor);
    if (!lag || !(std::abs(lag->value) > kLongestRigidLag + kShownSigmas * lag->sigma)) continue;
    issues.push_back({FitCode::hinged, radar, solution.anchor, lag->value});
  }
  // Where most turn alike and not with the anchor, it is the one beyond the hinge.
  const std::size_t rest = solution.placed_count() - issues.size();
  if (issues.size() > rest || (issues.size() == 1 && rest == 1 && issues[0].amount < 0))
    return {{FitCode::hinged, solution.anchor, issues[0].radar, -issues[0].amount}};
  return issues;
}

}  // namespace radarcal
