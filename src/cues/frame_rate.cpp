#include "cues/frame_rate.hpp"

#include <cmath>
#include <numeric>

#include "cues/range_rates.hpp"

namespace radarcal {
namespace {

/// Detections still line up when the displacement is half a step off.
constexpr double kFactorStep = 1.1;
constexpr int kFactorSteps = 19;  // each way: a factor of six

double coarse_factor(const std::vector<TestPair>& tests) {
  std::vector<TestPair> few;
  for (std::size_t i = 0; i < tests.size(); i += 2) few.push_back(tests[i]);
  double best = 1;
  double most = 0;
  for (int step = -kFactorSteps; step <= kFactorSteps; ++step) {
    const double size = std::pow(kFactorStep, step);
    // Short paths line up more detections by chance, in either direction, so the score is forwards
    // less backwards.
    const std::vector<double> forward = alignments(few, size);
    const std::vector<double> backward = alignments(few, -size);
    const double lead =
        std::reduce(forward.begin(), forward.end()) - std::reduce(backward.begin(), backward.end());
    if (std::abs(lead) <= most) continue;
    most = std::abs(lead);
    best = std::copysign(size, lead);
  }
  return best;
}

/// As the radar would have reported it, with this factor in its stamps and its sign in the Doppler.
Track stretched(const Track& track, double factor) {
  Track other{.velocities = track.velocities, .targets = track.targets};
  const float sign = factor < 0 ? -1 : 1;
  for (EgoVelocity& one : other.velocities) {
    one = {one.time * std::abs(factor), sign * one.vx, sign * one.vy, sign * one.vz};
  }
  for (Scan& scan : other.targets) {
    scan.time *= std::abs(factor);
    for (float& doppler : scan.doppler) doppler *= sign;
  }
  return other;
}

}  // namespace

std::optional<double> travel_factor(const Track& track, const std::vector<TestPair>& tests) {
  double factor = coarse_factor(tests);
  if (!clearly_better(alignments(tests, factor), alignments(tests, -factor))) return std::nullopt;
  for (int round = 0; round < 2; ++round) {
    const Normal evidence = range_rate_evidence(stretched(track, factor));
    // An estimate that is less precise than the coarse search cannot show a rate to be wrong.
    constexpr double kLeastInformation = 1 / (0.02 * 0.02);
    if (evidence.information(1, 1) < kLeastInformation) return std::nullopt;
    factor /= 1 + evidence.vector[1] / evidence.information(1, 1);
  }
  return factor;
}

}  // namespace radarcal
