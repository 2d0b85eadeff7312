// A result beside the rough mounts that the user gave. Any of their numbers may be NaN.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "radarcal/calibration.hpp"

namespace radarcal {

/// Per radar; empty where none was given.
using NominalMounts = std::vector<std::optional<Mount>>;

/// `mount` seen from above, in the frame of `origin`.
Mount relative_mount(const Mount& origin, const Mount& mount);

/// A radar's nominal mount in the calibration's frame.
std::optional<Mount> nominal_in_frame(const Calibration& calibration,
                                      const RadarCalibration& radar);

/// How far a radar is from its nominal mount, in those numbers in which that is far.
struct Departure {
  std::optional<double> yaw;  ///< rad
  std::optional<double> x;    ///< m
  std::optional<double> y;

  explicit operator bool() const { return yaw || x || y; }
};
Departure departure_from_nominal(const Calibration& calibration, std::size_t radar);

}  // namespace radarcal
