// The least of a quadratic form over all rotations, with no guess.
#pragma once

#include <vector>

#include "support/linear.hpp"

namespace radarcal {

/// A rotation's elements, column by column, and then a one.
using RotationTerms = Eigen::Matrix<double, 10, 1>;
using RotationForm = Eigen::Matrix<double, 10, 10>;

RotationTerms terms_of(const Matrix3& rotation);

inline double cost_of(const RotationForm& form, const Matrix3& rotation) {
  const RotationTerms terms = terms_of(rotation);
  return terms.dot(form * terms);
}

/// The local minimum that Gauss-Newton reaches from `start`.
Matrix3 descend(const RotationForm& form, Matrix3 start);

/// The 12 rotations of a tetrahedron. Every rotation is within a quarter turn of one of them.
const std::vector<Matrix3>& spread_rotations();

}  // namespace radarcal
