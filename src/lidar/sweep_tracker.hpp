// Scan-to-map odometry. It starts a new run after a gap, and where the registration is degenerate.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "lidar/plane_map.hpp"
#include "lidar/submap_store.hpp"

namespace radarcal::lidar {

class SweepTracker {
 public:
  /// Without `deskews` it takes the points as they are, whatever their times.
  SweepTracker(float voxel_side, bool deskews);

  /// `speed` is the radars', if they have one then.
  void add(const Sweep& sweep, std::optional<double> speed);
  /// After the last sweep.
  void end_run();

  bool deskews() const { return deskews_; }
  /// The sum of all sweeps' matches.
  double matches() const { return matches_; }
  /// The sweeps that were skipped after tracking was lost.
  std::size_t skipped() const { return skipped_; }
  const std::vector<SweepState>& states() const { return states_; }
  std::vector<Submap>& followed() { return followed_.submaps(); }
  std::vector<Submap>& single() { return single_.submaps(); }

 private:
  void start(const Sweep& second, std::optional<double> speed);
  void step(const Sweep& sweep);
  void keep(const SweepState& state, const Sweep& sweep, const Vector6& deskewing);
  void keep_held(const SweepState& next);
  void pause();

  bool deskews_;
  PlaneMap map_;
  SubmapStore followed_;
  SubmapStore single_;
  std::vector<SweepState> states_;
  std::optional<Sweep> first_;  // of a run, until the second comes
  // The last sweep of a run waits for the next, since the twist across it deskews it best.
  std::optional<std::pair<SweepState, Sweep>> held_;
  std::size_t run_ = 0;
  double run_start_ = 0;
  double last_time_ = -HUGE_VAL;
  double last_sure_ = 0;
  double paused_until_ = -HUGE_VAL;
  double matches_ = 0;
  std::size_t skipped_ = 0;
};

}  // namespace radarcal::lidar
