#include "lidar/search.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <vector>

#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace radarcal::lidar {
namespace {

constexpr std::size_t kVoters = 1500;
constexpr double kRivalDistance = 1.1;  // m

// By a Gaussian of `sigma` cells.
Matrix blurred(const Matrix& grid, double sigma) {
  Matrix kernel(grid.rows(), grid.rows());
  for (Index i = 0; i < kernel.rows(); ++i) {
    for (Index j = 0; j < kernel.cols(); ++j)
      kernel(i, j) = std::exp(-square(static_cast<double>(i - j) / sigma) / 2);
    kernel.row(i) /= kernel.row(i).sum();
  }
  return between(kernel, grid);
}

}  // namespace

Peak search_across(const Detections& detections, const Placing& placing, const Vector3& up) {
  constexpr Index kCells = 20;  // to each side
  // True peaks stand 1.7 times over the next and more, and false ones 1.2 times at most.
  constexpr double kClearlyHigher = 1.5;
  const Matrix3 cells = Surfaces::kColumnSide * level_axes(up);
  const auto shift_of = [&](Index i, Index j) -> Vector3 {
    return cells * Vector3(static_cast<double>(i - kCells), static_cast<double>(j - kCells), 0);
  };
  Matrix votes = Matrix::Zero(2 * kCells + 1, 2 * kCells + 1);
  for (const Detection& one : detections.thinned(kVoters).list) {
    const Vector3 seen = one.in_lidar(placing);
    for (Index j = 0; j < votes.cols(); ++j) {
      for (Index i = 0; i < votes.rows(); ++i) {
        if (one.surfaces->is_upright_at(one.pose * Vector3(seen + shift_of(i, j)))) ++votes(i, j);
      }
    }
  }
  // A difference of Gaussians removes the chance votes, which follow the density of upright
  // objects.
  const Matrix sharp = blurred(votes, 0.8) - blurred(votes, 4);
  Index row = 0;
  Index column = 0;
  const double best = sharp.maxCoeff(&row, &column);
  const Vector3 shift = shift_of(row, column);
  double rival = 1;
  for (Index j = 0; j < votes.cols(); ++j) {
    for (Index i = 0; i < votes.rows(); ++i) {
      if ((shift_of(i, j) - shift).norm() > kRivalDistance) rival = std::max(rival, sharp(i, j));
    }
  }
  return {shift, best > kClearlyHigher * rival};
}

Peak search_height(const Detections& detections, const Placing& placing, const Vector3& up) {
  constexpr int kSteps = 8;        // to each side
  constexpr double kRise = 0.375;  // m
  constexpr double kClearSigmas = 3;
  const Detections voters = detections.thinned(kVoters);
  std::vector<std::vector<double>> misses;
  std::vector<double> costs;
  for (int step = -kSteps; step <= kSteps; ++step) {
    Placing lifted = placing;
    lifted.mount.position += step * kRise * up;
    misses.push_back(voters.misses(lifted));
    costs.push_back(std::accumulate(misses.back().begin(), misses.back().end(), 0.0));
  }
  const auto best = static_cast<int>(std::ranges::min_element(costs) - costs.begin());
  Peak peak{(best - kSteps) * kRise * up, best > 0 && best < 2 * kSteps};
  // A paired test against each other height, clustered by object.
  for (int rival = 0; rival <= 2 * kSteps; ++rival) {
    if (std::abs(rival - best) * kRise < kRivalDistance) continue;
    std::map<std::uint64_t, double> gains;
    for (std::size_t i = 0; i < voters.list.size(); ++i)
      gains[voters.list[i].object(placing)] += misses[rival][i] - misses[best][i];
    double variance = 0;
    for (const auto& [object, gain] : gains) variance += square(gain);
    if (!(costs[rival] - costs[best] > kClearSigmas * std::sqrt(variance))) peak.stands_out = false;
  }
  return peak;
}

}  // namespace radarcal::lidar
