// Notices a radar that falls silent or goes blind while the other sensors go on.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "explain/monitor.hpp"

namespace radarcal {

/// How long ago each source last ticked, counting only time in which some source does. Clocks may
/// differ and sources may come in bursts, so it counts both by arrival and by stamp, and takes the
/// smaller.
class SharedStopwatch {
 public:
  /// Unless it `runs`, this marks the source without counting against the others.
  void tick(const std::string& source, double time, bool runs = true);
  /// s; for a source that never has, since the first of any.
  double since(const std::string& source) const;

 private:
  struct Tick {
    double time = 0;
    double elapsed = 0;
  };
  std::map<std::string, Tick> last_;
  double elapsed_ = 0;
};

class Watchdog {
 public:
  /// The other sensors share the empty name.
  void hear(const std::string& source, double time) { heard_.tick(source, time); }
  void see(const std::string& radar, const EgoVelocity& velocity);

  std::vector<LostRadar> lost(const std::vector<std::string>& radars) const;

 private:
  SharedStopwatch heard_;
  SharedStopwatch moving_;
};

}  // namespace radarcal
