#include "start/rotation_search.hpp"

#include <Eigen/LU>

#include "support/angles.hpp"
#include "support/rotation.hpp"
#include "support/rotation_vector.hpp"

namespace radarcal {

RotationTerms terms_of(const Matrix3& rotation) {
  return (RotationTerms() << rotation.reshaped(), 1).finished();
}

Matrix3 descend(const RotationForm& form, Matrix3 start) {
  constexpr int kMostSteps = 30;
  constexpr double kSmallStep = 1e-3;  // rad; it is only a start
  double cost = cost_of(form, start);
  for (int step = 0; step < kMostSteps; ++step) {
    Eigen::Matrix<double, 10, 3> jacobian = Eigen::Matrix<double, 10, 3>::Zero();
    for (Index column = 0; column < 3; ++column)
      jacobian.middleRows<3>(3 * column) = -skew(start.col(column));
    const Eigen::Matrix<double, 3, 10> weighted = jacobian.transpose().lazyProduct(form);
    Matrix3 normal = weighted.lazyProduct(jacobian);
    normal.diagonal().array() += 1e-12 * normal.trace() + 1e-100;
    Vector3 move = -normal.inverse() * (weighted * terms_of(start));
    if (move.norm() > 1) move.normalize();
    while (move.norm() > kSmallStep && !(cost_of(form, rotation_from_vector(move) * start) < cost))
      move /= 2;
    if (!(move.norm() > kSmallStep)) break;
    start = rotation_from_vector(move) * start;
    cost = cost_of(form, start);
  }
  return start;
}

const std::vector<Matrix3>& spread_rotations() {
  static const std::vector<Matrix3> kRotations = [] {
    std::vector<Matrix3> rotations;
    for (const Vector3& signs :
         {Vector3(1, 1, 1), Vector3(1, -1, -1), Vector3(-1, 1, -1), Vector3(-1, -1, 1)}) {
      for (const double third : {0, 1, 2}) {
        rotations.emplace_back(
            signs.asDiagonal() *
            rotation_from_vector(2 * kPi / 3 * third * Vector3::Ones().normalized()));
      }
    }
    return rotations;
  }();
  return kRotations;
}

}  // namespace radarcal
