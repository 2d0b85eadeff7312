// The eliminated form: the states enter linearly, so each is solved for exactly and drops out.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "model/model.hpp"

namespace radarcal {

using Matrix3 = std::array<std::array<double, 3>, 3>;

/// Numbers the free parameters. An instant depends on the shared ones and on its own drive's, and
/// "local" columns number just those.
class Columns {
 public:
  explicit Columns(const Parameters& parameters);

  std::size_t count() const { return parameter_.size(); }
  std::size_t parameter(std::size_t column) const { return parameter_[column]; }
  /// Negative for a fixed parameter.
  int column(std::size_t parameter) const { return column_[parameter]; }
  int local_column(std::size_t parameter) const { return local_column_[parameter]; }
  std::size_t local_count(std::size_t drive) const {
    return drive_start_[0] + drive_start_[drive + 1] - drive_start_[drive];
  }
  std::size_t to_column(std::size_t local, std::size_t drive) const {
    return local < drive_start_[0] ? local : local - drive_start_[0] + drive_start_[drive];
  }

 private:
  std::vector<std::size_t> parameter_;
  std::vector<int> column_;
  std::vector<int> local_column_;
  std::vector<std::size_t> drive_start_;
};

/// Solves one instant after another, for fixed parameters.
class Eliminator {
 public:
  /// `weights` (per observation) are the robust loss's.
  Eliminator(const Model& model, const Parameters& parameters, const std::vector<double>& weights);

  void solve(const Instant& instant);

  const State& state() const { return state_; }
  const Matrix3& covariance() const { return covariance_; }
  /// At the solved state, for the instant's i-th observation; not yet weighted.
  Vec2 residual(std::size_t i) const { return rows_[i].residual; }
  /// The same in its own unit, not whitened.
  Vec2 miss(std::size_t i) const {
    return model_.whitening[instant_->first + i].inverse() * residual(i);
  }
  /// How many of that observation's rows the state leaves to disagree.
  double redundancy(std::size_t i) const;

  /// Adds the instant's share of the gradient and of the Gauss-Newton matrix (upper triangle,
  /// row-major), in local columns.
  void add_normal_equations(const Columns& columns, std::vector<double>& gradient,
                            std::vector<double>& information);
  /// The weighted Jacobian by the local columns at `state`, less what a change of state can
  /// absorb. Observation i starts at jacobian[i * local_count].
  void projected_jacobian(const Columns& columns, const State& state, std::vector<Vec2>& jacobian);

 private:
  Rows rows_at(std::size_t i, const State& state) const;
  /// Calls `use(i, local column, derivative)` for every free parameter, and fills `coupling_`.
  template <typename Use>
  void differentiate(const Columns& columns, const State& state, const Use& use);

  const Model& model_;
  const Parameters& parameters_;
  const std::vector<double>& weights_;
  std::vector<Vec2> turn_back_;  // per radar, then the vehicle's
  const Instant* instant_ = nullptr;
  std::vector<Rows> rows_;
  State state_{};
  Matrix3 covariance_{};
  std::vector<State> coupling_;  // per local column: its product with the state's columns
};

/// The cost is the sum of squared residuals under the loss; `information` is half its Hessian and
/// `gradient` half its gradient.
struct NormalEquations {
  double cost = 0;
  std::vector<double> gradient;
  std::vector<double> information;  ///< full, row-major
};

/// Over every `stride`-th instant. Also takes their `weights` one step of reweighting further.
NormalEquations eliminate(const Model& model, const Parameters& parameters, const Columns& columns,
                          std::vector<double>& weights, std::ptrdiff_t stride = 1);

/// The priors and the known distance alone.
NormalEquations prior_equations(const Model& model, const Parameters& parameters,
                                const Columns& columns);

std::vector<State> solve_states(const Model& model, const Parameters& parameters,
                                const std::vector<double>& weights);

}  // namespace radarcal
