// The Ceres batch. It only wraps the model's residuals, with their analytic Jacobians.
#include <ceres/cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/ordered_groups.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <memory>

#include "model/elimination.hpp"
#include "solve/solution.hpp"

namespace radarcal {
namespace {

// Ceres is shown only the free parameters, which spares it a manifold for every block.
class FreeBlocks {
 public:
  FreeBlocks(const Parameters& parameters, const Columns& columns)
      : parameters_(parameters), columns_(columns), values_(columns.count()) {
    for (std::size_t column = 0; column < values_.size(); ++column) {
      values_[column] = parameters.values[columns.parameter(column)];
    }
  }

  // The free parameters of `block`, which are neighbours among the columns.
  Block free_part(const Block& block) const {
    Block part;
    for (std::size_t k = block.start + block.size; k-- > block.start;) {
      if (columns_.column(k) >= 0)
        part = {static_cast<std::size_t>(columns_.column(k)), part.size + 1};
    }
    return part;
  }

  double* data(const Block& part) { return &values_[part.start]; }
  bool is_free(std::size_t parameter) const { return columns_.column(parameter) >= 0; }

  // The whole of `block`, with its free parameters taken from `free_values`.
  void expand(const Block& block, const double* free_values, double* whole) const {
    for (std::size_t k = 0; k < block.size; ++k) {
      whole[k] = is_free(block.start + k) ? *free_values++ : parameters_.values[block.start + k];
    }
  }

  void copy_to(Parameters& parameters) const {
    for (std::size_t column = 0; column < values_.size(); ++column) {
      parameters.values[columns_.parameter(column)] = values_[column];
    }
  }

 private:
  const Parameters& parameters_;
  const Columns& columns_;
  std::vector<double> values_;
};

// A cost over up to two blocks of parameters, and perhaps a state.
class Cost : public ceres::CostFunction {
 public:
  Cost(const FreeBlocks& free, const std::array<Block, 2>& blocks, int rows, bool has_state)
      : free_(free), blocks_(blocks), has_state_(has_state) {
    set_num_residuals(rows);
    mutable_parameter_block_sizes()->reserve(3);
    if (has_state) mutable_parameter_block_sizes()->push_back(3);
    for (int i = 0; i < 2; ++i) {
      parts_[i] = free.free_part(blocks[i]);
      if (parts_[i].size > 0) {
        mutable_parameter_block_sizes()->push_back(static_cast<int>(parts_[i].size));
      }
    }
  }

  void add_to(ceres::Problem& problem, FreeBlocks& free, State* state, ceres::LossFunction* loss) {
    std::array<double*, 3> pointers{};
    int count = 0;
    if (has_state_) pointers[count++] = state->data();
    for (const Block& part : parts_) {
      if (part.size > 0) pointers[count++] = free.data(part);
    }
    if (count > 0) problem.AddResidualBlock(this, loss, pointers.data(), count);
  }

  bool Evaluate(const double* const* values, double* residuals, double** jacobians) const override {
    State state{};
    if (has_state_) std::copy_n(values[0], 3, state.begin());
    std::array<std::array<double, kVehicleSize>, 2> whole{};
    int slot = has_state_ ? 1 : 0;
    for (int i = 0; i < 2; ++i) {
      free_.expand(blocks_[i], parts_[i].size > 0 ? values[slot++] : nullptr, whole[i].data());
    }
    const Rows rows = rows_at(state, whole[0].data(), whole[1].data());
    put(rows.residual, residuals, 1);
    if (jacobians != nullptr) put_jacobians(rows, jacobians);
    return true;
  }

 private:
  virtual Rows rows_at(const State& state, const double* first, const double* second) const = 0;

  void put(Vec2 column, double* first_row, std::size_t stride) const {
    first_row[0] = column.real();
    if (num_residuals() == 2) first_row[stride] = column.imag();
  }

  void put_jacobians(const Rows& rows, double** jacobians) const {
    if (has_state_) {
      for (int a = 0; a < 3 && *jacobians != nullptr; ++a) put(rows.by_state[a], *jacobians + a, 3);
      ++jacobians;
    }
    for (int i = 0; i < 2; ++i) {
      if (parts_[i].size == 0) continue;
      double* entry = *jacobians++;
      const std::size_t skipped = i == 0 ? 0 : blocks_[0].size;
      for (std::size_t k = 0; k < blocks_[i].size && entry != nullptr; ++k) {
        if (free_.is_free(blocks_[i].start + k)) {
          put(rows.by_parameter[skipped + k], entry++, parts_[i].size);
        }
      }
    }
  }

  const FreeBlocks& free_;
  std::array<Block, 2> blocks_;
  std::array<Block, 2> parts_;
  bool has_state_;
};

class ObservationCost final : public Cost {
 public:
  ObservationCost(const Solution& solution, const FreeBlocks& free, const Instant& instant,
                  std::size_t index, const Observation& observation)
      : Cost(free, blocks_of(solution.parameters, instant, observation),
             row_count(observation.source), true),
        model_(solution.model),
        instant_(instant),
        index_(index) {}

