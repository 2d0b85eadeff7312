#include <cmath>

#include "read/input/file_bytes.hpp"
#include "read/input/transform_tree.hpp"
#include "read/mounts/mounts.hpp"

namespace radarcal::io {
namespace {

/// As Mount::frame has it.
std::string frame_name_of(const Calibration& calibration) {
  if (calibration.frame == Frame::reference) return calibration.reference;
  if (calibration.frame == Frame::vehicle || names_the_vehicle(calibration.frame_id)) return {};
  return calibration.frame_id.empty() ? unnamed_sensor_frame(calibration.frame)
                                      : plain_frame_name(calibration.frame_id);
}

}  // namespace

bool is_json(const std::string& path) {
  const std::string start = file_start(path, 256);
  const std::size_t first = start.find_first_not_of("\xEF\xBB\xBF \t\r\n");
  return first != std::string::npos && start[first] == '{';
}

void read_result_mounts(const Request& request, Sink& sink) {
  if (request.content != Content::mounts) {
    throw NothingToRead(request.path +
                        ": it is JSON; pass a result with --nominal, and scans by their folder");
  }
  const Calibration calibration = read_result(request.path).calibration;
  const auto value = [](const Quantity& quantity) {
    return quantity ? quantity->value : std::nan("");
  };
  for (const RadarCalibration& radar : calibration.radars) {
    Vector3 angles(value(radar.roll), value(radar.pitch), value(radar.yaw));
    if (radar.rotation && angles.hasNaN()) {
      angles = rpy_of(Eigen::Quaterniond(radar.rotation->quaternion_xyzw.data())
                          .normalized()
                          .toRotationMatrix());
    }
    sink.add(Mount{radar.name, value(radar.x), value(radar.y), angles.z(), value(radar.z),
                   angles.x(), angles.y(), false, frame_name_of(calibration)});
  }
}

}  // namespace radarcal::io
