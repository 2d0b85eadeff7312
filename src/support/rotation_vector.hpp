// A rotation as its axis times its angle.
#pragma once

#include "support/linear.hpp"

namespace radarcal {

Matrix3 rotation_from_vector(const Vector3& turn);

/// The angle is at most a half turn.
Vector3 rotation_vector_of(const Matrix3& rotation);

/// The smallest rotation that takes the direction `from` to the direction `to`.
Matrix3 rotation_between(const Vector3& from, const Vector3& to);

}  // namespace radarcal
