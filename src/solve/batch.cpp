// The full batch in Ceres: every twist and every block of free parameters, under the same factors.
#include <ceres/cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/ordered_groups.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <memory>
#include <utility>

#include <array>
#include <span>
#include "solve/solution.hpp"

namespace radarcal {
namespace {

using RowMajor = Eigen::Map<Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>>;

// Ceres sees the free parameters of each Block as one parameter block. This finds some parameters
// among those.
class Layout {
 public:
  Layout(const Parameters& parameters, const Columns& columns, const std::vector<std::size_t>& used)
      : held_(values_of(parameters, used)) {
    for (Index k = 0; k < std::ssize(used); ++k) {
      const Index column = columns.column(used[k]);
      if (column < 0) continue;
      const auto is_outside = [&](Index other) {
        return other < 0 || other == columns.count() ||
               parameters[columns.parameter(other)].block != parameters[used[k]].block;
      };
      Run run{column, 1};
      while (!is_outside(run.start - 1)) run = {run.start - 1, run.size + 1};
      while (!is_outside(run.start + run.size)) ++run.size;
      const auto block = std::ranges::find(runs, run.start, &Run::start) - runs.begin();
      if (block == std::ssize(runs)) runs.push_back(run);
      places_.push_back({k, block, column - run.start});
    }
  }

  template <typename Values>
  Values gather(double const* const* blocks) const {
    Values values = held_;
    for (const Place& place : places_) values[place.used] = blocks[place.block][place.offset];
    return values;
  }

  template <typename Jacobian>
  void scatter(const Jacobian& by_used, double** jacobians) const {
    for (std::size_t block = 0; block < runs.size(); ++block) {
      std::fill_n(jacobians[block], by_used.rows() * runs[block].size, 0.0);
    }
    for (const Place& place : places_) {
      RowMajor(jacobians[place.block], by_used.rows(), runs[place.block].size).col(place.offset) +=
          by_used.col(place.used);
    }
  }

  struct Run {
    Index start;
    Index size;
  };
  std::vector<Run> runs;  // of columns

 private:
  struct Place {
    Index used;
    Index block;
    Index offset;
  };
  Vector held_;
  std::vector<Place> places_;
};

std::span<const Index> free_components(const Instant& instant) {
  static constexpr std::array<Index, 6> kAll = {0, 1, 2, 3, 4, 5};
  static constexpr std::array<Index, 3> kPlanar = {0, 1, kYawRateComponent};
  return instant.spatial ? std::span<const Index>(kAll) : kPlanar;
}

// Its blocks are the layout's, then the free components of the twist.
class ObservationCost : public ceres::CostFunction {
 public:
  ObservationCost(const Model& model, const Instant& instant, std::size_t observation,
                  const Layout& layout)
      : model_(model),
        instant_(instant),
        observation_(observation),
        layout_(layout),
        components_(free_components(instant)) {
    set_num_residuals(model.factor(observation).rows);
    for (const Layout::Run& run : layout.runs) {
      mutable_parameter_block_sizes()->push_back(static_cast<int>(run.size));
    }
    mutable_parameter_block_sizes()->push_back(static_cast<int>(components_.size()));
  }

  bool Evaluate(double const* const* blocks, double* residuals, double** jacobians) const override {
    const std::size_t last = layout_.runs.size();
    const Index count = std::ssize(components_);
    Twist twist = Twist::Zero();
    for (Index k = 0; k < count; ++k) twist[components_[k]] = blocks[last][k];
    Prediction miss;
    using Values = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kMostParameters>;
    evaluate(model_, instant_, observation_, twist, layout_.gather<Values>(blocks).data(), miss);
    const Matrix3& whitening = model_.whitening[observation_];
    const Vector3 residual = whitening * miss.value;
    std::copy_n(residual.data(), num_residuals(), residuals);
    if (jacobians == nullptr) return true;
    miss.by_parameters = whitening.lazyProduct(miss.by_parameters).eval();
    layout_.scatter(miss.by_parameters.topRows(num_residuals()), jacobians);
    miss.by_twist = whitening * miss.by_twist;
    for (Index k = 0; k < count; ++k) {
      RowMajor(jacobians[last], num_residuals(), count).col(k) =
          miss.by_twist.col(components_[k]).head(num_residuals());
    }
    return true;
  }

 private:
  const Model& model_;
  const Instant& instant_;
  std::size_t observation_;
  const Layout& layout_;
  std::span<const Index> components_;
};

class PriorCost : public ceres::CostFunction {
 public:
  PriorCost(Prior prior, const Layout& layout) : prior_(std::move(prior)), layout_(layout) {
    set_num_residuals(static_cast<int>(prior_.rows));
    for (const Layout::Run& run : layout.runs) {
      mutable_parameter_block_sizes()->push_back(static_cast<int>(run.size));
    }
  }

