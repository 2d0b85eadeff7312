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

inline EgoVelocity make_velocity(double time, const Vector3& velocity, const Matrix3& covariance,
                                 int inliers) {
  return {.time = time,
          .vx = velocity.x(),
          .vy = velocity.y(),
          .vz = velocity.z(),
          .cov_xx = covariance(0, 0),
          .cov_xy = covariance(0, 1),
          .cov_yy = covariance(1, 1),
          .inliers = inliers,
          .cov_xz = covariance(0, 2),
          .cov_yz = covariance(1, 2),
          .cov_zz = covariance(2, 2)};
}

}  // namespace radarcal
