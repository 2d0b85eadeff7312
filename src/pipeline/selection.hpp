// What is left out of a calibration, and why.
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
};

struct Selection {
  std::vector<Omission> omissions;

  bool leaves_out(Sensor sensor, std::size_t drive) const;
  /// Copies of the signals without those that are left out.
  Signals of(Signals drives) const;
  /// To lose a radar for good is a fault. To lose anything else is only a remark.
  Notes notes() const;
  Selection with(const std::vector<Omission>& more) const;
};

}  // namespace radarcal
