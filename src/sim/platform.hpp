// The route, integrated into poses, and lifted into space by hills, springs or a carrier's hand.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "radarcal/simulate.hpp"
#include "sim/route.hpp"
#include "sim/world.hpp"
#include "support/linear.hpp"

namespace radarcal::sim {

/// A frame on the platform, in the world's coordinates.
struct Body {
  Vector3 position;
  Matrix3 orientation;
  Vector3 velocity;
  Vector3 spin;  ///< rad/s
};

/// The frame of a sensor at `mount` on the vehicle.
Body body_at(const TrueMotion& motion, const Mount& mount);

class Platform {
 public:
  explicit Platform(const SimulateOptions& options);

  /// `time` is s from the start, and never decreases. The integration has its own fixed steps, so
  /// the answer does not depend on which other times were asked for.
  TrueMotion at(double time);
  /// For a time within a second of the last one given to at(), earlier or later.
  TrueMotion near(double time);

 private:
  /// One sine in each of x, y, z, roll, pitch and yaw.
  struct Sway {
    Vector6 amplitude;
    Vector6 frequency;  ///< rad/s
    Vector6 phase;
  };

  Pose advanced(const Pose& from, double time);
  /// x, y, z, roll, pitch and yaw.
  Vector6 in_space(double time);

  Route route_;
  Terrain terrain_;
  std::vector<Sway> sways_;
  double body_roll_;
  bool planar_;
  double start_time_;
  std::int64_t steps_ = 0;
  Pose pose_;  ///< on the plane, after `steps_` steps
};

}  // namespace radarcal::sim
