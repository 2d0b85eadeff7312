#include "solve/pair.hpp"

#include <algorithm>
#include <cmath>

#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

using Matrix4 = std::array<std::array<double, 4>, 4>;

// Jacobi's method: `matrix` becomes diagonal, and the rows of the result are its eigenvectors.
Matrix4 diagonalise(Matrix4& matrix) {
  Matrix4 vectors = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
  for (int sweep = 0; sweep < 8; ++sweep) {
    for (int p = 0; p < 4; ++p) {
      for (int q = p + 1; q < 4; ++q) {
        const Vec2 rotation = turn(std::atan2(2 * matrix[p][q], matrix[p][p] - matrix[q][q]) / 2);
        const auto rotate = [&](double& first, double& second) {
          const Vec2 rotated = std::conj(rotation) * Vec2(first, second);
          first = rotated.real();
          second = rotated.imag();
        };
        for (int k = 0; k < 4; ++k) rotate(matrix[p][k], matrix[q][k]);
        for (int k = 0; k < 4; ++k) rotate(matrix[k][p], matrix[k][q]);
        for (int k = 0; k < 4; ++k) rotate(vectors[p][k], vectors[q][k]);
      }
    }
  }
  return vectors;
}

}  // namespace

std::vector<VelocityPair> velocity_pairs(const Instants& instants, std::size_t a, std::size_t b) {
  std::vector<VelocityPair> pairs;
  pairs.reserve(instants.list.size());
  for (std::size_t j = 0; j < instants.list.size(); ++j) {
    const Reading* first = instants.find(instants.list[j], Source::radar, a);
    const Reading* second = instants.find(instants.list[j], Source::radar, b);
    if (first == nullptr || second == nullptr) continue;
    pairs.push_back(
        {first->value, second->value, (first->covariance + second->covariance).mean_variance(), j});
  }
  return pairs;
}

PairMount median_start(const std::vector<VelocityPair>& pairs) {
  constexpr std::size_t kEnough = 400;
  const std::size_t stride = pairs.size() / kEnough + 1;
  // Where the two speeds are alike the platform hardly turns, so the velocities differ by the yaw.
  const auto mismatch = [](const VelocityPair& pair) {
    return std::abs(length(pair.a) - length(pair.b)) / (length(pair.a) + length(pair.b) + 1e-12);
  };
  std::vector<double> values;
  for (std::size_t i = 0; i < pairs.size(); i += stride) values.push_back(mismatch(pairs[i]));
  const double alike = quantile(std::move(values), 0.3);
  values = {};
  for (std::size_t i = 0; i < pairs.size(); i += stride) {
    if (mismatch(pairs[i]) <= alike) values.push_back(std::arg(pairs[i].a * std::conj(pairs[i].b)));
  }
  const double yaw = circular_median(std::move(values), 2 * kPi);

  // What is left is across the axis, but only where it stands out from the noise.
  const auto rest = [to_a = turn(yaw)](const VelocityPair& pair) { return to_a * pair.b - pair.a; };
  values = {};
  for (std::size_t i = 0; i < pairs.size(); i += stride) values.push_back(length(rest(pairs[i])));
  const double large = quantile(std::move(values), 0.98) / 2;
  values = {};
  for (std::size_t i = 0; i < pairs.size(); i += stride) {
    if (length(rest(pairs[i])) >= large) values.push_back(std::arg(rest(pairs[i])) - kPi / 2);
  }
  return {wrap_angle(yaw), wrap_axis(circular_median(std::move(values), kPi))};
}

double turning(const VelocityPair& pair, const PairMount& mount) {
  return cross(turn(mount.axis - mount.yaw), pair.b) - cross(turn(mount.axis), pair.a);
}

PairCost::PairCost(const std::vector<VelocityPair>& pairs) {
  double limit = HUGE_VAL;
  for (int round = 0; round < 3; ++round) {
    measure(pairs, limit);
    std::vector<double> misfits;
    for (std::size_t i = 0; i < pairs.size(); i += pairs.size() / 200 + 1) {
      misfits.push_back(along(pairs[i], 3));
    }
    limit = 6 * robust_sigma(std::move(misfits)) + 1e-9;
    if (extents_[3] < limit / 5) break;
  }
}

