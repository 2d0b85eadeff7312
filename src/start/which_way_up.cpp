#include "start/which_way_up.hpp"

#include <algorithm>
#include <cmath>

#include "recording/columns.hpp"
#include "support/angles.hpp"
#include "support/rotation_vector.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr double kBetweenScans = 0.3;        // s
constexpr double kLeastTurn = radians(1.5);  // between the scans: more than an azimuth's noise
constexpr std::size_t kMostPairs = 80;

struct ScanPair {
  const Scan* first;
  const Scan* second;
  Vector3 turn;   // in the aid's frame
  Vector3 shift;  // in the radar's
};

// Softly counted: the first scan's detections that are found again in the second.
double found_again(const ScanPair& pair, const Matrix3& rotation) {
  constexpr double kRangeNoise = 0.2;  // m
  constexpr double kAngleNoise = radians(1);
  const Matrix3 half = rotation_from_vector(-rotation.transpose() * pair.turn / 2);
  double count = 0;
  for (std::size_t i = 0; i < pair.first->x.size(); ++i) {
    const Vector3 expected = half * (half * position_of(*pair.first, i) - pair.shift);
    double nearest = HUGE_VAL;
    for (std::size_t k = 0; k < pair.second->x.size(); ++k) {
      nearest = std::min(nearest, square(pair.second->x[k] - expected.x()) +
                                      square(pair.second->y[k] - expected.y()));
    }
    count += std::exp(-nearest /
                      (2 * (square(kRangeNoise) + square(kAngleNoise) * expected.squaredNorm())));
  }
  return count;
}

// A sign test, in standard deviations: positive for the best placement, negative for the other.
double vote(const AidMatch& match, const AidMotion& aid, const DriveSignals& signals,
            std::size_t radar) {
  const Track& track = *signals.tracks[radar];
  std::vector<ScanPair> pairs;
  for (auto first = track.targets.begin(), second = first; first != track.targets.end(); ++first) {
    while (second != track.targets.end() && second->time < first->time + kBetweenScans) ++second;
    if (second == track.targets.end()) break;
    const double seconds = second->time - first->time;
    const double middle =
        signals.clocks.of_radar(radar).time_of(first->time - signals.origin) + seconds / 2;
    const std::optional<Reading> turning = aid.turning.read(middle - match.offset, seconds);
    const std::optional<Reading> moving = signals.velocities[radar].read(middle, seconds);
    if (seconds > 2 * kBetweenScans || !turning || !moving ||
        turning->value.norm() * seconds < kLeastTurn)
      continue;
    pairs.push_back({&*first, &*second, turning->value * seconds, moving->value * seconds});
  }
  double lead = 0;
  double count = 1;
  for (std::size_t i = 0; i < pairs.size(); i += pairs.size() / kMostPairs + 1, ++count) {
    lead += std::clamp(found_again(pairs[i], match.best.rotation) -
                           found_again(pairs[i], match.rolled_over.rotation),
                       -1.0, 1.0);
  }
  return lead / std::sqrt(count);
}

}  // namespace

WayUp which_way_up(const AidMatch& match, const AidMotion& aid, const DriveSignals& signals,
                   std::size_t radar) {
  // Tyre slip that the odometry lacks, or a tracker's lag, makes the false one fit a little better.
  constexpr double kClearlyWorse = 10;
  constexpr double kClearVote = 3;
  const AidPlacement& best = match.best;
  const AidPlacement& other = match.rolled_over;
  const bool same = rotation_vector_of(best.rotation.transpose() * other.rotation).norm() < kPi / 4;
  if (same || other.miss > kClearlyWorse * best.miss) return {best};
  const double lead = vote(match, aid, signals, radar);
  if (std::abs(lead) > kClearVote) return {lead > 0 ? best : other, WayUpEvidence::targets};
  return {best, WayUpEvidence::assumed};
}

}  // namespace radarcal
