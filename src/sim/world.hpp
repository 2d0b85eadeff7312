// An endless world of poles and walls, made cell by cell from a hash of the cell's place.
#pragma once

#include <cstdint>
#include <vector>

#include "radarcal/simulate.hpp"
#include "support/linear.hpp"

namespace radarcal::sim {

inline constexpr double kTallestTarget = 6;  // m
inline constexpr double kChanceSeen = 0.7;   // of a fixed reflector in view, in each scan

/// Rolling ground: a sum of long waves.
class Terrain {
 public:
  /// `slope` is the RMS in any one direction.
  Terrain(std::uint64_t seed, double slope);

  [[nodiscard]] double height(const Vector2& place) const;
  [[nodiscard]] Vector2 gradient(const Vector2& place) const;

 private:
  struct Wave {
    Vector2 number;  ///< rad/m
    double phase = 0;
    double amplitude = 0;  ///< m
  };
  std::vector<Wave> waves_;
};

/// The fixed reflectors within `radius` of `centre`, seen from above. `density` is per m^2; the
/// reflectors at a lower density are among those at a higher one, so all radars share one world.
/// Heights are above the ground.
std::vector<Vector3> targets_near(std::uint64_t seed, double density, const Vector3& centre,
                                  double radius);

/// Per m^2: what gives a radar its count of detections.
double target_density(const SimulatedRadar& radar, double outlier_share);

struct Wall {
  Vector3 centre;
  Vector3 half;  ///< from there to one end
};

/// The objects that the reflectors lie on.
struct Surroundings {
  std::vector<Wall> walls;
  std::vector<Vector3> posts;  ///< the reflectors that are on no wall
};

/// Of the cells that targets_near() looks at.
Surroundings surroundings_of(std::uint64_t seed, double density, const Vector3& centre,
                             double radius);

}  // namespace radarcal::sim
