// A radar's detections, each with the lidar's points of that moment.
#pragma once

#include <cstdint>
#include <vector>

#include "lidar/surfaces.hpp"
#include "radarcal/recording.hpp"
#include "support/clock.hpp"

namespace radarcal::lidar {

/// m. Further out, an error of elevation says more than the height does.
inline constexpr double kFarthestDetection = 20;

/// A radar in the lidar's frame.
struct Placing {
  Rigid mount;
  double clock = 0;       ///< s by which its positions are later than they were taken to be
  double range_bias = 0;  ///< m
};

struct Detection {
  Vector3 point;  ///< in the radar's own frame
  const Surfaces* surfaces = nullptr;
  Rigid pose;                              ///< of the lidar then, among those
  Vector6 twist = Vector6::Zero();         ///< the lidar's, where it was followed
  Vector3 own_velocity = Vector3::Zero();  ///< else the radar's

  Vector3 in_lidar(const Placing& placing) const;
  Vector3 place(const Placing& placing) const { return pose * in_lidar(placing); }
  /// Takes an offset to standard deviations along and across the ray. `width` widens those.
  Matrix3 whitening(const Placing& placing, bool has_elevation, double width = 1) const;
  /// A key for the object that it lies on, whose detections have correlated errors.
  std::uint64_t object(const Placing& placing) const;
};

struct Detections {
  std::vector<Detection> list;
  bool has_elevation = true;

  /// At most `count`, evenly.
  Detections thinned(std::size_t count) const;
  /// Each one's squared distance from the nearest point in standard deviations, up to 9. A radar
  /// without elevation is not held against the ground.
  std::vector<double> misses(const Placing& placing) const;
};

/// How a radar's stamps become the lidar's.
struct Timing {
  double origin = 0;  ///< s: the stamp that both clocks count from
  Clock radar = {};
  Clock lidar = {};
};

/// Appends the near, stationary detections of a track that were made during one of `submaps`. With
/// a single sweep, whatever moves is where the lidar saw it, so those are taken too.
void add_detections(const Track& track, const std::vector<Surfaces>& submaps, const Timing& timing,
                    double azimuth_scale, Detections& detections);

}  // namespace radarcal::lidar
