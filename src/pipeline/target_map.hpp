// The stationary targets of all radars, accumulated along the fitted motion.
#pragma once

#include <cstddef>
#include <vector>

#include "assess/diagnostics.hpp"
#include "solve/solution.hpp"

namespace radarcal {

class TargetMap {
 public:
  /// Chooses the stretch that turns most. `heading` is the map's x axis at its start, in the
  /// anchor's frame.
  TargetMap(const Signals& drives, const Solution& solution, double heading);

  /// The targets, for radars that are mounted as in `rig`.
  std::vector<Diagnostics::MapPoint> points(const Parameters& rig) const;

  /// Where the anchor went.
  const std::vector<Diagnostics::MapPoint>& path() const { return path_; }

 private:
  struct PlacedScan {
    const Scan* scan = nullptr;
    std::size_t radar = 0;
    Vector2 position;  // of the anchor
    Vector2 direction;
  };
  std::vector<PlacedScan> scans_;
  std::vector<Diagnostics::MapPoint> path_;
};

}  // namespace radarcal