double PairCost::along(const VelocityPair& pair, std::size_t direction) const {
  return dot(directions_[direction][0], pair.a) + dot(directions_[direction][1], pair.b);
}

void PairCost::measure(const std::vector<VelocityPair>& pairs, double limit) {
  Matrix4 moments{};
  double count = 0;
  for (const VelocityPair& pair : pairs) {
    if (std::abs(along(pair, 3)) > limit) continue;
    const std::array stacked = {pair.a.real(), pair.a.imag(), pair.b.real(), pair.b.imag()};
    for (int i = 0; i < 4; ++i) {
      for (int j = 0; j < 4; ++j) moments[i][j] += stacked[i] * stacked[j];
    }
    ++count;
  }
  const Matrix4 vectors = diagonalise(moments);
  std::array order = {0, 1, 2, 3};
  std::ranges::stable_sort(order, [&](int p, int q) { return moments[p][p] > moments[q][q]; });
  for (int rank = 0; rank < 4; ++rank) {
    const int k = order[rank];
    extents_[rank] = std::sqrt(std::max(moments[k][k], 0.0) / std::max(count, 1.0));
    directions_[rank] = {Vec2(vectors[k][0], vectors[k][1]), Vec2(vectors[k][2], vectors[k][3])};
  }
}

double PairCost::departure(const VelocityPair& pair) const {
  return std::sqrt(square(along(pair, 1)) + square(along(pair, 2)));
}

double PairCost::operator()(const PairMount& mount) const {
  const VelocityPair axis{-turn(mount.axis), turn(mount.axis - mount.yaw)};
  double cost = 0;
  for (std::size_t k = 0; k < 4; ++k) cost += square(extents_[k] * along(axis, k));
  return cost;
}

PairMount PairCost::descend(PairMount mount) const {
  // Damped Newton steps in the axis as each radar sees it.
  double cost = (*this)(mount);
  double damping = 1e-3 * square(extents_[0]) + 1e-300;
  for (int step = 0; step < 200; ++step) {
    const Vec2 in_a = -turn(mount.axis);
    const Vec2 in_b = turn(mount.axis - mount.yaw);
    Vec2 gradient;
    Sym2 hessian = Sym2::isotropic(damping);
    for (std::size_t k = 0; k < 4; ++k) {
      const double weight = square(extents_[k]);
      const Vec2 parts(dot(directions_[k][0], in_a), dot(directions_[k][1], in_b));
      const Vec2 slopes(cross(in_a, directions_[k][0]), cross(in_b, directions_[k][1]));
      const double pull = weight * (parts.real() + parts.imag());
      gradient += pull * slopes;
      hessian += weight * Sym2::outer(slopes) + Sym2{-pull * parts.real(), 0, -pull * parts.imag()};
    }
    if (hessian.xx <= 0 || hessian.determinant() <= 0) {
      damping *= 4;
      continue;
    }
    const Vec2 move = hessian.inverse() * -gradient;
    const PairMount trial{mount.yaw + move.real() - move.imag(), mount.axis + move.real()};
    const double trial_cost = (*this)(trial);
    if (trial_cost <= cost) {
      mount = trial;
      cost = trial_cost;
    }
    damping *= trial_cost <= cost ? 0.2 : 4;
    if (length(move) < 1e-9) break;
  }
  return {wrap_angle(mount.yaw), wrap_axis(mount.axis)};
}

std::vector<PairMount> PairCost::minima() const {
  // The cost is a trigonometric polynomial of degree two, so a coarse grid reaches every basin.
  constexpr int kStarts = 4;
  constexpr double kDistinct = 1e-3;
  std::vector<PairMount> minima;
  for (int i = 0; i < kStarts; ++i) {
    for (int j = 0; j < 2 * kStarts; ++j) {
      const PairMount found = descend({(j + 0.3) * kPi / kStarts, (i + 0.6) * kPi / kStarts});
      const bool known = std::ranges::any_of(minima, [&](const PairMount& other) {
        return std::abs(wrap_angle(found.yaw - other.yaw)) < kDistinct &&
               std::abs(axis_difference(found.axis, other.axis)) < kDistinct;
      });
      if (!known) minima.push_back(found);
    }
  }
  std::ranges::stable_sort(minima, {}, [&](const PairMount& mount) { return (*this)(mount); });
  return minima;
}

}  // namespace radarcal
