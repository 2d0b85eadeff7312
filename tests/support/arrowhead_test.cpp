// Against Eigen's dense algebra.
#include "support/arrowhead.hpp"

#include <gtest/gtest.h>

#include <Eigen/LU>
#include <cstdint>
#include <numeric>
#include <vector>

#include "support/random.hpp"

namespace radarcal {
namespace {

constexpr Index kShared = 4;

Matrix random_matrix(Index rows, Index columns, Random& random) {
  return Matrix::NullaryExpr(rows, columns, [&] { return random.normal(); });
}

struct Both {
  Arrowhead sparse;
  Matrix dense;
  std::vector<std::vector<Index>> locals;
};

// One of the drives has no unknown of its own.
Both random_information(std::uint64_t seed) {
  Random random(seed);
  Both both{Arrowhead::zero(kShared, {3, 0, 1, 5}), {}, {}};
  both.dense.setZero(both.sparse.size(), both.sparse.size());
  for (std::size_t k = 0; k < both.sparse.arms.size(); ++k) {
    const Arrowhead::Arm& arm = both.sparse.arms[k];
    std::vector<Index>& local = both.locals.emplace_back(kShared + arm.size());
    std::iota(local.begin(), local.begin() + kShared, 0);
    std::iota(local.begin() + kShared, local.end(), arm.first);
    const Matrix jacobian = random_matrix(12, std::ssize(local), random);
    const Matrix information = jacobian.transpose() * jacobian;
    both.sparse.add_local(k, information);
    both.dense(local, local) += information;
  }
  return both;
}

void expect_same(const Covariance& covariance, const Matrix& dense, const Both& shape) {
  Random random(7);
  const Matrix slopes = random_matrix(dense.rows(), 3, random);
  EXPECT_TRUE(covariance.of(slopes).isApprox(slopes.transpose() * dense * slopes, 1e-9));
  EXPECT_TRUE(covariance.of(Matrix::Identity(dense.rows(), dense.rows())).isApprox(dense, 1e-9));
  EXPECT_TRUE(covariance.times(slopes.col(0)).isApprox(dense * slopes.col(0), 1e-9));
  for (std::size_t k = 0; k < shape.locals.size(); ++k) {
    EXPECT_TRUE(covariance.local(k).isApprox(dense(shape.locals[k], shape.locals[k]), 1e-9)) << k;
  }
}

TEST(Arrowhead, SolvesAsTheDenseMatrixDoes) {
  const Both both = random_information(1);
  const Vector right = Vector::LinSpaced(both.dense.rows(), -1, 2);
  EXPECT_TRUE((both.dense * solve_symmetric(both.sparse, right)).isApprox(right, 1e-9));
  EXPECT_TRUE(both.sparse.diagonal().isApprox(both.dense.diagonal()));
}

TEST(Arrowhead, GivesTheDenseInverseAndSandwich) {
  const Both bread = random_information(2);
  const Both filling = random_information(3);
  const Matrix inverse = bread.dense.inverse();
  expect_same(Covariance(bread.sparse), inverse, bread);
  expect_same(Covariance(bread.sparse, filling.sparse), inverse * filling.dense * inverse, bread);
}

TEST(Arrowhead, DecouplesAndComesBack) {
  const Both both = random_information(4);
  const Decoupling basis(both.sparse);
  const Arrowhead decoupled = basis.into(both.sparse);
  for (const Arrowhead::Arm& arm : decoupled.arms) EXPECT_LT(arm.coupling.norm(), 1e-9);
  expect_same(Covariance(basis.out_of(decoupled)), both.dense.inverse(), both);
}

}  // namespace
}  // namespace radarcal
