#include "support/arrowhead.hpp"

#include "support/decompositions.hpp"

namespace radarcal {

Arrowhead Arrowhead::zero(Index shared, const std::vector<Index>& own_sizes) {
  Arrowhead matrix{Matrix::Zero(shared, shared)};
  for (const Index size : own_sizes) {
    matrix.arms.push_back({matrix.size(), Matrix::Zero(size, shared), Matrix::Zero(size, size)});
  }
  return matrix;
}

Index Arrowhead::size() const {
  return arms.empty() ? shared.rows() : arms.back().first + arms.back().size();
}

Vector Arrowhead::diagonal() const {
  Vector values(size());
  values.head(shared.rows()) = shared.diagonal();
  for (const Arm& arm : arms) values.segment(arm.first, arm.size()) = arm.own.diagonal();
  return values;
}

void Arrowhead::add_to_diagonal(const Vector& values) {
  shared.diagonal() += values.head(shared.rows());
  for (Arm& arm : arms) arm.own.diagonal() += values.segment(arm.first, arm.size());
}

void Arrowhead::add_local(std::size_t arm, const Matrix& local) {
  const Index count = shared.rows();
  shared += local.block(0, 0, count, count);
  if (arms.empty()) return;
  const Index own = arms[arm].size();
  arms[arm].coupling += local.block(count, 0, own, count);
  arms[arm].own += local.block(count, count, own, own);
}

void Arrowhead::add_local(std::size_t arm, Index row, Index column, double value) {
  const Index count = shared.rows();
  if (row < count && column < count) shared(row, column) += value;
  if (row >= count && column < count) arms[arm].coupling(row - count, column) += value;
  if (row >= count && column >= count) arms[arm].own(row - count, column - count) += value;
}

Arrowhead& Arrowhead::operator+=(const Arrowhead& other) {
  shared += other.shared;
  for (std::size_t k = 0; k < arms.size(); ++k) {
    arms[k].coupling += other.arms[k].coupling;
    arms[k].own += other.arms[k].own;
  }
  return *this;
}

Arrowhead& Arrowhead::operator*=(double factor) {
  shared *= factor;
  for (Arm& arm : arms) {
    arm.coupling *= factor;
    arm.own *= factor;
  }
  return *this;
}

Arrowhead operator+(Arrowhead a, const Arrowhead& b) {
  a += b;
  return a;
}

Decoupling::Decoupling(const Arrowhead& information) {
  answers_.reserve(information.arms.size());
  for (const Arrowhead::Arm& arm : information.arms) {
    answers_.push_back(solve_symmetric(arm.own, arm.coupling));
  }
}

Arrowhead Decoupling::sheared(Arrowhead matrix, double sign) const {
  for (std::size_t k = 0; k < answers_.size(); ++k) {
    Arrowhead::Arm& arm = matrix.arms[k];
    const Matrix shear = sign * answers_[k];
    matrix.shared += product(arm.coupling.transpose(), shear);
    arm.coupling += product(arm.own, shear);
    matrix.shared += product(shear.transpose(), arm.coupling);
  }
  return matrix;
}

Arrowhead between_blocks(const Arrowhead& outer, Arrowhead inner) {
  const Matrix right = outer.shared.transpose();
  inner.shared = between(outer.shared, inner.shared, inner.threads);
  for (std::size_t k = 0; k < inner.arms.size(); ++k) {
    Arrowhead::Arm& arm = inner.arms[k];
    const Matrix& left = outer.arms[k].own;
    arm.coupling = product(product(left, arm.coupling), right);
    arm.own = between(left, arm.own);
  }
  return inner;
}

Vector solve_symmetric(const Arrowhead& symmetric, const Vector& right) {
  const Decoupling basis(symmetric);
  const Index count = symmetric.shared.rows();
  Matrix pull = right.head(count);
  for (std::size_t k = 0; k < symmetric.arms.size(); ++k) {
    const Arrowhead::Arm& arm = symmetric.arms[k];
    pull -= product(basis.answer_of(k).transpose(), right.segment(arm.first, arm.size()));
  }
  const Matrix shared = solve_symmetric(basis.into(symmetric).shared, pull);
  Vector solution(right.size());
  solution.head(count) = shared;
  for (const Arrowhead::Arm& arm : symmetric.arms) {
    solution.segment(arm.first, arm.size()) = solve_symmetric(
        arm.own, right.segment(arm.first, arm.size()) - product(arm.coupling, shared));
  }
  return solution;
}

Covariance::Covariance(const Arrowhead& information)
    : basis_(information), decoupled_(basis_.into(information)) {
  decoupled_.shared = inverse_of(decoupled_.shared, decoupled_.threads);
  for (Arrowhead::Arm& arm : decoupled_.arms) {
    arm.coupling.setZero();
    arm.own = inverse_of(arm.own);
  }
}

Covariance::Covariance(const Arrowhead& information, const Arrowhead& inner)
    : Covariance(information) {
  decoupled_ = between_blocks(decoupled_, basis_.into(inner));
}

Matrix Covariance::local(std::size_t arm) const {
  if (decoupled_.arms.empty()) return decoupled_.shared;
  const Arrowhead::Arm& part = decoupled_.arms[arm];
  const Matrix& answer = basis_.answer_of(arm);
  const Matrix coupling = part.coupling - product(answer, decoupled_.shared);
  const Index count = decoupled_.shared.rows();
  const Index own = part.size();
  Matrix local(count + own, count + own);
  local.block(0, 0, count, count) = decoupled_.shared;
  local.block(count, 0, own, count) = coupling;
  local.block(0, count, count, own) = coupling.transpose();
  local.block(count, count, own, own) =
      part.own - product(coupling, answer.transpose()) - product(answer, part.coupling.transpose());
  return local;
}

Vector Covariance::times(const Vector& vector) const {
  const Index count = decoupled_.shared.rows();
  Matrix pull = vector.head(count);
  Matrix shared = Matrix::Zero(count, 1);
  for (std::size_t k = 0; k < decoupled_.arms.size(); ++k) {
    const Arrowhead::Arm& arm = decoupled_.arms[k];
    const Matrix own = vector.segment(arm.first, arm.size());
    pull -= product(basis_.answer_of(k).transpose(), own);
    shared += product(arm.coupling.transpose(), own);
  }
  shared += product(decoupled_.shared, pull);
  Vector result(vector.size());
  result.head(count) = shared;
  for (std::size_t k = 0; k < decoupled_.arms.size(); ++k) {
    const Arrowhead::Arm& arm = decoupled_.arms[k];
    result.segment(arm.first, arm.size()) =
        product(arm.coupling, pull) + product(arm.own, vector.segment(arm.first, arm.size())) -
        product(basis_.answer_of(k), shared);
  }
  return result;
}

Matrix Covariance::of(const Matrix& slopes) const {
  const Index count = decoupled_.shared.rows();
  Matrix shared = slopes.topRows(count);
  Matrix coupled = Matrix::Zero(slopes.cols(), count);
  Matrix covariance = Matrix::Zero(slopes.cols(), slopes.cols());
  for (std::size_t k = 0; k < decoupled_.arms.size(); ++k) {
    const Arrowhead::Arm& arm = decoupled_.arms[k];
    if (slopes.middleRows(arm.first, arm.size()).isZero(0)) continue;
    const Matrix own = slopes.middleRows(arm.first, arm.size());
    shared -= product(basis_.answer_of(k).transpose(), own);
    coupled += product(own.transpose(), arm.coupling);
    covariance += between(own.transpose(), arm.own);
  }
  // Most functions depend on few of the shared unknowns.
  std::vector<Index> used;
  for (Index row = 0; row < count; ++row) {
    if (!shared.row(row).isZero(0)) used.push_back(row);
  }
  const Matrix mixed = product(coupled, shared);
  covariance += mixed + mixed.transpose();
  if (4 * std::ssize(used) > count)
    return covariance +
           product(shared.transpose(), product(decoupled_.shared, shared, decoupled_.threads));
  const Matrix few = shared(used, Eigen::indexing::all);
  return covariance + between(few.transpose(), decoupled_.shared(used, used));
}

}  // namespace radarcal
