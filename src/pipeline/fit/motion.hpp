// The platform's motion, fused from all sensors once their mounts are known.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "assess/estimate.hpp"
#include "assess/output_frame.hpp"

namespace radarcal {

/// As much of an estimate as fusing needs. By default its frame is the platform's.
struct Rig {
  Parameters parameters;
  std::vector<bool> placed;
  Matrix3 axes = Matrix3::Identity();  ///< from the platform's to the frame's
  Vector3 origin = Vector3::Zero();    ///< on the platform
  /// Of that origin, in the frame's axes, where it is not that of a sensor.
  Matrix2 origin_covariance = Matrix2::Zero();

  // For the monitor.
  std::size_t reference = 0;
  std::vector<std::string> names = {};
  std::vector<Matrix3> levelling = {};
  Clocks clocks = {};
};

Rig rig_of(const RigEstimate& estimate, const OutputFrame& frame);

/// At the scans of the radar `scans_of`, on each drive's time.
std::vector<Motion> fuse_motion(const Signals& drives, const Rig& rig, const Solution& solution,
                                std::size_t scans_of, bool near_targets = false);

/// At one time on the drive's clock, trusting the signals' covariances.
std::optional<Motion> motion_at(const DriveSignals& signals, const Rig& rig, double time);

}  // namespace radarcal
