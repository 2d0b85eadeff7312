// Rotations in space. Angles are (roll, pitch, yaw) of Rz(yaw) Ry(pitch) Rx(roll), as in URDF.
#pragma once

#include "support/linear.hpp"

namespace radarcal {

Matrix3 rotation_from_rpy(const Vector3& angles);

/// The pitch is within a quarter turn. Where it is one, the roll is zero.
Vector3 rpy_of(const Matrix3& rotation);

/// skew(a) * b is the cross product of a and b.
inline Matrix3 skew(const Vector3& v) {
  return (Matrix3() << 0, -v.z(), v.y(), v.z(), 0, -v.x(), -v.y(), v.x(), 0).finished();
}

}  // namespace radarcal
