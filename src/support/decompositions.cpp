#include "support/decompositions.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "support/parallel.hpp"

namespace radarcal {

namespace {

// The cuts do not depend on the number of threads, so neither does the rounding.
template <typename Work>
void for_each_panel(Index columns, int threads, const Work& work) {
  constexpr Index kWidest = 192;
  const Index panels = (columns + kWidest - 1) / kWidest;
  if (panels == 1) return work(0, columns);
  parallel_for(static_cast<std::size_t>(panels), threads, [&](std::size_t panel) {
    const Index first = static_cast<Index>(panel) * columns / panels;
    work(first, static_cast<Index>(panel + 1) * columns / panels - first);
  });
}

}  // namespace

Matrix product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b, int threads) {
  Matrix result(a.rows(), b.cols());
  for_each_panel(b.cols(), threads, [&](Index first, Index width) {
    result.middleCols(first, width).noalias() = a * b.middleCols(first, width);
  });
  return result;
}

Matrix between(const Matrix& outer, const Matrix& inner, int threads) {
  return product(product(outer, inner, threads), outer.transpose(), threads);
}

void add_outer_products(Matrix& lower, const Eigen::Ref<const Matrix>& columns, double weight) {
  if (columns.size() > 0) lower.selfadjointView<Eigen::Lower>().rankUpdate(columns, weight);
}

Matrix gram_of(const Matrix& jacobian, int threads) {
  Matrix lower = Matrix::Zero(jacobian.cols(), jacobian.cols());
  if (jacobian.size() == 0) return lower;
  for_each_panel(jacobian.cols(), threads, [&](Index first, Index width) {
    const auto panel = jacobian.middleCols(first, width);
    const Index below = jacobian.cols() - first - width;
    lower.block(first, first, width, width)
        .selfadjointView<Eigen::Lower>()
        .rankUpdate(panel.transpose());
    if (below == 0) return;
    lower.block(first + width, first, below, width).noalias() =
        jacobian.rightCols(below).transpose() * panel;
  });
  return mirrored(lower);
}

Matrix mirrored(const Matrix& lower) { return lower.selfadjointView<Eigen::Lower>(); }

Matrix solve_symmetric(const Matrix& symmetric, const Matrix& right, int threads) {
  if (right.size() == 0) return right;
  const Vector scale = symmetric.diagonal().cwiseMax(1e-300).cwiseSqrt().cwiseInverse();
  Matrix scaled = scale.asDiagonal() * symmetric * scale.asDiagonal();
  scaled.diagonal().array() += 1e-14;
  const Eigen::LDLT<Matrix> factor(scaled);
  Matrix solution(right.rows(), right.cols());
  for_each_panel(right.cols(), threads, [&](Index first, Index width) {
    const Matrix panel = factor.solve(Matrix(scale.asDiagonal() * right.middleCols(first, width)));
    solution.middleCols(first, width) = scale.asDiagonal() * panel;
  });
  return solution;
}

Matrix inverse_of(const Matrix& symmetric, int threads) {
  return solve_symmetric(symmetric, Matrix::Identity(symmetric.rows(), symmetric.cols()), threads);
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
