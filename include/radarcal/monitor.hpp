// Calibration on the running vehicle, one scan at a time.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "radarcal/calibrate.hpp"
#include "radarcal/check.hpp"

namespace radarcal {

struct MonitorOptions {
  std::map<std::string, RadarOptions> radars;  ///< by name
  RadarOptions defaults;                       ///< for a radar that is not listed
  CalibrateOptions calibrate;                  ///< `threads` is ignored: the monitor starts none
  /// The calibration to watch. When empty, the monitor adopts its own once that is good enough.
  std::optional<Calibration> stored;
  Tolerance tolerance;
  double history = 180;  ///< s of driving that are kept; it bounds memory and the time of a solve
  bool refine = false;   ///< stands in for `calibrate.refine`, which takes several times as long
};

struct MonitorState {
  double time = 0;             ///< s: the newest stamp behind this state
  bool enough_driven = false;  ///< the history determines the calibration
  Calibration calibration;     ///< from the history, without its motion
  /// The radars that have moved against the watched calibration.
  std::vector<RadarCheck> alarms;
};

/// Starts no thread. Its members may be called from different threads: `add` and `motion` are
/// quick, and do not wait for a `solve` that is running.
class Monitor {
 public:
  explicit Monitor(const MonitorOptions& options = {});
  Monitor(Monitor&&) noexcept;
  Monitor& operator=(Monitor&&) noexcept;
  ~Monitor();

  /// Scans may come from any radar, and slightly out of order.
  void add(const std::string& radar, const Scan& scan);
  void add(const std::string& radar, const EgoVelocity& velocity);

  /// The newest fused motion. Empty until there is a calibration, stored or solved.
  std::optional<Motion> motion() const;

  /// Runs the batch solver on the history. Call it every few seconds.
  MonitorState solve();

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace radarcal
