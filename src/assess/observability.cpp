#include "assess/observability.hpp"

#include <algorithm>
#include <cmath>

#include "support/plane.hpp"

namespace radarcal {
namespace {

// Whether the paper's determinant stands out from its noise at some instants.
bool curvature_varies(const Solution& solution, const std::vector<Twist>& twists) {
  const std::vector<Instant>& instants = solution.instants().list;
  std::size_t clear = 0;
  for (std::size_t j = 1; j + 1 < twists.size(); ++j) {
    const double span = instants[j + 1].time - instants[j - 1].time;
    if (instants[j + 1].drive != instants[j - 1].drive || span <= 0) continue;
    const Twist rate = (twists[j + 1] - twists[j - 1]) / span;
    const double size = std::hypot(observability_determinant(twists[j], rate, {1, 0}),
                                   observability_determinant(twists[j], rate, {0, 1}));
    // Over the speed, it is how fast the yaw rate changes for a reason other than the speed.
    constexpr double kClearChange = 0.05;  // rad/s^2
    clear += size > kClearChange * instants[j].speed ? 1 : 0;
  }
  return clear >= 3;
}

}  // namespace

double observability_determinant(const Twist& twist, const Twist& rate, const Vector2& baseline) {
  return yaw_rate(rate) * cross(planar_velocity(twist), baseline) -
         yaw_rate(twist) * cross(planar_velocity(rate), baseline);
}

FitCode find_lack(const Solution& solution) {
  if (!is_measured(solution.turn_signal)) return FitCode::weak_excitation;
  const std::vector<Twist> twists = solution.twists();
  constexpr double kClearTurn = 0.06;  // rad/s
  const auto turning = std::ranges::count_if(
      twists, [](const Twist& twist) { return std::abs(yaw_rate(twist)) > kClearTurn; });
  if (turning < 4) return FitCode::no_turns;
  return curvature_varies(solution, twists) ? FitCode::weak_excitation : FitCode::one_circle;
}

FitCode find_lack(const Signals& drives) {
  constexpr double kWalking = 0.3;  // m/s
  std::size_t moving = 0;
  std::size_t all = 0;
  for (const DriveSignals& drive : drives) {
    for (const Series& series : drive.velocities) {
      all += series.samples().size();
      for (const Sample& sample : series.samples()) moving += sample.xy().norm() > kWalking ? 1 : 0;
    }
  }
  // Single scans go wrong, so a few that move do not count.
  return 20 * moving > all ? FitCode::too_short : FitCode::standstill;
}

}  // namespace radarcal
