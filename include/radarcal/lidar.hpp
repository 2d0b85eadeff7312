// Lidar odometry: from a lidar's clouds to its trajectory and a few local maps.
#pragma once

#include <memory>
#include <vector>

#include "radarcal/recording.hpp"

namespace radarcal {

/// One sweep of a lidar, in its own frame. All arrays have one length, but `delay` may be empty.
struct Cloud {
  double time = 0;           ///< s
  std::vector<float> x;      ///< m
  std::vector<float> y;      ///< m
  std::vector<float> z;      ///< m
  std::vector<float> delay;  ///< s after `time` at which each point was measured
};

/// Estimates a lidar's trajectory over one drive. It keeps no cloud, so memory does not grow with
/// the drive.
class LidarOdometry {
 public:
  /// The drive's radars choose the stretches that are processed, and their speed checks the result.
  explicit LidarOdometry(const Drive& drive);
  LidarOdometry(LidarOdometry&&) noexcept;
  LidarOdometry& operator=(LidarOdometry&&) noexcept;
  ~LidarOdometry();

  /// Whether add() would use a cloud with this stamp. One that it would not need not be decoded.
  bool wants(double time) const;
  /// Clouds must come in time order. Points that are not finite are skipped. Throws InputError
  /// for arrays of different lengths.
  void add(const Cloud& cloud);
  /// Sets the drive's `poses` and `lidar`. Call it once, after the last cloud.
  void finish(Drive& drive);

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace radarcal
