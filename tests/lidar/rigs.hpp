// Seeded rigs with a lidar.
#pragma once

#include "space/rigs.hpp"

namespace radarcal::testing {

/// Two tilted radars with elevation, and a lidar on the roof that faces any way.
inline SimulateOptions car_with_lidar(std::uint64_t seed, double duration,
                                      Trajectory trajectory = Trajectory::town) {
  SimulateOptions drive = on_flat_ground(car_on_hills(seed, duration));
  drive.trajectory = trajectory;
  drive.lidar = {.mount = *drive.poses->mount, .time_offset = drive.poses->time_offset};
  for (SimulatedRadar& radar : drive.radars) radar.detections = 200;
  return only_for(Frame::lidar, drive);
}

/// Its radars are dense, since they see one scenery only.
inline SimulateOptions standing_with_lidar(std::uint64_t seed, double duration) {
  SimulateOptions drive = car_with_lidar(seed, duration, Trajectory::standstill);
  for (SimulatedRadar& radar : drive.radars) radar.max_range = 25;
  return drive;
}

inline SimulateOptions carried_with_lidar(std::uint64_t seed, double duration) {
  SimulateOptions drive = carried_rig(seed, duration);
  Mount mount = *drive.poses->mount;
  mount.roll /= 10;
  mount.pitch /= 10;
  drive.lidar = {.mount = mount,
                 .beams = 32,
                 .columns = 512,
                 .lowest = -kPi / 4,
                 .highest = kPi / 4,
                 .time_offset = drive.poses->time_offset};
  return only_for(Frame::lidar, drive);
}

/// The true mounts in the vehicle's frame, with each radar's this far off in every number.
inline std::vector<Mount> drawing_of(const SimulateOptions& drive, double angle, double distance) {
  std::vector<Mount> mounts = {drive.lidar->mount};
  for (const SimulatedRadar& radar : drive.radars) {
    Mount& mount = mounts.emplace_back(radar.mount);
    for (double* number : {&mount.roll, &mount.pitch, &mount.yaw}) *number += angle;
    for (double* number : {&mount.x, &mount.y, &mount.z}) *number += distance;
  }
  return mounts;
}

}  // namespace radarcal::testing
