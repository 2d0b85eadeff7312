// What the Python package asks of C++. Options come as the command line's flags and are read by the
// command line's own functions, so both have the same options, defaults and messages.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "cli/monitor_session.hpp"
#include "python/tables.hpp"
#include "radarcal/io/read.hpp"

namespace radarcal::python {

/// Each flag with its value. An input has no flag.
using Flags = std::vector<std::pair<std::string, std::string>>;

/// By radar, in the order given.
using Tables = std::vector<std::pair<std::string, Table>>;

struct Loaded {
  Recording recording;
  io::ReadOptions options;
};

struct Scans {
  Tables radars;
  std::vector<Finding> findings;
};

struct Outcome {
  std::string json;
  std::string summary;
  std::string report;  ///< empty without --report
  Table motion;
};

struct Simulation {
  Tables radars;
  std::vector<Mount> mounts;
  Table yaw_rate;
  Table poses;
};

/// With --calibration, it reads as that calibration's inputs were read. The folder `scratch`, which
/// holds the caller's tables, is left out of the names that the recording keeps.
Loaded read_recording(const Flags& flags, const std::string& scratch);
Tables velocities(const Loaded& loaded);
Scans read_scans(const Flags& flags);
std::string inspect(const Flags& flags);

Outcome calibrate(const Loaded& loaded, const Flags& flags);
Outcome check(const Loaded& loaded, const Flags& flags);
Outcome read_result(const std::string& path);

Simulation simulate(const Flags& flags);

std::unique_ptr<cli::MonitorSession> open_monitor(const Flags& flags);

}  // namespace radarcal::python
