// A first, coarse yaw rate: the Viterbi path through the angles that pairs of detections vote for.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "radarcal/types.hpp"
#include "support/clock.hpp"
#include "support/series.hpp"

namespace radarcal {

/// One radar in one drive.
struct RadarView {
  const std::vector<Scan>* targets = nullptr;
  const Series* velocity = nullptr;  ///< on the radar's own clock, less `origin`
  double origin = 0;                 ///< s: the stamp that the drive's time counts from
  Clock clock = {};
};

/// Time is cut into frames of this many seconds; frame f starts at f times that.
inline constexpr double kTurnFrame = 0.25;

inline double middle_of_frame(std::int64_t frame) {
  return (static_cast<double>(frame) + 0.5) * kTurnFrame;
}

struct CoarseTurns {
  std::vector<std::int64_t> frames;  ///< those with detections, ascending
  std::vector<double> yaw_rate;      ///< rad/s, per frame
  std::vector<Series> by_radar;      ///< rad/s, from each one's own detections alone
  /// [a][b]: how far radar a's detections prefer the turns that radar b sees to their mirror image,
  /// in standard deviations. Strongly negative when just one of the two is mirrored.
  std::vector<std::vector<double>> agreement;
};

CoarseTurns find_coarse_turns(const std::vector<RadarView>& views, int threads);

/// Two scans of one radar, about kAlignmentSpan apart.
struct ScanPair {
  const Scan* earlier = nullptr;
  const Scan* later = nullptr;
  double from = 0;  ///< s on the radar's clock, less the origin
  double to = 0;
  std::int64_t frame = 0;  ///< where their middle falls
};

/// In time order.
std::vector<ScanPair> scan_pairs(const RadarView& view);

}  // namespace radarcal