 private:
  Rows rows_at(const State& state, const double* first, const double* second) const override {
    return evaluate(model_, instant_, index_, state, first, second, turn(-first[0]));
  }

  const Model& model_;
  const Instant& instant_;
  std::size_t index_;
};

// The block of the model that a parameter belongs to.
Block block_around(const Parameters& parameters, std::size_t index) {
  if (index < parameters.vehicle()) return {index - index % kMountSize, kMountSize};
  if (index < parameters.drive_start(0)) return {parameters.vehicle(), kVehicleSize};
  return {index, 1};
}

class PriorCost final : public Cost {
 public:
  PriorCost(const FreeBlocks& free, const Block& block, const Prior& prior)
      : Cost(free, {block, Block{}}, 1, false), prior_(prior), field_(prior.index - block.start) {}

 private:
  Rows rows_at(const State& /*state*/, const double* first,
               const double* /*second*/) const override {
    Rows rows{(first[field_] - prior_.mean) / prior_.sigma};
    rows.by_parameter[field_] = 1 / prior_.sigma;
    return rows;
  }

  Prior prior_;
  std::size_t field_;
};

class DistanceCost final : public Cost {
 public:
  DistanceCost(const FreeBlocks& free, const Distance& distance)
      : Cost(free,
             {Block{Parameters::mount(distance.from), kMountSize},
              Block{Parameters::mount(distance.to), kMountSize}},
             1, false),
        distance_(distance) {}

 private:
  Rows rows_at(const State& /*state*/, const double* from, const double* to) const override {
    const DistanceRow row = evaluate(distance_, {from[kX], from[kY]}, {to[kX], to[kY]});
    Rows rows{row.residual};
    rows.by_parameter[kX] = -row.by_to.real();
    rows.by_parameter[kY] = -row.by_to.imag();
    rows.by_parameter[kMountSize + kX] = row.by_to.real();
    rows.by_parameter[kMountSize + kY] = row.by_to.imag();
    return rows;
  }

  Distance distance_;
};

ceres::Solver::Options solver_options(ceres::Problem& problem, std::vector<State>& states,
                                      bool from_afar) {
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::DENSE_SCHUR;
  options.linear_solver_ordering = std::make_shared<ceres::ParameterBlockOrdering>();
  std::vector<double*> blocks;
  problem.GetParameterBlocks(&blocks);
  for (double* block : blocks) {
    const bool is_state = std::greater_equal()(block, states.front().data()) &&
                          std::less_equal()(block, states.back().data());
    options.linear_solver_ordering->AddElementToGroup(block, is_state ? 0 : 1);
  }
  options.logging_type = ceres::SILENT;
  options.max_num_iterations = from_afar ? 200 : 5;
  options.function_tolerance = from_afar ? 1e-14 : 1e-5;
  options.parameter_tolerance = 1e-14;
  options.gradient_tolerance = 0;
  if (!from_afar) options.initial_trust_region_radius = 1e9;
  return options;
}

}  // namespace

void minimise_batch(Solution& solution, BatchStart start) {
  const Model& model = solution.model;
  const Columns columns(solution.parameters);
  if (model.instants.list.empty() || columns.count() == 0) return;
  std::vector<State> states = solve_states(model, solution.parameters, solution.weights);
  FreeBlocks free(solution.parameters, columns);

  ceres::CauchyLoss loss(kRobustScale);
  std::deque<ObservationCost> observations;
  std::deque<PriorCost> priors;
  std::optional<DistanceCost> distance;
  ceres::Problem::Options ownership;
  ownership.cost_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  ownership.loss_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  ownership.disable_all_safety_checks = true;
  ceres::Problem problem(ownership);
  for (std::size_t j = 0; j < states.size(); ++j) {
    const Instant& instant = model.instants.list[j];
    for (std::size_t i = instant.first; i < instant.first + instant.count; ++i) {
      observations.emplace_back(solution, free, instant, i, model.instants.observations[i])
          .add_to(problem, free, &states[j], model.robust ? &loss : nullptr);
    }
  }
  for (const Prior& prior : model.priors) {
    priors.emplace_back(free, block_around(solution.parameters, prior.index), prior)
        .add_to(problem, free, nullptr, nullptr);
  }
  if (model.distance)
    distance.emplace(free, *model.distance).add_to(problem, free, nullptr, nullptr);

  ceres::Solver::Summary summary;
  ceres::Solve(solver_options(problem, states, start == BatchStart::afar), &problem, &summary);
  if (!summary.IsSolutionUsable()) return;
  free.copy_to(solution.parameters);
  solution.cost = 2 * summary.final_cost;
}

}  // namespace radarcal
