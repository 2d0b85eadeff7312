// Pairs of scans on which to test a hypothesis of how a radar really moved, against what its
// Doppler says.
#pragma once

#include <cstddef>
#include <vector>

#include "cues/turn_path.hpp"
#include "radarcal/recording.hpp"

namespace radarcal {

inline constexpr std::size_t kTrialPairs = 48;
inline constexpr double kClearLead = 3.5;  ///< standard deviations

struct Trial {
  ScanPair pair;
  Vector2 displacement;  ///< m, by the Doppler
};

/// At most `most`, spread over the part of the drive in which the radar moves, or stands.
std::vector<Trial> choose_trials(const Track& track, const Series& velocity, double origin,
                                 bool moving, std::size_t most = kTrialPairs);

/// The same trials, each ended at about the next scan.
std::vector<Trial> shortened(std::vector<Trial> trials);

/// Per trial, how many detections line up at the best angle, if the radar moved by `factor` times
/// the displacement, plus `shift`.
std::vector<double> alignments(const std::vector<Trial>& trials, double factor,
                               const Vector2& shift = Vector2::Zero());

bool clearly_better(const std::vector<double>& a, const std::vector<double>& b);

}  // namespace radarcal
