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

/// s. Clocks that are synchronised at all are within the first. TAI is 37 s from UTC, and sensors
/// that count from power-on start within the second.
inline constexpr double kNearReach = 1.5;
inline constexpr double kFarthestClock = 62;

struct ClockMatch {
  double offset = 0;  ///< s to add to the second signal's times; the guess unless `clear`
  bool clear = false;
  double information = 0;  ///< nats that the signals share over their overlap
};

/// A series with the clock that takes it to the drive's time.
struct TimedSeries {
  Series series;
  Clock clock = {};
};

/// Searches kNearReach, kFarthestClock or nothing to either side of `guess`, against one or two
/// `known` series.
ClockMatch match_clocks(const std::vector<TimedSeries>& known, const Series& other, double guess,
                        double reach);

struct RadarClocks {
  Clocks clocks;
  std::vector<double> sharing;  ///< per radar: how much it shares with the others
};

/// One radar defines the drive's time, and the others' clocks are to be estimated. Offsets that are
/// `given` stay as they are.
RadarClocks align_radar_clocks(const DriveSignals& signals,
                               const std::vector<std::optional<double>>& given);

/// The clock of the yaw rate and the wheel speed.
Clock align_odometry_clock(const DriveSignals& signals);

}  // namespace radarcal
