// Eigen's products and decompositions of matrices of any size. Each takes seconds to compile, so
// that is done once, here.
#pragma once

#include "support/linear.hpp"

namespace radarcal {

Matrix product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b,
               int threads = 1);

/// `outer` `inner` `outer`'.
Matrix between(const Matrix& outer, const Matrix& inner, int threads = 1);

/// Adds `weight` `columns` `columns`' to the lower triangle of `lower`.
void add_outer_products(Matrix& lower, const Eigen::Ref<const Matrix>& columns, double weight);

/// `jacobian`' `jacobian`.
Matrix gram_of(const Matrix& jacobian, int threads = 1);

/// The symmetric matrix that has this lower triangle.
Matrix mirrored(const Matrix& lower);

/// X with `symmetric` X = `right`, by LDL' with diagonal scaling, so the unknowns may have any
/// units. A singular direction comes out very large, not infinite.
Matrix solve_symmetric(const Matrix& symmetric, const Matrix& right, int threads = 1);

Matrix inverse_of(const Matrix& symmetric, int threads = 1);

/// Eigenvalues ascend; each column of `vectors` belongs to one.
struct Eigensystem {
  Vector values;
  Matrix vectors;
};

Eigensystem eigensystem_of(const Matrix& symmetric);

/// Of `symmetric` v = value `positive` v, with v' `positive` v = 1.
Eigensystem eigensystem_of(const Matrix& symmetric, const Matrix& positive);

}  // namespace radarcal
