// What users say about the frames of their own mounts.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "radarcal/calibration.hpp"
#include "radarcal/recording.hpp"

namespace radarcal::workflow {

struct FrameOptions {
  std::optional<Frame> frame;  ///< in which `check` and `compare` take mounts
  /// By radar; "vehicle", "poses", "imu" and "lidar" give the links of those.
  std::map<std::string, std::string> links;
  std::optional<double> axle_at;  ///< m: the x of the axle that does not steer

  /// Empty if none is given.
  std::string link(const std::string& name) const;
};

/// In the frame of the vehicle's link, and with each radar's link also under the radar's name.
std::vector<Mount> with_links(const std::vector<Mount>& mounts, const FrameOptions& options);

/// With the link of each radar's frame id also under its name, by which alone a monitor knows it.
std::vector<Mount> by_radar_names(const std::vector<Mount>& mounts, const Recording& recording);

/// Those in the vehicle's frame then count from the axle, as the core does.
std::vector<Mount> from_axle(std::vector<Mount> mounts, const FrameOptions& options);

/// Names the sensor as the options do, and adds what the user's `nominal` mounts show about frames.
Calibration with_frames_explained(Calibration calibration, const std::vector<Mount>& nominal,
                                  const FrameOptions& options);

}  // namespace radarcal::workflow
