// Rails, walls, posts and parked cars, laid beside the path that the platform is going to take.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "radarcal/simulate.hpp"
#include "sim/platform.hpp"
#include "sim/viewpoint.hpp"
#include "sim/world.hpp"
#include "support/random.hpp"

namespace radarcal::sim {

class Roadside {
 public:
  /// `reach` is how many m ahead and behind are needed.
  Roadside(const SimulateOptions& options, double reach);

  /// In the world. Posts and a wall's edges stay where they are, and are the same for all radars.
  /// Smooth metal and stone glint from a new place in each scan. Time must not run backwards.
  /// A parked car returns from the corner that is nearest to the radar.
  const std::vector<Vector3>& reflectors(const Viewpoint& view, Random& glints);

 private:
  /// A point on the path. They are a metre apart.
  struct Station {
    double time = 0;      ///< s at which the platform passes
    double distance = 0;  ///< m along the path
    Vector2 place;
    Vector2 forward;
  };

  void survey(double time);
  void add_parked_cars(const Station& station, const Vector2& radar);
  void add(const Station& station, double along, double left, double height);

  SimulatedRoadside lining_;
  double reach_;
  std::uint64_t seed_;
  Platform scout_;
  Terrain terrain_;
  std::int64_t scout_steps_ = 0;
  std::deque<Station> stations_;
  std::vector<Vector3> reflectors_;
};

}  // namespace radarcal::sim
