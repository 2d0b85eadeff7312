// Two radars by themselves: the paper's start, and every minimum of its cost.
#pragma once

#include <cstddef>
#include <vector>

#include "support/plane.hpp"
#include "sync/instants.hpp"

namespace radarcal {

struct VelocityPair {
  Vector2 a;
  Vector2 b;
  double variance = 0;  ///< of a component of their difference, from white noise
  std::size_t instant = 0;
};

std::vector<VelocityPair> velocity_pairs(const Instants& instants, std::size_t a, std::size_t b);

/// Radar b in the frame of radar a.
struct PairMount {
  double yaw = 0;
  double axis = 0;
};

/// The paper's initialisation: medians over the pairs that suit each angle.
PairMount median_start(const std::vector<VelocityPair>& pairs);

/// m/s: the yaw rate times the baseline, as the mount implies it.
double turning(const VelocityPair& pair, const PairMount& mount);

/// The second moments of the pairs. The paper's cost (the squared difference of the two velocities
/// along the axis) depends on nothing else, so it costs the same for a drive of any length.
class PairCost {
 public:
  /// Pairs that are grossly off every linear relation are left out.
  explicit PairCost(const std::vector<VelocityPair>& pairs);

  /// (m/s)^2 per pair.
  double operator()(const PairMount& mount) const;
  /// The local minima, lowest first.
  std::vector<PairMount> minima() const;

  /// m/s: the RMS of the stacked velocities along their principal directions, largest first.
  /// Straight road and one circle fill one direction, a car two, and free motion three.
  const Eigen::Vector4d& extents() const { return extents_; }
  /// m/s: a pair's distance from the first principal direction.
  double departure(const VelocityPair& pair) const;

 private:
  void measure(const std::vector<VelocityPair>& pairs, double limit);
  Eigen::Vector4d along_directions(const VelocityPair& pair) const;
  PairMount descend(PairMount mount) const;

  Eigen::Vector4d extents_ = Eigen::Vector4d::Zero();
  Eigen::Matrix4d directions_ = Eigen::Matrix4d::Zero();  // a row each
};

}  // namespace radarcal
