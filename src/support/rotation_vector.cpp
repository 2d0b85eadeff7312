#include "support/rotation_vector.hpp"

#include <Eigen/Geometry>
#include <cmath>

namespace radarcal {

Matrix3 rotation_from_vector(const Vector3& turn) {
  return Eigen::AngleAxisd(turn.norm(), turn.normalized()).toRotationMatrix();
}

Vector3 rotation_vector_of(const Matrix3& rotation) {
  const Eigen::AngleAxisd turn(rotation);
  return turn.angle() * turn.axis();
}

// Eigen's FromTwoVectors() would compile a singular value decomposition for opposite directions.
Matrix3 rotation_between(const Vector3& from, const Vector3& to) {
  const Vector3 normal = from.cross(to);
  const Vector3 axis = normal.isZero(1e-12) ? from.unitOrthogonal() : normal.normalized();
  return rotation_from_vector(std::atan2(normal.norm(), from.dot(to)) * axis);
}

}  // namespace radarcal
