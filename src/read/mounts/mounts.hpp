// Nominal mounts from what radarcal wrote, and from Autoware's calibration files.
#pragma once

#include <string>
#include <vector>

#include "read/source.hpp"

namespace radarcal::io {

/// What the frame of the poses, the IMU or the lidar is called where no frame id or option names
/// it.
inline std::string unnamed_sensor_frame(Frame frame) {
  return frame == Frame::imu ? "imu_link" : frame == Frame::lidar ? "lidar" : "poses";
}

bool is_json(const std::string& path);
/// From a result.json, in the frame of that result.
void read_result_mounts(const Request& request, Sink& sink);

bool is_yaml(const std::string& path);
/// An Autoware file is composed through a sensors_calibration.yaml that lies beside it.
void read_yaml_mounts(const Request& request, Sink& sink);

struct YamlText {
  std::string where;
  std::string text;
};

/// From our export, or from an Autoware file. Any files after the first place its roots. Throws
/// InputError.
std::vector<Mount> mounts_in_yaml(const std::vector<YamlText>& files);

/// The file beside `path` in which Autoware places its sensor kit; empty if there is none.
std::string sensors_calibration_beside(const std::string& path);

}  // namespace radarcal::io
