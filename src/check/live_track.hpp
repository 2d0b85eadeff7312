// One radar's recent past, in bounded memory.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "check/stamp_gate.hpp"
#include "check/watchdog.hpp"
#include "radarcal/recording.hpp"
#include "recording/scan_processor.hpp"
#include "recording/target_store.hpp"
#include "support/series.hpp"

namespace radarcal {

class LiveTrack {
 public:
  struct Entry {
    EgoVelocity velocity;
    double driven = 0;                    ///< s that this radar had been on the move
    std::shared_ptr<const Scan> targets;  ///< shared, so that a snapshot is quick
    std::shared_ptr<const Scan> sample;
  };

  /// A copy that can be turned into a Track while scans keep coming.
  struct Snapshot {
    Track empty_track;
    std::vector<Entry> entries;

    /// The part from time `from` on.
    Track track(double from) const;
    /// When its last `seconds` of driving began.
    double start_of_last(double seconds) const;
  };

  /// `history` counts only time on the move, so a vehicle that parks forgets nothing.
  LiveTrack(const std::string& name, const RadarOptions& options, double history);

  /// These drop a scan with an isolated wrong stamp, and report the rest to the watchdog.
  void add(const Scan& scan, Watchdog& watchdog);
  void add(const EgoVelocity& velocity, Watchdog& watchdog);
  /// Whether an aid's sample of this time lies beside its driving, or may yet do so.
  bool needs(double time) const;
  void forget_before(double time);

  const std::string& name() const { return name_; }
  const RadarOptions& options() const { return options_; }
  Snapshot snapshot() const;
  /// The last few velocities, at standstill too, in time order.
  const std::deque<EgoVelocity>& newest() const { return newest_; }

 private:
  bool admits(double time, Watchdog& watchdog);
  void keep(Entry entry, Watchdog& watchdog);

  std::string name_;
  RadarOptions options_;
  double history_;
  StampGate gate_;
  ScanProcessor processor_;
  TargetThinner thinner_;
  std::deque<Entry> entries_;
  std::deque<EgoVelocity> newest_;
  std::size_t solved_ = 0;
};

}  // namespace radarcal
