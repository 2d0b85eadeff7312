// A radar's velocity as a residual in your own ceres::Problem. Header-only: link Ceres::ceres to
// use it.
#pragma once

#include <ceres/autodiff_cost_function.h>

#include <Eigen/Cholesky>
#include <Eigen/Geometry>

#include "radarcal/types.hpp"

namespace radarcal {

/// A radar at p, turned by R, on a body that moves at v and turns at w, measures the velocity
/// h = s R^T (v + w x p). The residual is h minus the measurement, whitened by its covariance.
/// Without elevation (`cov_zz` and `vz` are zero), its third component is zero.
class VelocityResidual {
 public:
  /// `sigma`, in m/s per axis, stands in for a covariance that is unknown. Throws InputError if the
  /// covariance is not positive definite.
  explicit VelocityResidual(const EgoVelocity& measured, double sigma = 0.05)
      : measured_(measured.vx, measured.vy, measured.vz) {
    const EgoVelocity& m = measured;
    Eigen::Matrix3d covariance;
    covariance << m.cov_xx, m.cov_xy, m.cov_xz,  //
        m.cov_xy, m.cov_yy, m.cov_yz,            //
        m.cov_xz, m.cov_yz, m.cov_zz;
    for (int axis = 0; axis < 3; ++axis) {
      if (covariance(axis, axis) == 0) covariance(axis, axis) = sigma * sigma;
    }
    const Eigen::LLT<Eigen::Matrix3d> cholesky(covariance);
    if (cholesky.info() != Eigen::Success) {
      throw InputError("the covariance of a velocity is not positive definite");
    }
    whitening_ = cholesky.matrixL().solve(Eigen::Matrix3d::Identity());
    if (m.cov_zz == 0 && m.vz == 0) whitening_.row(2).setZero();
  }

  /// `rotation` is R as a unit quaternion x, y, z, w (see ceres::EigenQuaternionManifold), and
  /// `speed_factor` is s. The others have three components, in the body's frame.
  template <typename T>
  bool operator()(const T* rotation, const T* position, const T* speed_factor, const T* velocity,
                  const T* angular_velocity, T* residual) const {
    using Vector = Eigen::Matrix<T, 3, 1>;
    const Vector at_radar = Vector(velocity) + Vector(angular_velocity).cross(Vector(position));
    const Vector predicted =
        *speed_factor * (Eigen::Quaternion<T>(rotation).conjugate() * at_radar);
    Eigen::Map<Vector> whitened(residual);
    whitened = whitening_.cast<T>() * (predicted - measured_.cast<T>());
    return true;
  }

  /// For ceres::Problem::AddResidualBlock, which takes ownership.
  static ::ceres::CostFunction* create(const EgoVelocity& measured, double sigma = 0.05) {
    return new ::ceres::AutoDiffCostFunction<VelocityResidual, 3, 4, 3, 1, 3, 3>(
        new VelocityResidual(measured, sigma));
  }

 private:
  Eigen::Vector3d measured_;
  Eigen::Matrix3d whitening_;
};

}  // namespace radarcal
