// The platform's motion, fused from all radars once their mounts are known.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "assess/quantities.hpp"
#include "solve/solution.hpp"

namespace radarcal {

/// As much of a solution as fusing needs.
struct Rig {
  Viewpoint viewpoint;
  Parameters parameters;
  std::vector<std::string> names;
  std::vector<bool> placed;
  Clocks clocks;  ///< of the first drive
};

/// At the reference's scans, in the viewpoint's frame.
std::vector<Motion> fuse_motion(const Signals& drives, const Rig& rig, const Solution& solution);

/// At one time on the drive's clock, trusting the signals' covariances.
std::optional<Motion> motion_at(const DriveSignals& signals, const Rig& rig, double time);

}  // namespace radarcal
