// What a result says about each driver's frame.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "radarcal/io/write.hpp"
#include "read/input/transform_tree.hpp"

namespace radarcal::io {

struct Placement {
  std::string name;
  std::string frame;          ///< as chosen, else the driver's frame id, else the name
  bool frame_chosen = false;  ///< in ExportOptions::frames
  bool is_origin = false;     ///< the reference, in a result in its frame
  std::optional<double> x;    ///< m, of the levelled radar in the result's frame
  std::optional<double> y;    ///< m
  std::optional<double> yaw;  ///< rad, of the boresight
  double z = 0;               ///< m, nominal
  bool has_nominal = false;
  Transform level_from_driver;       ///< the radar's nominal tilt, and its driver's axes
  Vector3 boresight{1, 0, 0};        ///< in the driver's axes
  std::vector<std::string> remarks;  ///< on those axes, for people

  /// Which of "x", "y" and "yaw" the result leaves open.
  std::vector<std::string> undetermined() const;
  /// Whether the drive told anything about this radar.
  bool has_estimate() const { return !is_origin && (x || y || yaw); }
};

/// Throws InputError if the result determines nothing, or the options name an unknown radar.
std::vector<Placement> placements_of(const Result& result, const ExportOptions& options);

/// Throws an InputError that lists what is undetermined, and how to get it.
[[noreturn]] void refuse_undetermined(const Calibration& calibration,
                                      const std::vector<Placement>& placements);

}  // namespace radarcal::io
