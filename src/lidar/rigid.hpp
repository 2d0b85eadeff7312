// Rigid motions, and the screws that lead to them. A screw is a shift and then a turn.
#pragma once

#include <Eigen/Geometry>

#include "support/rotation.hpp"
#include "support/rotation_vector.hpp"

namespace radarcal::lidar {

/// Takes points from a sensor's frame into another.
struct Rigid {
  Matrix3 rotation = Matrix3::Identity();
  Vector3 position = Vector3::Zero();

  Vector3 operator*(const Vector3& point) const { return rotation * point + position; }
  Rigid operator*(const Rigid& next) const {
    return {rotation * next.rotation, *this * next.position};
  }
  Rigid inverse() const { return {rotation.transpose(), -(rotation.transpose() * position)}; }
};

/// The exponential map, with the shift to second order in the turn.
inline Rigid motion_by(const Vector6& screw) {
  const Matrix3 turn = skew(screw.tail<3>());
  const Vector3 shift = screw.head<3>();
  return {rotation_from_vector(screw.tail<3>()), shift + turn * (shift / 2 + turn * shift / 6)};
}

/// Its inverse, for the motion between two poses.
inline Vector6 screw_between(const Rigid& from, const Rigid& to) {
  const Rigid step = from.inverse() * to;
  const Vector3 turn = rotation_vector_of(step.rotation);
  const Vector3& chord = step.position;
  return (Vector6() << chord - skew(turn) * (chord / 2 - skew(turn) * chord / 12), turn).finished();
}

/// The velocity of a point that is fixed to a frame with this twist.
inline Vector3 velocity_at(const Vector6& twist, const Vector3& point) {
  return twist.head<3>() + twist.tail<3>().cross(point);
}

}  // namespace radarcal::lidar
