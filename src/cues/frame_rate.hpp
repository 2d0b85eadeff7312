// Stamps that were made from frame numbers are only as right as the rate that the user gave.
#pragma once

#include <optional>
#include <vector>

#include "cues/test_pairs.hpp"

namespace radarcal {

/// How many times as far the detections move between scans as the Doppler and the stamps say;
/// negative where they move the other way. Empty where they do not show it.
std::optional<double> travel_factor(const Track& track, const std::vector<TestPair>& tests);

}  // namespace radarcal
