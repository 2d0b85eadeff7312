// What is left out of a calibration and why, and which clocks need more than an offset.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "assess/issue.hpp"
#include "sync/signals.hpp"

namespace radarcal {

struct Omission {
  Sensor sensor;  ///< the platform stands for all of them
  Issue reason;
  std::optional<std::size_t> drive = {};  ///< when empty, in every drive
  bool keeps_yaw_rate = false;            ///< of an aid, which then serves as a gyro
};

/// A radar's clock that does not run evenly.
struct ClockFault {
  std::size_t radar = 0;
  std::size_t drive = 0;
  std::optional<double> stamp;  ///< s after the drive's origin at which it jumps; empty for a drift
  double size = 0;              ///< s by which its offset grows there, or per second
};

struct Selection {
  std::vector<Omission> omissions;
  std::vector<ClockFault> clock_faults = {};  ///< these are modelled, not left out

  std::vector<std::size_t> rolled_over = {};  ///< radars that are the other way up than they seem

  bool leaves_out(Sensor sensor, std::size_t drive) const;
  /// Copies of the signals without those that are left out.
  Signals of(Signals drives) const;
  /// Leaving out a radar in every drive is a fault, and so is leaving out the sensor `needed`.
  /// Anything else is only a remark.
  Notes notes(Sensor needed) const;
  Selection with(const std::vector<Omission>& more) const;
  Selection with(const ClockFault& fault) const;
  /// Empty unless one of these radars has not been rolled over yet.
  std::optional<Selection> with_rolled_over(const std::vector<std::size_t>& radars) const;
};

}  // namespace radarcal
