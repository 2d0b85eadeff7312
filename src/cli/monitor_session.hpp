// A Monitor as the flags of `radarcal monitor` set it up, for the command and the Python package.
#pragma once

#include <mutex>
#include <string>

#include "cli/arguments.hpp"
#include "radarcal/io/read.hpp"
#include "radarcal/monitor.hpp"

namespace radarcal::cli {

class MonitorSession {
 public:
  struct Update {
    MonitorState state;
    std::string line;  ///< the state and the newest motion, as JSON
  };

  explicit MonitorSession(const Arguments& arguments);

  const io::ReadOptions& reading() const { return given_.read_options; }
  Monitor& monitor() { return monitor_; }
  /// Whether there is a stored calibration, and it lacks this radar.
  bool is_unwatched(const std::string& radar) const;
  Update solve();

 private:
  bool has_stored_;
  io::Result given_;  ///< without --calibration, only the options for reading
  Monitor monitor_;
  std::mutex solving_;
  Calibration basis_;  ///< the newest good calibration, on which the motion rests
};

}  // namespace radarcal::cli
