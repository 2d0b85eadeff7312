// Symmetric matrices over the unknowns of many drives. Two drives' own unknowns meet only through
// the shared ones, so the work grows with the number of drives and not with its cube.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "support/linear.hpp"

namespace radarcal {

/// The shared unknowns come first, then each arm's own. A "local" matrix is over the shared ones
/// and one arm's. Without arms it is a plain dense matrix, which is the local one of any arm.
struct Arrowhead {
  struct Arm {
    Index first = 0;  ///< of its own unknowns, among all
    Matrix coupling;  ///< its own x the shared
    Matrix own;

    Index size() const { return own.rows(); }
  };
  Matrix shared;
  std::vector<Arm> arms = {};
  int threads =
      1;  ///< for products and inverses of the shared block, which a large rig makes large

  static Arrowhead zero(Index shared, const std::vector<Index>& own_sizes);

  Index size() const;
  Vector diagonal() const;
  void add_to_diagonal(const Vector& values);
  void add_local(std::size_t arm, const Matrix& local);
  /// One entry of a local matrix. Its mirror image must be added too.
  void add_local(std::size_t arm, Index row, Index column, double value);
  Arrowhead& operator+=(const Arrowhead& other);
  Arrowhead& operator*=(double factor);
};

Arrowhead operator+(Arrowhead a, const Arrowhead& b);

/// The change of basis that makes a matrix block diagonal: each shared unknown carries along the
/// least-squares response of the arms' own ones. The shared block becomes the Schur complement.
class Decoupling {
 public:
  explicit Decoupling(const Arrowhead& information);

  /// For an information matrix, or the variance of a gradient.
  Arrowhead into(Arrowhead matrix) const { return sheared(std::move(matrix), -1); }
  Arrowhead out_of(Arrowhead matrix) const { return sheared(std::move(matrix), 1); }
  /// The gain own^-1 coupling: an arm's own unknowns fall by this times the shared ones.
  const Matrix& answer_of(std::size_t arm) const { return answers_[arm]; }

 private:
  Arrowhead sheared(Arrowhead matrix, double sign) const;

  std::vector<Matrix> answers_;
};

/// B `inner` B', where B has the diagonal blocks of `outer`, which need not be symmetric.
Arrowhead between_blocks(const Arrowhead& outer, Arrowhead inner);

Vector solve_symmetric(const Arrowhead& symmetric, const Vector& right);

/// The covariance is dense, so it is stored as an Arrowhead in the basis that decouples the
/// information.
class Covariance {
 public:
  /// The inverse of `information`.
  explicit Covariance(const Arrowhead& information);
  /// The sandwich: that inverse on both sides of `inner`.
  Covariance(const Arrowhead& information, const Arrowhead& inner);

  Matrix local(std::size_t arm) const;
  const Matrix& shared() const { return decoupled_.shared; }
  Vector times(const Vector& vector) const;
  /// The covariance of the linear functions whose gradients are the columns.
  Matrix of(const Matrix& slopes) const;

 private:
  Decoupling basis_;
  Arrowhead decoupled_;
};

}  // namespace radarcal
