#include "support/rotation.hpp"

#include <Eigen/Geometry>
#include <cmath>

namespace radarcal {

Matrix3 rotation_from_rpy(const Vector3& angles) {
  return (Eigen::AngleAxisd(angles.z(), Vector3::UnitZ()) *
          Eigen::AngleAxisd(angles.y(), Vector3::UnitY()) *
          Eigen::AngleAxisd(angles.x(), Vector3::UnitX()))
      .toRotationMatrix();
}

// Eigen's eulerAngles() may answer a small negative yaw with three angles near a half turn.
Vector3 rpy_of(const Matrix3& rotation) {
  const double level = std::hypot(rotation(0, 0), rotation(1, 0));
  const double pitch = std::atan2(-rotation(2, 0), level);
  if (level < 1e-9) return {0, pitch, std::atan2(-rotation(0, 1), rotation(1, 1))};
  return {std::atan2(rotation(2, 1), rotation(2, 2)), pitch,
          std::atan2(rotation(1, 0), rotation(0, 0))};
}

}  // namespace radarcal
