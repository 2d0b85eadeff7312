// Eigen's decompositions of matrices of any size. Each takes many seconds to compile, so that is
// done once, here.
#pragma once

#include "support/linear.hpp"

namespace radarcal {

/// X with `symmetric` X = `right`, by LDL'. The unknowns may have any units, and a direction that
/// is lost comes out very large, not infinite.
Matrix solve_symmetric(const Matrix& symmetric, const Matrix& right);

Matrix inverse_of(const Matrix& symmetric);

/// Eigenvalues ascend; each column of `vectors` belongs to one.
struct Eigensystem {
  Vector values;
  Matrix vectors;
};

Eigensystem eigensystem_of(const Matrix& symmetric);

/// Of `symmetric` v = value `positive` v, with v' `positive` v = 1.
Eigensystem eigensystem_of(const Matrix& symmetric, const Matrix& positive);

}  // namespace radarcal
