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
  /// A radar of `stored` that sends nothing raises an alarm. Turn this off if not all of its
  /// entries are radars.
  bool expects_all_stored = true;
};

/// How well one kind of quantity is known, for the radar on which it is least certain.
struct Precision {
  enum class Of { yaw, axis, position, tilt, time_offset };
  Of quantity = Of::yaw;
  std::string radar;
  double half_width = 0;  ///< rad, m or s, at 95%; infinite while nothing bounds it
  double limit = 0;       ///< from CalibrateOptions::limits
};

enum class Manoeuvre { none, drive_off, left_turn, right_turn, both_turns, change_speed, ramp };

struct MonitorState {
  double time = 0;  ///< s: the newest stamp behind this state
  /// The history determines the calibration, or did so before. Only an alarm, a fault or a new
  /// radar takes that back.
  bool enough_driven = false;
  Calibration calibration;  ///< from the newest history that determined it, without its motion
  /// The radars that have `moved` against the watched calibration, and those that are `missing`
  /// because they are silent or blind.
  std::vector<RadarCheck> alarms;
  std::vector<Precision> precision = {};
  Manoeuvre next = Manoeuvre::none;  ///< what to drive; the calibration's advice has it in words
};

/// Starts no thread. Its members may be called from different threads: all but `solve` are
/// quick, and do not wait for a `solve` that is running.
class Monitor {
 public:
  explicit Monitor(const MonitorOptions& options = {});
  Monitor(Monitor&&) noexcept;
  Monitor& operator=(Monitor&&) noexcept;
  ~Monitor();

  /// Scans may come from any radar, and slightly out of order. One whose stamp is more than 5 s
  /// from that radar's last is dropped, unless the one before it was too.
  void add(const std::string& radar, const Scan& scan);
  void add(const std::string& radar, const EgoVelocity& velocity);
  /// The other sensors, as in a Drive. With poses or an IMU, one radar is enough.
  void add(const Pose& pose);
  void add(const ImuSample& sample);
  void add(const YawRate& yaw_rate);

  /// The newest fused motion. Empty until there is a calibration, stored or solved, of two radars.
  /// Its `time` is that of the slowest radar's last scan, and at most 0.3 s before the newest scan
  /// of any. It is never extrapolated: if scans stop it stays, so compare `time` with your clock.
  std::optional<Motion> motion() const;

  /// The current mounts, without a solve: the newest good calibration, or else the stored one.
  std::optional<Calibration> mounts() const;

  /// Runs the batch solver on the history. Call it every few seconds.
  MonitorState solve();

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace radarcal
