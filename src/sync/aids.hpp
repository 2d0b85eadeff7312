// A trajectory and an IMU as signals of a drive.
#pragma once

#include <cstddef>
#include <vector>

#include "sync/signals.hpp"

namespace radarcal {

/// The motion of a trajectory or an IMU, on its own clock and in its own frame.
struct AidMotion {
  Series turning;
  Series velocity;                         ///< of a trajectory
  std::vector<InertialStretch> stretches;  ///< of an IMU
  Vector3 up = Vector3::UnitZ();
};

/// Adds the velocity, the turning and the yaw rate of the drive's poses and of its IMU, which is
/// dead-reckoned over at most `stretches`.
DriveSignals with_aids(DriveSignals signals, const Drive& drive, std::size_t stretches);

/// Dead-reckons the IMU over at most `most` stretches in which a radar moves, by the signals'
/// clocks.
DriveSignals with_stretches_in_motion(DriveSignals signals, std::size_t most);

/// `aid` is kPoses or kImu. Its `turning` is empty where the drive lacks it.
AidMotion aid_motion(const DriveSignals& signals, Sensor aid);

/// Whether it leaves the plane by more than a vehicle does on hills.
bool moves_in_space(const AidMotion& motion);

/// The same from radars with elevation.
bool moves_in_space(const std::vector<Series>& velocities);

/// The radar to hold an aid against, where one is enough. There must be one.
const Series& with_most_samples(const std::vector<Series>& velocities);

/// The rate of turn about `up`, which is the aid's in any axes.
Series yaw_rate_about(const Series& turning, const Vector3& up);

}  // namespace radarcal
