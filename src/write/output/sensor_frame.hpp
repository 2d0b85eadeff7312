// The sensor whose frame a result is in.
#pragma once

#include "radarcal/calibration.hpp"

namespace radarcal::io {

/// s to add to its stamps.
inline const Quantity& time_offset_of(Frame sensor, const DriveCalibration& drive) {
  if (sensor == Frame::lidar) return drive.lidar_time_offset;
  return sensor == Frame::imu ? drive.imu_time_offset : drive.poses_time_offset;
}

/// As it stands after "the".
inline const char* noun_of(Frame sensor, const char* of_poses) {
  return sensor == Frame::imu ? "IMU" : sensor == Frame::lidar ? "lidar" : of_poses;
}

}  // namespace radarcal::io
