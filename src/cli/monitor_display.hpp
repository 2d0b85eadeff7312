// Where the monitor's states go: a few lines that update in place, or JSON lines.
#pragma once

#include <cstddef>
#include <string>

#include "cli/command.hpp"
#include "workflow/monitor_session.hpp"

namespace radarcal::cli {

class MonitorDisplay {
 public:
  explicit MonitorDisplay(const Console& console);

  void show(const workflow::MonitorSession::Update& update);
  /// On standard error. On a terminal, it stays above the lines that update.
  void warn(const std::string& message);

 private:
  std::string erasure() const;

  Console console_;
  bool is_terminal_;
  std::string shown_;
};

}  // namespace radarcal::cli
