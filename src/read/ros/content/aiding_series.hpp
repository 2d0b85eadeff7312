// The messages with a yaw rate, a pose or an IMU's sample, known by their fields, and the samples
// of one topic.
#pragma once

#include <array>
#include <deque>

#include "read/ros/container/player.hpp"
#include "read/ros/content/clock.hpp"
#include "read/ros/content/transforms.hpp"

namespace radarcal::io::ros {

/// For each kind of aiding, the most trusted first.
enum class AidingKind {
  imu,
  odometry_twist,
  stamped_twist,
  bare_twist,
  velocity_report,
  odometry_pose,
  stamped_pose,
  stamped_transform,
  path,
  tf,
  fix,       ///< a NavSatFix, which needs an attitude
  attitude,  ///< an Imu's orientation, which needs a fix
};

/// What a message marks as absent is NaN.
struct AidingSample {
  Stamp stamp;
  std::array<double, 4> angular{};  ///< the angular velocity, or the orientation
  /// The velocity, an IMU's acceleration, the position, or latitude, longitude and altitude.
  Vector3 linear = Vector3::Zero();
  double heading = kNoNumber;       ///< rad, of the pose that comes with an odometry's velocity
  Vector2 place = Vector2::Zero();  ///< m, likewise
};

struct AidingSeries {
  std::string topic;  ///< for /tf, with the child frame after a slash
  AidingKind kind = AidingKind::imu;
  std::string frame;  ///< of the body that moves
  std::deque<AidingSample> samples;
  /// For Content::imu, in place of `samples`, which would take too much memory at 1 kHz: the
  /// messages at their header stamps, and their receive times.
  std::vector<ImuSample> imu;
  std::vector<double> received;
  // Drivers send zeros for what they do not measure.
  bool has_angular = false;
  bool has_linear = false;

  bool is_empty() const { return samples.empty() && imu.empty(); }
};

/// Empty if the message cannot serve. /tf is not told here.
std::optional<AidingKind> kind_of(const Decoder& decoder, Content content);

std::unique_ptr<Subscriber> read_series(Decoder decoder, Content content, AidingSeries& series);

}  // namespace radarcal::io::ros
