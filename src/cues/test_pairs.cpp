#include "cues/test_pairs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cues/alignment.hpp"
#include "support/statistics.hpp"

namespace radarcal {

std::vector<TestPair> choose_test_pairs(const Track& track, const Series& velocity, double origin,
                                        bool moving, std::size_t most) {
  constexpr double kLeastDisplacement = 0.15;  // m
  const std::vector<ScanPair> pairs = scan_pairs({&track.targets, &velocity, origin});
  std::vector<TestPair> tests;
  const std::size_t stride = pairs.size() / (8 * most) + 1;
  for (std::size_t i = 0; i < pairs.size(); i += stride) {
    const auto displacement = displacement_between(velocity, pairs[i].from, pairs[i].to);
    if (displacement && (displacement->norm() > kLeastDisplacement) == moving) {
      tests.push_back({pairs[i], *displacement});
    }
  }
  return evenly_thinned(tests, most);
}

std::vector<TestPair> shortened(std::vector<TestPair> tests) {
  constexpr double kShortest = 0.04;  // s
  for (auto& [pair, displacement] : tests) {
    const double start = pair.earlier->time;
    const double whole = pair.later->time - start;
    pair.later = std::find_if(pair.earlier, pair.later,
                              [&](const Scan& scan) { return scan.time >= start + kShortest; });
    pair.to = pair.from + pair.later->time - start;
    displacement *= (pair.later->time - start) / whole;
  }
  return tests;
}

std::vector<double> alignments(const std::vector<TestPair>& tests, double factor,
                               const Vector2& shift) {
  TargetMatcher matcher;
  Matches matches;
  std::vector<double> counts;
  for (const TestPair& test : tests) {
    matches.count = 0;
    matcher.match(*test.pair.earlier, *test.pair.later, factor * test.displacement + shift, 0,
                  Votes::kLargestAngle, matches);
    Votes votes;
    votes.add(matches);
    counts.push_back(std::ranges::max(votes.peaks()));
  }
  return counts;
}

// A sign test, or a test of the summed differences: a radar that looks sideways has few informative
// scans, but those are clear. The margin keeps a tiny but steady lead from deciding.
bool clearly_better(const std::vector<double>& a, const std::vector<double>& b) {
  double wins = 0;
  double lead = 0;
  double squares = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    wins += a[i] > b[i] ? 1 : a[i] < b[i] ? -1 : 0;
    lead += a[i] - b[i];
    squares += square(a[i] - b[i]);
  }
  const bool significant = wins > kClearLead * std::sqrt(static_cast<double>(a.size())) ||
                           lead > kClearLead * std::sqrt(squares);
  return significant && lead > 0.15 * std::reduce(b.begin(), b.end());
}

}  // namespace radarcal
