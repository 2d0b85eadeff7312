#include "cues/conventions.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cues/frame_rate.hpp"
#include "cues/test_pairs.hpp"
#include "support/plane.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// How the whole scans that were kept relate to their velocities.
struct DopplerCensus {
  double detections = 0;
  double zero = 0;
  double negative = 0;
  double positive = 0;
  double largest = 0;
  double moving = 0;   // detections in scans that have a velocity above walking pace
  double folded = 0;   // of those: they would be stationary with the other sign
  double wrapped = 0;  // of those: they would be stationary a whole Doppler range away
};

DopplerCensus take_census(const Track& track, const Series& velocity, double origin) {
  DopplerCensus census;
  for (const Scan& scan : track.samples) {
    for (const float doppler : scan.doppler) {
      ++census.detections;
      ++(doppler == 0 ? census.zero : doppler < 0 ? census.negative : census.positive);
      census.largest = std::max<double>(census.largest, std::abs(doppler));
    }
  }
  const double gate = std::max(track.statistics.inlier_threshold, 0.01 * census.largest);
  for (const Scan& scan : track.samples) {
    const std::optional<Reading> own = velocity.read(scan.time - origin);
    if (!own || own->xy().norm() < 4 * gate) continue;
    for (std::size_t i = 0; i < scan.x.size(); ++i) {
      const Vector2 position(scan.x[i], scan.y[i]);
      const double height = scan.z.empty() ? 0 : scan.z[i];
      const double expected =
          -position.dot(own->xy()) / std::sqrt(position.squaredNorm() + height * height);
      const double miss = std::abs(scan.doppler[i] - expected);
      ++census.moving;
      if (miss < 3 * gate) continue;
      if (std::abs(scan.doppler[i] + expected) < gate) ++census.folded;
      if (std::abs(miss - 2 * census.largest) < 2 * gate) ++census.wrapped;
    }
  }
  return census;
}

// Stationary detections that fill the Doppler range to both of its ends have gone round it.
bool crowds_both_ends(const Track& track, double largest) {
  double near_lowest = 0;
  double near_highest = 0;
  double count = 0;
  for (const Scan& scan : track.samples) {
    for (const float doppler : scan.doppler) {
      ++count;
      if (doppler < -0.9 * largest) ++near_lowest;
      if (doppler > 0.9 * largest) ++near_highest;
    }
  }
  return std::min(near_lowest, near_highest) > 0.02 * count;
}

std::optional<ScanIssue> check_census(const Track& track, const DopplerCensus& census) {
  if (census.detections > 0 && census.zero == census.detections) {
    return ScanIssue{ScanCode::doppler_zero};
  }
  const bool one_sign = census.negative == 0 || census.positive == 0;
  if (one_sign && census.folded > 0.03 * census.moving)
    return ScanIssue{ScanCode::doppler_unsigned};
  const bool mostly_unsolved = 2 * track.statistics.solved_scans < track.statistics.scans;
  if (mostly_unsolved && track.statistics.doppler_limit > 0) {
    return ScanIssue{ScanCode::doppler_wrapped, 0, track.statistics.doppler_limit};
  }
  if (census.wrapped > 0.02 * census.moving + 10 ||
      (mostly_unsolved && census.detections > 500 && crowds_both_ends(track, census.largest))) {
    return ScanIssue{ScanCode::doppler_wrapped, 0, census.largest};
  }
  return std::nullopt;
}

// Doppler says that the radar stands still throughout. Do its detections stay where they are?
bool targets_move_without_doppler(const Track& track, const Series& velocity, double origin) {
  const auto moving = std::ranges::count_if(
      velocity.samples(), [](const Sample& sample) { return sample.xy().norm() > 0.25; });
  if (static_cast<std::size_t>(moving) * 5 > velocity.samples().size()) return false;
  const std::vector<TestPair> tests = choose_test_pairs(track, velocity, origin, false);
  if (tests.size() < kTestPairs / 2) return false;
  const std::vector<double> still = alignments(tests, 0);
  const std::vector<double> chance = alignments(tests, 0, {-2, 2});
  std::size_t in_place = 0;
  for (std::size_t i = 0; i < tests.size(); ++i) in_place += still[i] > 2 * chance[i] ? 1 : 0;
  return 2 * in_place < tests.size();
}

// Where the stamps were made from frame numbers, a wrong rate is the likeliest fault. It can line
// up evenly spaced posts under any unit or sign, so the test rests on the measured changes of
// range.
ConventionCheck check_rate(const Track& track, const std::vector<TestPair>& tests) {
  constexpr double kLargestDopplerScale = 0.04;  // twice its prior
  constexpr double kSameFactor = 0.01;
  const std::optional<double> factor = travel_factor(track, tests);
  if (!factor) return {};
  if (std::abs(std::abs(*factor) - 1) < kLargestDopplerScale) {
    if (*factor < 0) return {ScanIssue{ScanCode::doppler_sign}};
    return {.sign_confirmed = true};
  }
  for (const double unit : {kKilometrePerHour, kMilePerHour}) {
    if (track.options.unit_stated || std::abs(std::abs(*factor) / unit - 1) > kSameFactor) continue;
    return {ScanIssue{ScanCode::doppler_unit, 0, std::copysign(unit, *factor)}};
  }
  return {ScanIssue{ScanCode::wrong_rate, 0, track.options.rate.value_or(0) / *factor}};
}

