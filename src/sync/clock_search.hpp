// Clock offsets found with no guess and no knowledge of the mounts.
//
// Whatever the mounts, the signals of one rigid body obey a linear relation, so the right offset
// is the one at which one signal predicts the other best.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "support/series.hpp"
#include "sync/signals.hpp"

namespace radarcal {

struct ClockMatch {
  double offset = 0;  ///< s to add to the second signal's times; the guess unless `clear`
  bool clear = false;
  double information = 0;  ///< nats that the signals share over their overlap
};

/// Searches `reach` seconds to either side of `guess`. `known` are one or two series on one clock
/// after adding `known_offsets`.
ClockMatch match_clocks(const std::vector<const Series*>& known,
                        const std::vector<double>& known_offsets, const Series& other, double guess,
                        double reach);

/// Sets the radars' offsets and frees all but one of them, which defines the drive's clock. Those
/// that are `given` stay as they are. Returns how much each radar shares with the others.
std::vector<double> align_radar_clocks(DriveSignals& signals,
                                       const std::vector<std::optional<double>>& given);

/// Sets and frees the clock of the gyro and the wheel speed.
void align_aiding_clock(DriveSignals& signals);

}  // namespace radarcal
