#include "assess/against_aid.hpp"

#include <algorithm>

#include "model/elimination.hpp"
#include "support/statistics.hpp"

namespace radarcal {

std::vector<std::vector<ComparedVelocity>> compare_with_aid(const Solution& solution, Sensor aid) {
  const Instants& instants = solution.instants();
  std::vector<double> weights;
  weights.reserve(instants.observations.size());
  for (const Observation& one : instants.observations)
    weights.push_back(one.channel.sensor == aid ? 1 : 0);
  Eliminator eliminator(solution.model, solution.parameters, weights);
  std::vector<std::vector<ComparedVelocity>> compared(instants.radars);
  for (const Instant& instant : instants.list) {
    const std::span<const Observation> all = instants.of(instant);
    const Reading* of_aid = instants.find(instant, velocity_of(aid));
    if (of_aid == nullptr) continue;
    const double variance = aid == kImu ? of_aid->covariance.trace() : 0;
    eliminator.solve(instant);
    for (std::size_t i = 0; i < all.size() && all[i].is_radar(); ++i) {
      compared[all[i].radar()].push_back({instant.drive, instant.time, all[i].reading,
                                          all[i].reading.value + eliminator.miss(i), variance});
    }
  }
  return compared;
}

bool moves_with_aid(const std::vector<ComparedVelocity>& compared, std::size_t drive,
                    double variation) {
  // On a steady drive there is little to explain, and real radars leave four times their white
  // noise, or 1% of the speed.
  constexpr double kTimesWhite = 4;
  constexpr double kShareOfSpeed = 0.01;
  std::vector<double> misses;
  std::vector<double> allowed;
  for (const ComparedVelocity& one : compared) {
    if (one.drive != drive) continue;
    misses.push_back((one.predicted - one.measured.value).squaredNorm());
    // Two standard deviations of dead reckoning are allowed for vibration, up to half of the
    // variation.
    allowed.push_back(square(kTimesWhite) * one.measured.covariance.trace() +
                      std::min(4 * one.variance, variation / 2) +
                      square(kShareOfSpeed) * one.measured.value.squaredNorm());
  }
  return median(misses) <= std::max(kUnexplainedByAid * variation, median(allowed));
}

}  // namespace radarcal
