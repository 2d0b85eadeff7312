// Scans, poses and mounts to and from Eigen types. Header-only: link Eigen3::Eigen to use it. No
// Eigen type reaches the library, so your Eigen and your compiler flags need not match radarcal's.
#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <cmath>
#include <optional>
#include <string>

#include "radarcal/calibration.hpp"

namespace radarcal {

/// `points` has a detection in each column: x and y, and z for a radar with elevation. `doppler`
/// has their range rates. Throws InputError if the sizes do not fit.
template <typename Points, typename Dopplers>
Scan to_scan(double time, const Eigen::MatrixBase<Points>& points,
             const Eigen::MatrixBase<Dopplers>& doppler) {
  if ((points.rows() != 2 && points.rows() != 3) || doppler.size() != points.cols()) {
    throw InputError("to_scan takes 2 or 3 rows of points, and a Doppler for each column");
  }
  Scan scan;
  scan.time = time;
  for (Eigen::Index i = 0; i < points.cols(); ++i) {
    scan.x.push_back(static_cast<float>(points(0, i)));
    scan.y.push_back(static_cast<float>(points(1, i)));
    if (points.rows() == 3) scan.z.push_back(static_cast<float>(points(points.rows() - 1, i)));
    scan.doppler.push_back(static_cast<float>(doppler(i)));
  }
  return scan;
}

/// `world_from_sensor` takes points from the sensor's frame into a fixed one.
inline Pose to_pose(double time, const Eigen::Isometry3d& world_from_sensor) {
  const Eigen::Matrix3d turn = world_from_sensor.linear();
  const double level = std::hypot(turn(0, 0), turn(1, 0));
  // At a pitch of a quarter turn, the yaw takes all of the turn about the vertical.
  const bool is_singular = level < 1e-8;
  Pose pose;
  pose.time = time;
  pose.x = world_from_sensor.translation().x();
  pose.y = world_from_sensor.translation().y();
  pose.z = world_from_sensor.translation().z();
  pose.roll = is_singular ? 0 : std::atan2(turn(2, 1), turn(2, 2));
  pose.pitch = std::atan2(-turn(2, 0), level);
  pose.yaw = is_singular ? std::atan2(-turn(0, 1), turn(1, 1)) : std::atan2(turn(1, 0), turn(0, 0));
  return pose;
}

/// `frame_from_radar` takes points from the radar's frame (x along the boresight) into the
/// vehicle's.
inline Mount to_mount(const std::string& name, const Eigen::Isometry3d& frame_from_radar) {
  const Pose pose = to_pose(0, frame_from_radar);
  return {name, pose.x, pose.y, pose.yaw, pose.z, pose.roll, pose.pitch};
}

/// Takes points from the radar's frame into the one in which the mount is given.
inline Eigen::Isometry3d to_isometry(const Mount& mount) {
  return Eigen::Translation3d(mount.x, mount.y, mount.z) *
         Eigen::AngleAxisd(mount.yaw, Eigen::Vector3d::UnitZ()) *
         Eigen::AngleAxisd(mount.pitch, Eigen::Vector3d::UnitY()) *
         Eigen::AngleAxisd(mount.roll, Eigen::Vector3d::UnitX());
}

/// Takes points from the radar's frame (x along the boresight) into the calibration's. What is
/// undetermined is taken from `fallback`, which must be in the calibration's frame.
inline Eigen::Isometry3d to_isometry(const RadarCalibration& radar, Mount fallback) {
  if (radar.x) fallback.x = radar.x->value;
  if (radar.y) fallback.y = radar.y->value;
  if (radar.z) fallback.z = radar.z->value;
  if (radar.roll) fallback.roll = radar.roll->value;
  if (radar.pitch) fallback.pitch = radar.pitch->value;
  if (radar.yaw) fallback.yaw = radar.yaw->value;
  Eigen::Isometry3d isometry = to_isometry(fallback);
  if (radar.rotation) {
    isometry.linear() = Eigen::Quaterniond(radar.rotation->quaternion_xyzw.data()).matrix();
  }
  return isometry;
}

/// Likewise, for a level frame. Empty unless x, y and the yaw are determined; an undetermined
/// height, roll or pitch is zero.
inline std::optional<Eigen::Isometry3d> to_isometry(const RadarCalibration& radar) {
  if (!radar.x || !radar.y || !(radar.yaw || radar.rotation)) return std::nullopt;
  return to_isometry(radar, Mount{});
}

/// The scan's points in the frame that `frame_from_radar` leads to, one per column.
inline Eigen::Matrix3Xd transform_points(const Eigen::Isometry3d& frame_from_radar,
                                         const Scan& scan) {
  Eigen::Matrix3Xd points(3, scan.x.size());
  for (std::size_t i = 0; i < scan.x.size(); ++i) {
    const Eigen::Vector3d point(scan.x[i], scan.y[i], scan.z.empty() ? 0 : scan.z[i]);
    points.col(static_cast<Eigen::Index>(i)) = frame_from_radar * point;
  }
  return points;
}

/// Rows and columns 6 i to 6 i + 5 are x, y, z, roll, pitch and yaw of `radars[i]`, in m and rad;
/// those of an undetermined quantity are NaN. It has no rows for a result that was read from a
/// file.
inline Eigen::MatrixXd joint_covariance(const Calibration& calibration) {
  const auto size =
      static_cast<Eigen::Index>(calibration.covariance.empty() ? 0 : 6 * calibration.radars.size());
  return Eigen::Map<const Eigen::MatrixXd>(calibration.covariance.data(), size, size).transpose();
}

}  // namespace radarcal
