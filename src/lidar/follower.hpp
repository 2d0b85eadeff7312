// Scan-to-map odometry. It starts a new run after a gap, and where the registration is degenerate.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "lidar/album.hpp"
#include "lidar/plane_map.hpp"

namespace radarcal::lidar {

class Follower {
 public:
  /// Without `deskews` it takes the points as they are, whatever their times.
  Follower(float voxel_side, bool deskews);

  /// `speed` is the radars', if they have one then.
  void add(const Sweep& sweep, std::optional<double> speed);
  /// After the last sweep.
  void end_run();

  bool deskews() const { return deskews_; }
  /// The sum of all sweeps' matches.
  double matches() const { return matches_; }
  /// The sweeps that were skipped after tracking was lost.
  std::size_t skipped() const { return skipped_; }
  const std::vector<Fix>& fixes() const { return fixes_; }
  std::vector<Scenery>& followed() { return followed_.sceneries(); }
  std::vector<Scenery>& single() { return single_.sceneries(); }

 private:
  void start(const Sweep& second, std::optional<double> speed);
  void step(const Sweep& sweep);
  void keep(const Fix& fix, const Sweep& sweep, const Vector6& deskewing);
  void keep_held(const Fix& next);
  void pause();

  bool deskews_;
  PlaneMap map_;
  Album followed_;
  Album single_;
  std::vector<Fix> fixes_;
  std::optional<Sweep> first_;  // of a run, until the second comes
  // The last sweep of a run waits for the next, since the twist across it deskews it best.
  std::optional<std::pair<Fix, Sweep>> held_;
  std::size_t run_ = 0;
  double run_start_ = 0;
  double last_time_ = -HUGE_VAL;
  double last_sure_ = 0;
  double paused_until_ = -HUGE_VAL;
  double matches_ = 0;
  std::size_t skipped_ = 0;
};

}  // namespace radarcal::lidar
