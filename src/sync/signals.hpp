// A drive's measurements as series on clocks that start near zero.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "radarcal/recording.hpp"
#include "support/series.hpp"

namespace radarcal {

/// Each signal has a clock: the radars' first, by their index, then these two.
struct Clocks {
  explicit Clocks(std::size_t radars = 0) : offsets(radars + 2, 0), fixed(radars + 2, true) {}

  std::size_t own_yaw_rate() const { return offsets.size() - 2; }
  std::size_t aiding() const { return offsets.size() - 1; }

  std::vector<double> offsets;  ///< s to add to a signal's times to get the drive's
  std::vector<bool> fixed;      ///< not to be estimated
};

struct DriveSignals {
  double origin = 0;                 ///< s: the stamp that times count from
  std::vector<const Track*> tracks;  ///< per radar of the rig; null where the drive lacks it
  std::vector<Series> velocities;    ///< likewise; empty for a radar that is left out
  bool lag_removed = false;          ///< from the velocities; see range_bias.hpp
  Series own_yaw_rate;
  Series gyro;  ///< or the yaw rate of the poses
  bool from_poses = false;
  Series wheel_speed;
  Clocks clocks;
};

/// `names` are the rig's radars. With `as_given`, no sample is removed and no covariance rescaled.
DriveSignals make_signals(const Drive& drive, const std::vector<std::string>& names, bool as_given);

}  // namespace radarcal