  bool Evaluate(double const* const* blocks, double* residuals, double** jacobians) const override {
    Vector residual;
    Matrix jacobian;
    prior_.evaluate(layout_.gather<Vector>(blocks), residual, jacobian);
    residual *= std::sqrt(prior_.weight);
    jacobian *= std::sqrt(prior_.weight);
    std::copy_n(residual.data(), num_residuals(), residuals);
    if (jacobians != nullptr) layout_.scatter(jacobian, jacobians);
    return true;
  }

 private:
  Prior prior_;
  const Layout& layout_;
};

ceres::Solver::Options solver_options(BatchStart start, std::size_t drives) {
  const bool from_afar = start == BatchStart::afar;
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::DENSE_SCHUR;
  // No residual joins the parameters of two drives.
  if (drives > 1 && ceres::IsSparseLinearAlgebraLibraryTypeAvailable(ceres::EIGEN_SPARSE)) {
    options.linear_solver_type = ceres::SPARSE_SCHUR;
    options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
  }
  options.linear_solver_ordering = std::make_shared<ceres::ParameterBlockOrdering>();
  options.logging_type = ceres::SILENT;
  options.max_num_iterations = from_afar ? 200 : 50;
  options.function_tolerance = from_afar ? 1e-14 : 1e-5;
  options.parameter_tolerance = 1e-14;
  options.gradient_tolerance = 0;
  if (!from_afar) options.initial_trust_region_radius = 1e9;
  return options;
}

SolverSummary summary_of(const ceres::Solver::Summary& summary) {
  const Termination termination = !summary.IsSolutionUsable() ? Termination::failed
                                  : summary.termination_type == ceres::NO_CONVERGENCE
                                      ? Termination::iteration_limit
                                      : Termination::converged;
  // Ceres lists the starting point among its iterations.
  return {termination, std::max(static_cast<int>(summary.iterations.size()) - 1, 0),
          summary.final_cost};
}

}  // namespace

Solution minimise_batch(Solution solution, BatchStart start) {
  const Model& model = solution.model;
  const Columns columns = solution.columns();
  if (model.instants.list.empty() || columns.count() == 0) return solution;
  Vector free(columns.count());
  for (Index column = 0; column < free.size(); ++column) {
    free[column] = solution.parameters[columns.parameter(column)].value;
  }
  std::vector<Twist> twists = solution.twists();

  ceres::CauchyLoss loss(kRobustScale);
  std::deque<Layout> layouts;
  std::deque<ObservationCost> observations;
  std::deque<PriorCost> priors;
  ceres::Problem::Options ownership;
  ownership.cost_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  ownership.loss_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  ownership.disable_all_safety_checks = true;
  ceres::Problem problem(ownership);
  const ceres::Solver::Options options = solver_options(start, model.instants.clocks.size());
  const auto blocks_of = [&](const Layout& layout) {
    std::vector<double*> blocks;
    for (const Layout::Run& run : layout.runs) {
      options.linear_solver_ordering->AddElementToGroup(blocks.emplace_back(&free[run.start]), 1);
    }
    return blocks;
  };
  std::vector<std::vector<double*>> factor_blocks;
  factor_blocks.reserve(model.factors.size());
  for (const Factor& factor : model.factors) {
    factor_blocks.push_back(
        blocks_of(layouts.emplace_back(solution.parameters, columns, factor.parameters)));
    factor_blocks.back().emplace_back();
  }
  for (std::size_t j = 0; j < twists.size(); ++j) {
    const Instant& instant = model.instants.list[j];
    const std::span<const Index> components = free_components(instant);
    for (std::size_t k = 0; k < components.size(); ++k)
      twists[j][Index(k)] = twists[j][components[k]];
    options.linear_solver_ordering->AddElementToGroup(twists[j].data(), 0);
    for (std::size_t i = instant.first; i < instant.first + instant.count; ++i) {
      std::vector<double*>& blocks = factor_blocks[model.factor_of[i]];
      blocks.back() = twists[j].data();
      problem.AddResidualBlock(
          &observations.emplace_back(model, instant, i, layouts[model.factor_of[i]]),
          model.robust ? &loss : nullptr, blocks);
    }
  }
  for (Prior& prior : priors_of(model, solution.parameters)) {
    const Layout& layout = layouts.emplace_back(solution.parameters, columns, prior.parameters);
    if (layout.runs.empty()) continue;
    problem.AddResidualBlock(&priors.emplace_back(std::move(prior), layout), nullptr,
                             blocks_of(layout));
  }

  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  solution.solver = summary_of(summary);
  if (!summary.IsSolutionUsable()) return solution;
  for (Index column = 0; column < free.size(); ++column) {
    solution.parameters[columns.parameter(column)].value = free[column];
  }
  solution.cost = 2 * summary.final_cost;
  return solution;
}

}  // namespace radarcal
