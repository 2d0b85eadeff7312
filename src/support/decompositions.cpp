#include "support/decompositions.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace radarcal {

Matrix solve_symmetric(const Matrix& symmetric, const Matrix& right) {
  const Vector scale = symmetric.diagonal().cwiseMax(1e-300).cwiseSqrt().cwiseInverse();
  Matrix scaled = scale.asDiagonal() * symmetric * scale.asDiagonal();
  scaled.diagonal().array() += 1e-14;
  return scale.asDiagonal() * scaled.ldlt().solve(Matrix(scale.asDiagonal() * right));
}

Matrix inverse_of(const Matrix& symmetric) {
  return solve_symmetric(symmetric, Matrix::Identity(symmetric.rows(), symmetric.cols()));
}

Eigensystem eigensystem_of(const Matrix& symmetric) {
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(symmetric);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Eigensystem eigensystem_of(const Matrix& symmetric, const Matrix& positive) {
  const Eigen::GeneralizedSelfAdjointEigenSolver<Matrix> solver(symmetric, positive);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

}  // namespace radarcal
