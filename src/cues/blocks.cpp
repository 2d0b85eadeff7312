#include "cues/blocks.hpp"

#include <algorithm>
#include <cmath>

#include "support/decompositions.hpp"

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
  const Eigensystem eigen = eigensystem_of(scale.asDiagonal() * information * scale.asDiagonal());
  Matrix white = eigen.vectors.rightCols((eigen.values.array() > kRounding).count());
  for (Index k = 0; k < white.cols(); ++k) {
    white.col(k) = white.col(k).cwiseProduct(scale) / std::sqrt(eigen.values.tail(white.cols())[k]);
  }
  return white;
}

/// Of whitened blocks, joined into `count` stretches.
struct Scatter {
  Matrix seen;      ///< of their gradients at the estimate
  Matrix absorbed;  ///< the part of that which the fit removes, under the nominal information

  Scatter(const std::vector<Normal>& blocks, const Vector& estimate, std::size_t count)
      : seen(Matrix::Zero(estimate.size(), estimate.size())), absorbed(seen) {
    std::vector<Normal> stretches(count, Normal(estimate.size()));
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      Normal& stretch = stretches[i * count / blocks.size()];
      stretch.information += blocks[i].information;
      stretch.vector += blocks[i].vector;
    }
    for (const Normal& stretch : stretches) {
      const Vector gradient = stretch.vector - product(stretch.information, estimate);
      seen += product(gradient, gradient.transpose());
      absorbed += product(stretch.information, stretch.information);
    }
  }

  /// By how much the scatter exceeds that of a covariance with this inverse.
  double excess(const Matrix& inverse) const {
    const double freedom = static_cast<double>(seen.rows()) - absorbed.trace();
    return product(inverse, seen).trace() / std::max(freedom, 1e-3);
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
    one.information = between(white.transpose(), block.information);
    one.vector = product(white.transpose(), block.vector);
    estimate += one.vector;
  }
  constexpr std::size_t kFewestBlocks = 3;
  if (rank == 0 || whitened.size() < kFewestBlocks) return Normal(sum.vector.size());

  // The sandwich estimate. Few blocks give a noisy matrix, so it is shrunk towards a multiple of
  // the identity.
  const Matrix identity = Matrix::Identity(rank, rank);
  const Scatter fine(whitened, estimate, whitened.size());
  const double factor = fine.excess(identity);
  const double lean = static_cast<double>(rank) / static_cast<double>(rank + std::ssize(whitened));
  const Eigensystem covariance =
      eigensystem_of((1 - lean) * (fine.seen + factor * fine.absorbed) + lean * factor * identity);
  Matrix information =
      between(covariance.vectors, covariance.values.cwiseMax(1).cwiseInverse().asDiagonal());

  // Scatter beyond the noise comes from unmodelled errors, which average out over only kSceneries
  // stretches.
  const double unmodelled = std::max(1 - 1 / factor, 0.0);
  double slow =
      1 + unmodelled * std::max(static_cast<double>(whitened.size()) / kSceneries - 1, 0.0);
  // Errors that are correlated beyond a block show in the scatter of longer stretches.
  for (const std::size_t count : {2, 4, 8}) {
    if (count >= whitened.size()) break;
    slow = std::max(slow, Scatter(whitened, estimate, count).excess(information));
  }
  information /= slow;

  const Matrix back = product(sum.information, white);
  sum.vector = product(back, product(information, estimate));
  sum.information = between(back, information);
  return sum;
}

}  // namespace radarcal
