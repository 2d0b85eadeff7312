// The yaw rate that the radars' detections show, in two steps. The rough one serves to find the
// radars' own errors, which the fine one then leaves out.
#pragma once

#include <cstddef>
#include <vector>

#include "cues/turn_path.hpp"
#include "sync/signals.hpp"

namespace radarcal {

struct RoughTurns {
  std::vector<std::size_t> radars;  ///< those with detections
  std::vector<int>
      side;  ///< per radar of the rig: +1 with most, -1 mirrored, 0 where it does not show
  CoarseTurns coarse = {};
  Series yaw_rate = {};
};

RoughTurns rough_turns(const DriveSignals& drive, int threads);

/// `drive` is the recording's d-th, and has its error model.
Series fine_yaw_rate(const DriveSignals& drive, std::size_t d, const RoughTurns& rough,
                     int threads);

}  // namespace radarcal
