#include "start/pair.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace radarcal {

std::vector<VelocityPair> velocity_pairs(const Instants& instants, std::size_t a, std::size_t b) {
  std::vector<VelocityPair> pairs;
  pairs.reserve(instants.list.size());
  for (std::size_t j = 0; j < instants.list.size(); ++j) {
    const Reading* first = instants.velocity(instants.list[j], a);
    const Reading* second = instants.velocity(instants.list[j], b);
    if (first == nullptr || second == nullptr) continue;
    pairs.push_back(
        {first->xy(), second->xy(), planar_variance(first->covariance + second->covariance), j});
  }
  return pairs;
}

PairMount median_start(const std::vector<VelocityPair>& pairs) {
  constexpr std::size_t kEnough = 400;
  const std::size_t stride = pairs.size() / kEnough + 1;
  // Where the two speeds are alike the platform hardly turns, so the velocities differ by the yaw.
  const auto mismatch = [](const VelocityPair& pair) {
    return std::abs(pair.a.norm() - pair.b.norm()) / (pair.a.norm() + pair.b.norm() + 1e-12);
  };
  std::vector<double> values;
  for (std::size_t i = 0; i < pairs.size(); i += stride) values.push_back(mismatch(pairs[i]));
  const double alike = quantile(std::move(values), 0.3);
  values = {};
  for (std::size_t i = 0; i < pairs.size(); i += stride) {
    if (mismatch(pairs[i]) <= alike) values.push_back(angle_of(pairs[i].a) - angle_of(pairs[i].b));
  }
  const double yaw = circular_median(std::move(values), 2 * kPi);

  // What is left is across the axis, but only where it stands out from the noise.
  const auto rest = [yaw](const VelocityPair& pair) -> Vector2 {
    return rotated(pair.b, yaw) - pair.a;
  };
  values = {};
  for (std::size_t i = 0; i < pairs.size(); i += stride) values.push_back(rest(pairs[i]).norm());
  const double large = quantile(std::move(values), 0.98) / 2;
  values = {};
  for (std::size_t i = 0; i < pairs.size(); i += stride) {
    if (rest(pairs[i]).norm() >= large) values.push_back(angle_of(rest(pairs[i])) - kPi / 2);
  }
  return {wrap_angle(yaw), wrap_axis(circular_median(std::move(values), kPi))};
}

double turning(const VelocityPair& pair, const PairMount& mount) {
  return cross(unit_vector(mount.axis - mount.yaw), pair.b) -
         cross(unit_vector(mount.axis), pair.a);
}

PairCost::PairCost(const std::vector<VelocityPair>& pairs) {
  double limit = HUGE_VAL;
  for (int round = 0; round < 3; ++round) {
    measure(pairs, limit);
    std::vector<double> misfits;
    for (std::size_t i = 0; i < pairs.size(); i += pairs.size() / 200 + 1) {
      misfits.push_back(along_directions(pairs[i])[3]);
    }
    limit = 6 * robust_sigma(std::move(misfits)) + 1e-9;
    if (extents_[3] < limit / 5) break;
  }
}

Eigen::Vector4d PairCost::along_directions(const VelocityPair& pair) const {
  return directions_.leftCols<2>() * pair.a + directions_.rightCols<2>() * pair.b;
}

void PairCost::measure(const std::vector<VelocityPair>& pairs, double limit) {
  Eigen::Matrix4d moments = Eigen::Matrix4d::Zero();
  double count = 0;
  for (const VelocityPair& pair : pairs) {
    if (std::abs(along_directions(pair)[3]) > limit) continue;
    const Eigen::Vector4d stacked(pair.a.x(), pair.a.y(), pair.b.x(), pair.b.y());
    moments += stacked * stacked.transpose();
    ++count;
  }
  const Eigensystem principal = eigensystem_of(moments / std::max(count, 1.0));
  extents_ = principal.values.reverse().cwiseMax(0).cwiseSqrt();
  directions_ = principal.vectors.rowwise().reverse().transpose();
}

double PairCost::departure(const VelocityPair& pair) const {
  return along_directions(pair).segment<2>(1).norm();
}

double PairCost::operator()(const PairMount& mount) const {
  const VelocityPair axis{-unit_vector(mount.axis), unit_vector(mount.axis - mount.yaw)};
  return extents_.cwiseProduct(along_directions(axis)).squaredNorm();
}

PairMount PairCost::descend(PairMount mount) const {
  // Damped Newton steps in the axis as each radar sees it. Gauss-Newton would stall in the flat
  // valleys where the residual is not zero.
  const Eigen::Matrix4d weighted = extents_.asDiagonal() * directions_;
  double cost = (*this)(mount);
  double damping = 1e-3 * square(extents_[0]) + 1e-300;
  for (int step = 0; step < 200; ++step) {
    const Vector2 in_a = -unit_vector(mount.axis);
    const Vector2 in_b = unit_vector(mount.axis - mount.yaw);
    Eigen::Matrix<double, 4, 2> parts;
    Eigen::Matrix<double, 4, 2> slopes;
    parts << weighted.leftCols<2>() * in_a, weighted.rightCols<2>() * in_b;
    slopes << weighted.leftCols<2>() * left_of(in_a), weighted.rightCols<2>() * left_of(in_b);
    const Eigen::Vector4d residual = parts.rowwise().sum();
    Matrix2 hessian = slopes.transpose() * slopes;
    hessian.diagonal().array() += damping - (parts.transpose() * residual).array();
    if (hessian(0, 0) <= 0 || hessian.determinant() <= 0) {
      damping *= 4;
      continue;
    }
    const Vector2 move = -hessian.inverse() * (slopes.transpose() * residual);
    const PairMount trial{mount.yaw + move.x() - move.y(), mount.axis + move.x()};
    const double trial_cost = (*this)(trial);
    if (trial_cost <= cost) {
      mount = trial;
      cost = trial_cost;
    }
    damping *= trial_cost <= cost ? 0.2 : 4;
    if (move.norm() < 1e-9) break;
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
