// Variable projection: the twists enter linearly, so each is solved for exactly and drops out. What
// remains of the normal equations is their Schur complement.
#pragma once

#include <cstddef>
#include <vector>

#include "model/model.hpp"

namespace radarcal {

/// Solves one instant after another, for fixed parameters.
class Eliminator {
 public:
  /// `weights` (per observation) are the robust loss's. One of zero leaves an observation out.
  Eliminator(const Model& model, const Parameters& parameters, const std::vector<double>& weights);

  void solve(const Instant& instant);

  const Twist& twist() const { return twist_; }
  /// S, of which S S' is the twist's covariance. Its columns of held components are zero.
  const Matrix6& spread() const { return spread_; }
  /// At the solved twist, for the instant's i-th observation; whitened but not yet weighted.
  const Vector3& residual(std::size_t i) const { return rows_[i].residual; }
  /// The same in its own unit.
  const Vector3& miss(std::size_t i) const { return rows_[i].miss; }
  /// The covariance of that residual: the identity less the twist's hat matrix.
  Matrix3 redundancy(std::size_t i) const;

  /// Adds the instant's share of the gradient and of J'J in local columns. The Schur complement is
  /// the latter less `absorbed` `absorbed`'.
  void add_normal_equations(const Columns& columns, Vector& gradient, Matrix& information,
                            Eigen::Matrix<double, Eigen::Dynamic, 6>& absorbed);
  /// The weighted Jacobian by the local columns at `twist`, less what a change of twist can absorb.
  /// It is transposed, with three columns for each observation.
  Matrix projected_jacobian(const Columns& columns, const Twist& twist);

 private:
  struct Rows {
    Vector3 residual;
    Vector3 miss;
    Eigen::Matrix<double, 3, 6> by_twist;  // whitened
    Eigen::Matrix<double, 3, 6> miss_by_twist;
  };
  void evaluate_at(std::size_t i, const Twist& twist);

  const Model& model_;
  const std::vector<double>& weights_;

  std::vector<Vector> values_;  // per factor
  const Instant* instant_ = nullptr;
  std::vector<Rows> rows_;
  Prediction scratch_;
  Twist twist_;
  Matrix6 spread_;
};

/// The cost is the sum of squared residuals under the loss; `information` is half its Hessian and
/// `gradient` half its gradient.
struct NormalEquations {
  double cost = 0;
  Vector gradient;
  Arrowhead information;
  std::vector<double> weights = {};  ///< those given, one step of reweighting further
};

/// Over every `stride`-th instant.
NormalEquations eliminate(const Model& model, const Parameters& parameters, const Columns& columns,
                          const std::vector<double>& weights, std::size_t stride = 1);

/// The priors alone, with their weights raised to `power`.
NormalEquations prior_equations(const Model& model, const Parameters& parameters,
                                const Columns& columns, int power = 1);

std::vector<Twist> solve_twists(const Model& model, const Parameters& parameters,
                                const std::vector<double>& weights);

}  // namespace radarcal
