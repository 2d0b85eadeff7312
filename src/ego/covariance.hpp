// An EgoVelocity's numbers as a vector and a matrix.
#pragma once

#include "radarcal/types.hpp"
#include "support/linear.hpp"

namespace radarcal {

inline Vector3 vector_of(const EgoVelocity& velocity) {
  return {velocity.vx, velocity.vy, velocity.vz};
}

inline Matrix3 covariance_of(const EgoVelocity& velocity) {
  return Matrix3{{velocity.cov_xx, velocity.cov_xy, velocity.cov_xz},
                 {velocity.cov_xy, velocity.cov_yy, velocity.cov_yz},
                 {velocity.cov_xz, velocity.cov_yz, velocity.cov_zz}};
}

inline EgoVelocity with_value(EgoVelocity velocity, const Vector3& value,
                              const Matrix3& covariance) {
  velocity.vx = value.x();
  velocity.vy = value.y();
  velocity.vz = value.z();
  velocity.cov_xx = covariance(0, 0);
  velocity.cov_xy = covariance(0, 1);
  velocity.cov_yy = covariance(1, 1);
  velocity.cov_xz = covariance(0, 2);
  velocity.cov_yz = covariance(1, 2);
  velocity.cov_zz = covariance(2, 2);
  return velocity;
}

}  // namespace radarcal
