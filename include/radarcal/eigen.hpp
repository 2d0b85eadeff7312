// Mounts and their covariance as Eigen types. Header-only: link Eigen3::Eigen to use it. No Eigen
// type reaches the library, so your Eigen and your compiler flags need not match radarcal's.
#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <optional>

#include "radarcal/calibration.hpp"

namespace radarcal {

/// Takes points from the radar's frame into the one in which the mount is given.
inline Eigen::Isometry3d to_isometry(const Mount& mount) {
  return Eigen::Translation3d(mount.x, mount.y, mount.z) *
         Eigen::AngleAxisd(mount.yaw, Eigen::Vector3d::UnitZ()) *
         Eigen::AngleAxisd(mount.pitch, Eigen::Vector3d::UnitY()) *
         Eigen::AngleAxisd(mount.roll, Eigen::Vector3d::UnitX());
}

/// Takes points from the radar's frame (x along the boresight) into the calibration's. What the
/// drive left open is taken from `fallback`, which must be in the calibration's frame.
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

/// Likewise, for a level frame. Empty unless x, y and the yaw are determined; an open height, roll
/// or pitch is zero.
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
/// those of an open quantity are NaN. It has no rows for a result that was read from a file.
inline Eigen::MatrixXd joint_covariance(const Calibration& calibration) {
  const auto size =
      static_cast<Eigen::Index>(calibration.covariance.empty() ? 0 : 6 * calibration.radars.size());
  return Eigen::Map<const Eigen::MatrixXd>(calibration.covariance.data(), size, size).transpose();
}

}  // namespace radarcal