ConventionCheck check_sign_and_unit(const std::vector<TestPair>& tests, bool unit_stated,
                                    bool never_negative) {
  const std::vector<double> as_given = alignments(tests, 1);
  ConventionCheck check;
  double winner = 1;
  double best = 0;
  for (const double unit : {1.0, kKilometrePerHour, kMilePerHour}) {
    const std::vector<double> forward = unit == 1 ? as_given : alignments(tests, unit);
    const std::vector<double> backward = alignments(tests, -unit);
    if (unit == 1) check.sign_confirmed = clearly_better(forward, backward);
    // Over a shorter path more detections line up by chance, but that holds for either sign.
    const bool flipped = clearly_better(backward, forward);
    const std::vector<double>& counts = flipped ? backward : forward;
    const double total = std::reduce(counts.begin(), counts.end());
    if ((flipped || clearly_better(forward, backward)) && clearly_better(counts, as_given) &&
        total > best) {
      winner = flipped ? -unit : unit;
      best = total;
    }
    if (unit_stated) break;
  }
  if (winner == 1) return check;
  // On a motorway two scans of a pair share few landmarks, and a shorter path lines up a rail's
  // posts. So consecutive scans must not contradict the winner.
  const std::vector<TestPair> brief = shortened(tests);
  if (clearly_better(alignments(brief, 1), alignments(brief, winner))) return check;
  if (winner != -1) return {ScanIssue{ScanCode::doppler_unit, 0, winner}};
  return {ScanIssue{never_negative ? ScanCode::doppler_unsigned : ScanCode::doppler_sign}};
}

}  // namespace

ConventionCheck check_doppler(const Track& track, const Series& velocity, double origin) {
  if (track.samples.empty() && track.targets.empty()) return {};
  const DopplerCensus census = take_census(track, velocity, origin);
  if (std::optional<ScanIssue> fault = check_census(track, census)) return {fault};
  if (targets_move_without_doppler(track, velocity, origin)) {
    return {ScanIssue{ScanCode::doppler_compensated}};
  }

  const auto judge = [&](std::size_t most) {
    const std::vector<TestPair> tests = choose_test_pairs(track, velocity, origin, true, most);
    if (track.options.rate) return check_rate(track, tests);
    return check_sign_and_unit(tests, track.options.unit_stated, census.negative == 0);
  };
  ConventionCheck check = judge(kTestPairs);
  if (!check.sign_confirmed && !check.fault) check = judge(4 * kTestPairs);
  return check;
}

std::optional<Estimate> travel_elevation(const Track& track) {
  if (std::ranges::all_of(track.velocities, [](const auto& one) { return one.vz == 0; }))
    return std::nullopt;
  std::vector<double> speeds;
  speeds.reserve(track.velocities.size());
  for (const EgoVelocity& one : track.velocities) speeds.push_back(std::hypot(one.vx, one.vy));
  const double brisk = std::max(0.2, 0.3 * quantile(speeds, 0.9));
  UsualLine usual;
  for (std::size_t i = 0; i < speeds.size(); ++i) {
    if (speeds[i] < brisk) continue;
    usual.add({track.velocities[i].vx, track.velocities[i].vy});
  }
  // Reversing along a tilted line goes down where driving forward goes up.
  const Vector2 forward = usual.forward();
  std::vector<double> angles;
  for (std::size_t i = 0; i < speeds.size(); ++i) {
    const EgoVelocity& one = track.velocities[i];
    const double along = forward.dot(Vector2(one.vx, one.vy));
    if (std::abs(along) >= std::max(brisk, 0.7 * speeds[i])) {
      angles.push_back(std::atan(one.vz / along));
    }
  }
  constexpr std::size_t kEnough = 10;
  if (angles.size() < kEnough) return std::nullopt;
  const double value = median(angles);

  // Neighbouring scans err alike, so only one in five counts.
  const double half_width =
      2.5 * robust_scatter(angles) / std::sqrt(static_cast<double>(angles.size()) / 5);
  return Estimate{value, value - half_width, value + half_width};
}

std::vector<int> handedness(const std::vector<std::vector<double>>& agreement) {
  const std::size_t count = agreement.size();
  const auto mutual = [&](std::size_t a, std::size_t b) {
    return (agreement[a][b] + agreement[b][a]) / 2;
  };
  std::vector<int> side(count, 0);
  // Grow the two sides from the clearest pair, always by the clearest radar that is left.
  for (std::size_t placed = 0; placed < count; ++placed) {
    double strongest = 0;
    std::size_t chosen = 0;
    for (std::size_t a = 0; a < count; ++a) {
      if (side[a] != 0) continue;
      for (std::size_t b = 0; b < count; ++b) {
        const double evidence = placed == 0 ? std::abs(mutual(a, b)) : side[b] * mutual(a, b);
        if (std::abs(evidence) <= std::abs(strongest)) continue;
        strongest = evidence;
        chosen = a;
      }
    }
    if (std::abs(strongest) < kClearLead) break;
    side[chosen] = strongest > 0 ? 1 : -1;
  }
  if (std::reduce(side.begin(), side.end()) < 0) {
    for (int& one : side) one = -one;
  }
  return side;
}

bool same_recording(const Track& a, const Track& b) {
  const auto alike = [](const Scan& one, const Scan& other) {
    return one.x == other.x && one.doppler == other.doppler;
  };
  if (!a.samples.empty() && !b.samples.empty()) {
    return a.statistics.detections > 0 && std::ranges::equal(a.samples, b.samples, alike);
  }
  const auto moves = [](const EgoVelocity& one) { return one.vx != 0 || one.vy != 0; };
  return std::ranges::any_of(a.velocities, moves) &&
         std::ranges::equal(a.velocities, b.velocities, [](const auto& one, const auto& other) {
           return one.vx == other.vx && one.vy == other.vy;
         });
}

}  // namespace radarcal
