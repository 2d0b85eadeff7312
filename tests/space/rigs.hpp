// Seeded rigs with a trajectory and an IMU, and a result's errors against their truth.
#pragma once

#include <Eigen/Geometry>
#include <cmath>
#include <cstdint>
#include <vector>

#include "radarcal/calibrate.hpp"
#include "radarcal/simulate.hpp"
#include "support/angles.hpp"
#include "support/random.hpp"
#include "support/rotation.hpp"

namespace radarcal::testing {

inline Mount any_mount(Random& random, const std::string& name) {
  return {name,
          random.uniform(-0.2, 0.2),
          random.uniform(-0.2, 0.2),
          random.uniform(-kPi, kPi),
          random.uniform(-0.2, 0.2),
          random.uniform(-kPi, kPi),
          std::asin(random.uniform(-1, 1))};
}

inline void add_aids(SimulateOptions& drive, const Mount& of_poses, const Mount& of_imu,
                     Random& random) {
  drive.poses = {.position_noise = 0.01,
                 .yaw_noise = radians(0.05),
                 .mount = of_poses,
                 .scale = std::exp(random.uniform(-2, 2)),
                 .time_offset = random.uniform(-0.3, 0.3)};
  drive.imu = {.mount = of_imu, .time_offset = random.uniform(-0.3, 0.3)};
  for (double& bias : drive.imu->gyro_bias) bias = 0.005 * random.normal();
  for (double& bias : drive.imu->accelerometer_bias) bias = 0.05 * random.normal();
}

/// One radar with elevation, and aids in any axes.
inline SimulateOptions carried_rig(std::uint64_t seed, double duration = 60) {
  Random random(derive_seed(seed, "rig"));
  Mount mount = any_mount(random, "radar");
  mount.z += 1.2;
  mount.roll = random.uniform(-0.4, 0.4);
  mount.pitch = random.uniform(-0.4, 0.4);
  SimulateOptions drive{.radars = {{.mount = mount, .max_range = 20, .elevation = true}},
                        .trajectory = Trajectory::carried,
                        .duration = duration,
                        .seed = seed};
  Mount of_poses = any_mount(random, "camera");
  Mount of_imu = any_mount(random, "imu");
  of_poses.z += 1.2;
  of_imu.z += 1.2;
  add_aids(drive, of_poses, of_imu, random);
  return drive;
}

/// Two tilted radars with elevation, a lidar on the roof and an IMU that is upside down.
inline SimulateOptions car_on_hills(std::uint64_t seed, double duration = 120) {
  Random random(derive_seed(seed, "rig"));
  SimulateOptions drive{.radars = pair_rig(),
                        .duration = duration,
                        .tyre_slip = 0.004,
                        .seed = seed,
                        .hills = 0.05,
                        .body_roll = 0.008};
  for (SimulatedRadar& radar : drive.radars) {
    radar.elevation = true;
    radar.mount.roll = radians(random.uniform(-5, 5));
    radar.mount.pitch = radians(random.uniform(-12, 12));
  }
  const Mount lidar{"lidar",
                    1.4,
                    0.1,
                    random.uniform(-kPi, kPi),
                    1.8,
                    0.02 * random.normal(),
                    0.02 * random.normal()};
  add_aids(drive, lidar, {"imu", 0.3, 0.1, random.uniform(-kPi, kPi), 0.5, kPi, 0.02}, random);
  return drive;
}

inline SimulateOptions on_flat_ground(SimulateOptions drive) {
  drive.hills = drive.body_roll = 0;
  return drive;
}

inline SimulateOptions without_elevation(SimulateOptions drive) {
  for (SimulatedRadar& radar : drive.radars) {
    radar.elevation = false;
    radar.mount.roll = radar.mount.pitch = 0;
  }
  return drive;
}

/// Keeps the one aid that `frame` needs.
inline SimulateOptions only_for(Frame frame, SimulateOptions drive) {
  if (frame != Frame::poses) drive.poses.reset();
  if (frame != Frame::imu) drive.imu.reset();
  return drive;
}

inline Eigen::Isometry3d transform_of(const Mount& mount) {
  return Eigen::Translation3d(mount.x, mount.y, mount.z) *
         Eigen::Isometry3d(rotation_from_rpy({mount.roll, mount.pitch, mount.yaw}));
}

/// Both are NaN where the result has no value, so that every comparison fails.
struct Miss {
  double error = NAN;
  double half_width = NAN;
};

inline Miss miss_of(const Quantity& quantity, double truth, double period = HUGE_VAL) {
  if (!quantity) return {};
  return {std::abs(std::remainder(quantity->value - truth, period)),
          (quantity->high - quantity->low) / 2};
}

struct MountMisses {
  std::array<Miss, 3> position;
  std::array<Miss, 3> angles;  ///< roll, pitch and yaw
  std::array<Miss, 3> about_axes;
  Miss time;

  double distance() const {
    return std::hypot(position[0].error, position[1].error, position[2].error);
  }
  double across() const { return std::hypot(position[0].error, position[1].error); }
  double angle() const {
    return std::hypot(about_axes[0].error, about_axes[1].error, about_axes[2].error);
  }
};

inline MountMisses misses_of(const Calibration& result, const SimulateOptions& drive,
                             std::size_t k) {
  Mount origin = result.frame == Frame::poses ? drive.poses->mount.value_or(Mount{})
                 : result.frame == Frame::imu ? drive.imu->mount
                                              : Mount{};
  if (result.frame == Frame::lidar) origin = drive.lidar->mount;
  if (result.frame == Frame::reference) origin = drive.radars[0].mount;
  if (result.frame == Frame::reference && drive.trajectory != Trajectory::carried)
    origin.roll = origin.pitch = 0;
  const Eigen::Isometry3d truth =
      transform_of(origin).inverse() * transform_of(drive.radars[k].mount);
  const RadarCalibration& radar = result.radars[k];
  MountMisses misses;
  for (int axis = 0; axis < 3; ++axis) {
    misses.position[axis] =
        miss_of(std::array{radar.x, radar.y, radar.z}[axis], truth.translation()[axis]);
    misses.angles[axis] = miss_of(std::array{radar.roll, radar.pitch, radar.yaw}[axis],
                                  rpy_of(truth.linear())[axis], 2 * kPi);
    if (!radar.rotation) continue;
    const Eigen::AngleAxisd turn(Eigen::Quaterniond(radar.rotation->quaternion_xyzw.data()) *
                                 truth.linear().transpose());
    misses.about_axes[axis] = {std::abs(turn.angle() * turn.axis()[axis]),
                               radar.rotation->half_widths[axis]};
  }
  if (result.frame == Frame::poses)
    misses.time = miss_of(result.drives[0].poses_time_offset,
                          drive.poses->time_offset - drive.radars[0].time_offset);
  if (result.frame == Frame::lidar)
    misses.time = miss_of(result.drives[0].lidar_time_offset,
                          drive.lidar->time_offset - drive.radars[0].time_offset);
  if (result.frame == Frame::imu)
    misses.time = miss_of(result.drives[0].imu_time_offset,
                          drive.imu->time_offset - drive.radars[0].time_offset);
  return misses;
}

}  // namespace radarcal::testing
