// Results to report on, and ways of picking a page apart.
#pragma once

#include <string>
#include <vector>

#include "radarcal/calibrate.hpp"
#include "radarcal/io/write.hpp"
#include "radarcal/simulate.hpp"

namespace radarcal::testing {

inline SimulateOptions town_drive(double duration = 40) {
  SimulateOptions drive;
  drive.radars = car_rig();
  drive.duration = duration;
  drive.gyro = SimulatedGyro{};
  return drive;
}

/// The true mounts, with every other yaw 0.05 rad off.
inline std::vector<Mount> rough_mounts(const SimulateOptions& drive) {
  std::vector<Mount> mounts;
  for (const SimulatedRadar& radar : drive.radars) {
    mounts.push_back(radar.mount);
    if (mounts.size() % 2 == 0) mounts.back().yaw += 0.05;
  }
  return mounts;
}

inline io::Result diagnosed(const SimulateOptions& drive, const std::vector<Mount>& nominal = {}) {
  CalibrateOptions options;
  options.nominal = nominal;
  options.diagnostics = true;
  return {calibrate(simulate_recording(drive), options), {}};
}

/// Every piece of `text` that stands between `open` and `close`.
inline std::vector<std::string> pieces(const std::string& text, const std::string& open,
                                       const std::string& close) {
  std::vector<std::string> found;
  for (std::size_t at = text.find(open); at != std::string::npos; at = text.find(open, at)) {
    at += open.size();
    found.push_back(text.substr(at, text.find(close, at) - at));
  }
  return found;
}

/// The first of them; empty if there is none.
inline std::string piece(const std::string& text, const std::string& open,
                         const std::string& close) {
  const std::vector<std::string> found = pieces(text, open, close);
  return found.empty() ? "" : found.front();
}

}  // namespace radarcal::testing
