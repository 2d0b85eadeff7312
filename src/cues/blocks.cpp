#include "cues/blocks.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

namespace radarcal {
namespace {

constexpr double kShortestBlock = 2;  // s in which a car's view changes
constexpr double kMostBlocks = 32;
/// Rails, walls and traffic are much the same all along a drive, so their errors average out no
/// further than over this many independent stretches.
constexpr double kSceneries = 4;

/// Columns that turn the information into the identity. Directions without any are left out.
Matrix whitening(const Matrix& information) {
  constexpr double kRounding = 1e-9;
  const Vector scale =
      information.diagonal().unaryExpr([](double one) { return one > 0 ? 1 / std::sqrt(one) : 0; });
  const Eigen::SelfAdjointEigenSolver<Matrix> eigen(scale.asDiagonal() * information *
                                                    scale.asDiagonal());
  const Index rank = (eigen.eigenvalues().array() > kRounding).count();
  return scale.asDiagonal() * eigen.eigenvectors().rightCols(rank) *
         eigen.eigenvalues().tail(rank).cwiseSqrt().cwiseInverse().asDiagonal();
}

/// Of whitened blocks, joined into `count` stretches.
struct Scatter {
  Matrix seen;      ///< of their gradients at the estimate
  Matrix absorbed;  ///< what the estimate took from that, if the information is as claimed

  Scatter(const std::vector<Normal>& blocks, const Vector& estimate, std::size_t count)
      : seen(Matrix::Zero(estimate.size(), estimate.size())), absorbed(seen) {
    std::vector<Normal> stretches(count, Normal(estimate.size()));
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      Normal& stretch = stretches[i * count / blocks.size()];
      stretch.information += blocks[i].information;
      stretch.vector += blocks[i].vector;
    }
    for (const Normal& stretch : stretches) {
      const Vector gradient = stretch.vector - stretch.information * estimate;
      seen += gradient * gradient.transpose();
      absorbed += stretch.information * stretch.information;
    }
  }

  /// By how much the scatter exceeds that of a covariance with this inverse.
  double excess(const Matrix& inverse) const {
    const double freedom = static_cast<double>(seen.rows()) - absorbed.trace();
    return (inverse * seen).trace() / std::max(freedom, 1e-3);
  }
};

}  // namespace

std::size_t block_count(double seconds) {
  return static_cast<std::size_t>(std::clamp(seconds / kShortestBlock, 1.0, kMostBlocks));
}

Normal pooled(const std::vector<Normal>& blocks) {
  Normal sum(blocks.front().vector.size());
  for (const Normal& block : blocks) sum.information += block.information;
  const Matrix white = whitening(sum.information);
  const Index rank = white.cols();

  std::vector<Normal> whitened;
  Vector estimate = Vector::Zero(rank);
  for (const Normal& block : blocks) {
    if (block.information.isZero(0)) continue;
    Normal& one = whitened.emplace_back(rank);
    one.information = white.transpose() * block.information * white;
    one.vector = white.transpose() * block.vector;
    estimate += one.vector;
  }
  constexpr std::size_t kFewestBlocks = 3;
  if (rank == 0 || whitened.size() < kFewestBlocks) return Normal(sum.vector.size());

  // A sandwich. Few blocks give a poor matrix, so it leans towards one factor for all directions.
  const Matrix identity = Matrix::Identity(rank, rank);
  const Scatter fine(whitened, estimate, whitened.size());
  const double factor = fine.excess(identity);
  const double lean = static_cast<double>(rank) / static_cast<double>(rank + std::ssize(whitened));
  const Eigen::SelfAdjointEigenSolver<Matrix> covariance(
      (1 - lean) * (fine.seen + factor * fine.absorbed) + lean * factor * identity);
  Matrix information = covariance.eigenvectors() *
                       covariance.eigenvalues().cwiseMax(1).cwiseInverse().asDiagonal() *
                       covariance.eigenvectors().transpose();

  // Scatter beyond the noise is of errors that the model lacks, and their mean need not be zero.
  const double unmodelled = std::max(1 - 1 / factor, 0.0);
  double slow =
      1 + unmodelled * std::max(static_cast<double>(whitened.size()) / kSceneries - 1, 0.0);
  // Errors that outlast a block show between longer stretches.
  for (const std::size_t count : {2, 4, 8}) {
    if (count >= whitened.size()) break;
    slow = std::max(slow, Scatter(whitened, estimate, count).excess(information));
  }
  information /= slow;

  const Matrix back = sum.information * white;
  sum.vector = back * (information * estimate);
  sum.information = back * information * back.transpose();
  return sum;
}

}  // namespace radarcal
