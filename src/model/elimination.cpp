#include "model/elimination.hpp"

#include <algorithm>
#include <cmath>
#include <new>
#include <utility>

#include "support/statistics.hpp"

namespace radarcal {
namespace {

// From the upper triangle. The ridge holds the yaw rate where nothing measures it.
Matrix3 inverse_of(const Matrix3& m) {
  const double last = m[2][2] + 1e-13 * (m[0][0] + m[1][1]);
  const double xx = m[1][1] * last - m[1][2] * m[1][2];
  const double xy = m[0][2] * m[1][2] - m[0][1] * last;
  const double xw = m[0][1] * m[1][2] - m[0][2] * m[1][1];
  const double yy = m[0][0] * last - m[0][2] * m[0][2];
  const double yw = m[0][1] * m[0][2] - m[0][0] * m[1][2];
  const double ww = m[0][0] * m[1][1] - m[0][1] * m[0][1];
  const double determinant = m[0][0] * xx + m[0][1] * xy + m[0][2] * xw;
  const double s = determinant > 0 ? 1 / determinant : 0;
  return {{{s * xx, s * xy, s * xw}, {s * xy, s * yy, s * yw}, {s * xw, s * yw, s * ww}}};
}

State times(const Matrix3& m, const State& v) {
  State product{};
  for (int i = 0; i < 3; ++i) product[i] = m[i][0] * v[0] + m[i][1] * v[1] + m[i][2] * v[2];
  return product;
}

Vec2 times(const std::array<Vec2, 3>& columns, const State& v) {
  return v[0] * columns[0] + v[1] * columns[1] + v[2] * columns[2];
}

void scatter_drive(const Columns& columns, std::size_t drive, const std::vector<double>& gradient,
                   const std::vector<double>& information, NormalEquations& equations) {
  const std::size_t count = columns.local_count(drive);
  for (std::size_t a = 0; a < count; ++a) {
    const std::size_t row = columns.to_column(a, drive);
    equations.gradient[row] += gradient[a];
    for (std::size_t b = 0; b < count; ++b) {
      equations.information[row * columns.count() + columns.to_column(b, drive)] +=
          information[std::min(a, b) * count + std::max(a, b)];
    }
  }
}

}  // namespace

Columns::Columns(const Parameters& parameters)
    : column_(parameters.values.size(), -1), local_column_(column_) {
  std::size_t index = 0;
  for (std::size_t next = 0; next <= parameters.drives; ++next) {
    const std::size_t skipped = next == 0 ? 0 : drive_start_[next - 1] - drive_start_[0];
    for (; index < parameters.drive_start(next); ++index) {
      if (!parameters.free[index]) continue;
      column_[index] = static_cast<int>(parameter_.size());
      local_column_[index] = static_cast<int>(parameter_.size() - skipped);
      parameter_.push_back(index);
    }
    drive_start_.push_back(parameter_.size());
  }
}

Eliminator::Eliminator(const Model& model, const Parameters& parameters,
                       const std::vector<double>& weights)
    : model_(model), parameters_(parameters), weights_(weights) {
  for (std::size_t radar = 0; radar < parameters.radars; ++radar) {
    turn_back_.push_back(turn(-parameters.yaw(radar)));
  }
  turn_back_.push_back(turn(-parameters.values[parameters.vehicle(kHeading)]));
}

Rows Eliminator::rows_at(std::size_t i, const State& state) const {
  const Observation& observation = model_.instants.observations[instant_->first + i];
  const std::array<Block, 2> blocks = blocks_of(parameters_, *instant_, observation);
  return evaluate(
      model_, *instant_, instant_->first + i, state, &parameters_.values[blocks[0].start],
      &parameters_.values[blocks[1].start],
      observation.source == Source::radar ? turn_back_[observation.radar] : turn_back_.back());
}

void Eliminator::solve(const Instant& instant) {
  instant_ = &instant;
  if (rows_.size() < instant.count) rows_.resize(instant.count);
  Matrix3 normal{};
  State pull{};
  for (std::size_t i = 0; i < instant.count; ++i) {
    // Made in place: copying what was just written stalls the processor.
    const Rows& rows = *new (&rows_[i]) Rows(rows_at(i, State{}));
    const double weight = weights_[instant.first + i];
    for (int a = 0; a < 3; ++a) {
      const Vec2 weighted = weight * rows.by_state[a];
      pull[a] -= dot(weighted, rows.residual);
      for (int b = a; b < 3; ++b) normal[a][b] += dot(weighted, rows.by_state[b]);
    }
  }
  covariance_ = inverse_of(normal);
  state_ = times(covariance_, pull);
  for (std::size_t i = 0; i < instant.count; ++i) {
    rows_[i].residual += times(rows_[i].by_state, state_);
  }
}

double Eliminator::redundancy(std::size_t i) const {
  const std::array<Vec2, 3>& by_state = rows_[i].by_state;
  double absorbed = 0;
  for (int a = 0; a < 3; ++a) absorbed += dot(times(by_state, covariance_[a]), by_state[a]);
  const std::size_t observation = instant_->first + i;
  return row_count(model_.instants.observations[observation].source) -
         weights_[observation] * absorbed;
}

template <typename Use>
void Eliminator::differentiate(const Columns& columns, const State& state, const Use& use) {
  coupling_.assign(columns.local_count(instant_->drive), State{});
  for (std::size_t i = 0; i < instant_->count; ++i) {
    const Rows rows = rows_at(i, state);
    const double weight = weights_[instant_->first + i];
    const Observation& observation = model_.instants.observations[instant_->first + i];
    const Vec2* derivative = rows.by_parameter.data();
    for (const Block& block : blocks_of(parameters_, *instant_, observation)) {
      for (std::size_t k = 0; k < block.size; ++k, ++derivative) {
        const int column = columns.local_column(block.start + k);
        if (column < 0) continue;
        for (int a = 0; a < 3; ++a) {
          coupling_[column][a] += weight * dot(rows.by_state[a], *derivative);
        }
        use(i, static_cast<std::size_t>(column), *derivative);
      }
    }
  }
}

void Eliminator::add_normal_equations(const Columns& columns, std::vector<double>& gradient,
                                      std::vector<double>& information) {
  const std::size_t count = gradient.size();
  std::array<std::pair<std::size_t, Vec2>, kVehicleSize + 1> seen;
  std::size_t seen_count = 0;
  std::size_t seen_in = 0;
  differentiate(columns, state_, [&](std::size_t i, std::size_t column, Vec2 derivative) {
    if (i != seen_in) seen_count = 0;
    seen_in = i;
    seen[seen_count++] = {column, derivative};
    const Vec2 weighted = weights_[instant_->first + i] * derivative;
    gradient[column] += dot(weighted, rows_[i].residual);
    for (std::size_t k = 0; k < seen_count; ++k) {
      const auto [low, high] = std::minmax(seen[k].first, column);
      information[low * count + high] += dot(weighted, seen[k].second);
    }
  });
  for (std::size_t a = 0; a < count; ++a) {
    const State spread = times(covariance_, coupling_[a]);
    for (std::size_t b = a; b < count; ++b) {
      information[a * count + b] -=
          spread[0] * coupling_[b][0] + spread[1] * coupling_[b][1] + spread[2] * coupling_[b][2];
    }
  }
}

void Eliminator::projected_jacobian(const Columns& columns, const State& state,
                                    std::vector<Vec2>& jacobian) {
  const std::size_t count = columns.local_count(instant_->drive);
  jacobian.assign(instant_->count * count, Vec2());
  differentiate(columns, state, [&](std::size_t i, std::size_t column, Vec2 derivative) {
    jacobian[i * count + column] = derivative;
  });
  for (State& coupling : coupling_) coupling = times(covariance_, coupling);
  for (std::size_t i = 0; i < instant_->count; ++i) {
    const double root = std::sqrt(weights_[instant_->first + i]);
    for (std::size_t column = 0; column < count; ++column) {
      Vec2& entry = jacobian[i * count + column];
      entry = root * (entry - times(rows_[i].by_state, coupling_[column]));
    }
  }
}

NormalEquations prior_equations(const Model& model, const Parameters& parameters,
                                const Columns& columns) {
  const std::size_t count = columns.count();
  NormalEquations equations{0, std::vector<double>(count), std::vector<double>(count * count)};
  const auto add = [&](double residual,
                       std::initializer_list<std::pair<std::size_t, double>> derivatives) {
    equations.cost += square(residual);
    for (const auto& [a, by_a] : derivatives) {
      if (columns.column(a) < 0) continue;
      equations.gradient[columns.column(a)] += by_a * residual;
      for (const auto& [b, by_b] : derivatives) {
        if (columns.column(b) < 0) continue;
        equations.information[columns.column(a) * count + columns.column(b)] += by_a * by_b;
      }
    }
  };
  for (const Prior& prior : model.priors) {
    add((parameters.values[prior.index] - prior.mean) / prior.sigma,
        {{prior.index, 1 / prior.sigma}});
  }
  if (const std::optional<Distance>& distance = model.distance) {
    const DistanceRow row =
        evaluate(*distance, parameters.position(distance->from), parameters.position(distance->to));
    add(row.residual, {{Parameters::mount(distance->to, kX), row.by_to.real()},
                       {Parameters::mount(distance->to, kY), row.by_to.imag()},
                       {Parameters::mount(distance->from, kX), -row.by_to.real()},
                       {Parameters::mount(distance->from, kY), -row.by_to.imag()}});
  }
  return equations;
}

NormalEquations eliminate(const Model& model, const Parameters& parameters, const Columns& columns,
                          std::vector<double>& weights, std::ptrdiff_t stride) {
  NormalEquations equations = prior_equations(model, parameters, columns);
  Eliminator eliminator(model, parameters, weights);
  const std::vector<Instant>& instants = model.instants.list;
  double product = 1;  // of the losses' arguments: a logarithm each would be slow
  for (auto instant = instants.begin(); instant != instants.end();) {
    const std::size_t drive = instant->drive;
    std::vector<double> gradient(columns.local_count(drive));
    std::vector<double> information(gradient.size() * gradient.size());
    for (; instant != instants.end() && instant->drive == drive; ++instant) {
      if (stride > 1 && (instant - instants.begin()) % stride != 0) continue;
      eliminator.solve(*instant);
      eliminator.add_normal_equations(columns, gradient, information);

      for (std::size_t i = 0; i < instant->count; ++i) {
        const double size = std::norm(eliminator.residual(i));
        if (model.robust) {
          const double growth = 1 + size / square(kRobustScale);
          product *= growth;
          if (product > 1e100)
            equations.cost += square(kRobustScale) * std::log(std::exchange(product, 1));
          weights[instant->first + i] = 1 / growth;
        } else {
          equations.cost += size;
        }
      }
    }
    scatter_drive(columns, drive, gradient, information, equations);
  }
  equations.cost += square(kRobustScale) * std::log(product);
  return equations;
}

std::vector<State> solve_states(const Model& model, const Parameters& parameters,
                                const std::vector<double>& weights) {
  Eliminator eliminator(model, parameters, weights);
  std::vector<State> states;
  states.reserve(model.instants.list.size());
  for (const Instant& instant : model.instants.list) {
    eliminator.solve(instant);
    states.push_back(eliminator.state());
  }
  return states;
}

}  // namespace radarcal
