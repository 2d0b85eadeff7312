#include "support/decompositions.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace radarcal {

Matrix product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b) {
  return a * b;
}

Matrix between(const Matrix& bread, const Matrix& filling) {
  return product(product(bread, filling), bread.transpose());
}

void add_outer_products(Matrix& lower, const Eigen::Ref<const Matrix>& columns, double weight) {
  if (columns.size() > 0) lower.selfadjointView<Eigen::Lower>().rankUpdate(columns, weight);
}

Matrix gram_of(const Matrix& jacobian) {
  Matrix lower = Matrix::Zero(jacobian.cols(), jacobian.cols());
  if (jacobian.size() > 0) lower.selfadjointView<Eigen::Lower>().rankUpdate(jacobian.transpose());
  return mirrored(lower);
}

Matrix mirrored(const Matrix& lower) { return lower.selfadjointView<Eigen::Lower>(); }

Matrix solve_symmetric(const Matrix& symmetric, const Matrix& right) {
  if (right.size() == 0) return right;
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
