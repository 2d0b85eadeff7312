// What one radar sees, before any noise: fixed reflectors, traffic, ghosts and clutter.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "radarcal/simulate.hpp"
#include "sim/roadside.hpp"
#include "sim/viewpoint.hpp"
#include "sim/world.hpp"
#include "support/random.hpp"

namespace radarcal::sim {

/// Relative to the radar, in its frame.
struct Echo {
  Vector3 position;
  Vector3 velocity;
};

class EchoSource {
 public:
  EchoSource(const SimulateOptions& options, const SimulatedRadar& radar, std::uint64_t seed);

  /// In random order, and valid until the next call. Time must not run backwards.
  const std::vector<Echo>& look(const Viewpoint& view);

 private:
  /// Another road user, at constant velocity in the world.
  struct Vehicle {
    Vector3 origin = Vector3::Zero();  ///< where it would be at time zero
    Vector3 velocity = Vector3::Zero();
    double leaves_at = -1;
  };

  /// A car that drives along with the platform. Its place is from the rear axle, along the road.
  struct Companion {
    Vector2 origin = Vector2::Zero();  ///< m at time zero
    double gain = 0;                   ///< m/s faster than the platform
    double leaves_at = -1;
  };

  void add_still(const Viewpoint& view, const std::vector<Vector3>& targets, std::size_t count);
  void add_fixed_targets(const Viewpoint& view, std::size_t count);
  void add_fleeting_targets(const Viewpoint& view, std::size_t count);
  void add_traffic(const Viewpoint& view, std::size_t count);
  void add_roadside(const Viewpoint& view, std::size_t count);
  void add_convoy(const Viewpoint& view, std::size_t count);
  void add_snow(const Viewpoint& view, std::size_t count);
  void add_ghosts(const Viewpoint& view);
  void add_clutter(const Viewpoint& view, std::size_t count);
  void refresh_nearby(const Viewpoint& view);
  Vehicle new_vehicle(const Viewpoint& view);
  Vector3 random_place(const Viewpoint& view);
  std::size_t round_randomly(double count);
  [[nodiscard]] Vector3 local_position(const Viewpoint& view, const Vector3& target) const;
  [[nodiscard]] bool in_view(const Vector3& local) const;

  SimulatedRadar radar_;
  double outlier_share_;
  double convoy_share_;
  double snow_share_;
  SimulatedRoadside lining_;
  bool persistent_;
  double traffic_speed_;
  double cos_half_view_;
  std::uint64_t world_seed_;
  Random random_;
  Terrain terrain_;
  std::optional<Roadside> roadside_;
  std::vector<Echo> body_;
  std::optional<Vector3> nearby_centre_;
  std::vector<Vector3> nearby_;   ///< fixed reflectors around `nearby_centre_`, in the world
  std::vector<Vector3> visible_;  ///< scratch
  std::array<Vehicle, 2> traffic_;
  std::array<Companion, 6> convoy_;
  std::vector<Echo> echoes_;
};

}  // namespace radarcal::sim
