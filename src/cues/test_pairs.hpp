// Pairs of scans on which to test a hypothesis of how a radar really moved, against what its
// Doppler says.
#pragma once

#include <cstddef>
#include <vector>

#include "cues/turn_path.hpp"
#include "radarcal/recording.hpp"

namespace radarcal {

inline constexpr std::size_t kTestPairs = 48;
inline constexpr double kClearLead = 3.5;  ///< standard deviations

struct TestPair {
  ScanPair pair;
  Vector2 displacement;  ///< m, by the Doppler
};

/// At most `most`, spread over the part of the drive in which the radar moves, or stands.
std::vector<TestPair> choose_test_pairs(const Track& track, const Series& velocity, double origin,
                                        bool moving, std::size_t most = kTestPairs);

/// The same pairs, each ended at about the next scan.
std::vector<TestPair> shortened(std::vector<TestPair> tests);

/// Per pair, how many detections line up at the best angle, if the radar moved by `factor` times
/// the displacement, plus `shift`.
std::vector<double> alignments(const std::vector<TestPair>& tests, double factor,
                               const Vector2& shift = Vector2::Zero());

bool clearly_better(const std::vector<double>& a, const std::vector<double>& b);

}  // namespace radarcal
