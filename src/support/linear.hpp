// The Eigen types that the core shares.
#pragma once

#include <Eigen/Core>

namespace radarcal {

using Index = Eigen::Index;
using Vector2 = Eigen::Vector2d;
using Vector3 = Eigen::Vector3d;
using Vector6 = Eigen::Matrix<double, 6, 1>;
using Vector = Eigen::VectorXd;
using Matrix2 = Eigen::Matrix2d;
using Matrix3 = Eigen::Matrix3d;
using Matrix6 = Eigen::Matrix<double, 6, 6>;
using Matrix = Eigen::MatrixXd;

}  // namespace radarcal
