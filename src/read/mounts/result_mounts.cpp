#include <cmath>

#include "read/input/file_bytes.hpp"
#include "read/mounts/mounts.hpp"

namespace radarcal::io {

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
    sink.add(Mount{radar.name, value(radar.x), value(radar.y), value(radar.yaw), value(radar.z),
                   value(radar.roll), value(radar.pitch)});
  }
}

}  // namespace radarcal::io
