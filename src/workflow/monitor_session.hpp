// A Monitor that takes its radars' options from those for reading, and words its state as JSON.
#pragma once

#include <mutex>
#include <optional>
#include <string>

#include "radarcal/io/read.hpp"
#include "radarcal/monitor.hpp"

namespace radarcal::workflow {

class MonitorSession {
 public:
  struct Update {
    MonitorState state;
    std::string line;  ///< the state and the newest motion, as JSON
  };

  MonitorSession(const MonitorOptions& options, const io::ReadOptions& reading);

  Monitor& monitor() { return monitor_; }
  /// Whether there is a stored calibration, and it lacks this radar.
  bool is_unwatched(const std::string& radar) const;
  Update solve();

 private:
  std::optional<Calibration> stored_;
  Monitor monitor_;
  std::mutex solving_;
  Calibration basis_;  ///< the newest good calibration, on which the motion rests
};

}  // namespace radarcal::workflow
