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

/// A match rests on at most so many moments, since it is only a start.
inline constexpr std::size_t kMostClockMoments = 160;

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

/// An edge of the graph of clocks: `match.offset` takes the times of `to` to those of `from`.
struct ClockEdge {
  Sensor from;
  Sensor to;
  ClockMatch match;
};

struct AlignedClocks {
  Clocks clocks;
  std::vector<double> sharing;  ///< per radar: how much it shares with the others
};

/// The maximum spanning tree over the radars' matches with one another and the further `edges`. One
/// radar defines the drive's time, and the other clocks are to be estimated. Radars' offsets that
/// are `given` stay as they are.
AlignedClocks align_clocks(const DriveSignals& signals,
                           const std::vector<std::optional<double>>& given,
                           std::vector<ClockEdge> edges = {});

/// Joins a sensor that has only a yaw rate to the clocks that the signals carry.
Clock align_yaw_rate_clock(const DriveSignals& signals, Sensor sensor);

}  // namespace radarcal
