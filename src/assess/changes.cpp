#include "assess/changes.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

#include "assess/linearisation.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/false_alarm.hpp"
#include "support/parallel.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// A real radar's errors wander by about as much.
constexpr double kLeastKnock = radians(0.4);
constexpr double kLeastTilt = radians(2);   // a car pitches by a degree under load
constexpr double kLeastClockChange = 0.02;  // s
constexpr double kNearlyAll = 0.9;          // of a radar's misfit
constexpr std::size_t kShortestSide = 20;   // steps
constexpr Index kStepsPerBlock = 10;        // of 5 s

// The stretches that a change can reach: those of one drive, or all.
using Reach = std::span<const Stretch>;
// A column of the Jacobian, laid out like the residuals of each of those.
using Column = std::vector<Matrix>;

double time_of(const Stretch& stretch, Index step) {
  return stretch.start + kWindow * static_cast<double>(step);
}

Column shaped(Column column, const std::function<double(std::size_t, Index)>& shape) {
  for (std::size_t s = 0; s < column.size(); ++s) {
    for (Index step = 0; step < column[s].rows(); ++step) column[s].row(step) *= shape(s, step);
  }
  return column;
}

// The Jacobian times a direction of the parameters.
Column times(Reach reach, const Vector& direction) {
  Column column;
  for (const Stretch& stretch : reach) {
    Matrix sum = Matrix::Zero(stretch.jacobian.rows(), 1);
    for (Index local = 0; local < stretch.jacobian.cols(); ++local) {
      const double factor = direction[stretch.columns[local]];
      if (factor != 0) sum += factor * stretch.jacobian.col(local);
    }
    sum.resize(stretch.steps(), stretch.traces());
    column.push_back(std::move(sum));
  }
  return column;
}

// Adds the stretch's J' `entries` to the gradient `pull`.
void add_pull(const Stretch& stretch, const Matrix& entries, Vector& pull) {
  const Eigen::Map<const Vector> flat(entries.data(), entries.size());
  for (Index local = 0; local < stretch.jacobian.cols(); ++local) {
    pull[stretch.columns[local]] += stretch.jacobian.col(local).dot(flat);
  }
}

// The variance of the sum of scores, each summed over a block of time, and the degrees of freedom
// of that estimate. Neighbouring blocks may still be correlated.
std::pair<double, double> variance_of_sum(const std::vector<double>& blocks) {
  constexpr double kMostCorrelation = 0.8;
  const auto count = static_cast<double>(blocks.size());
  double power = 1e-300;
  double shared = 0;
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    power += square(blocks[i]);
    shared += i > 0 ? blocks[i] * blocks[i - 1] : 0;
  }
  // The fit has taken the mean out of each side, which lowers the correlation by about this much.
  const double correlation =
      std::clamp(shared / power + 2 / std::max(count, 1.0), 0.0, kMostCorrelation);
  const double inflation = (1 + correlation) / (1 - correlation);
  return {power * inflation, std::max(count / inflation, 1.0)};
}

class Tester {
 public:
  explicit Tester(const Solution& solution)
      : solution_(solution),
        columns_(solution.columns()),
        problem_(linearise(solution, false)),
        inverse_(with_information(problem_.priors, problem_.stretches)) {
    Vector gradient = Vector::Zero(columns_.count());
    for (const Stretch& stretch : problem_.stretches)
      add_pull(stretch, stretch.residuals, gradient);
    absorbed_ = inverse_.times(gradient);
  }

  // Of a parameter that steps where that explains most; empty unless it steps by half of `least`.
  std::optional<Change> test_step(Change change, const Field& field, const Block& block,
                                  double least) const {
    const Reach reach = reach_of(block);
    const Column column = column_of(field, block);
    struct Sum {
      std::size_t stretch;
      Index step;
      double power;
      double pull;
    };
    std::vector<Sum> sums;  // of the steps before each
    Sum all{};
    for (std::size_t s = 0; s < column.size(); ++s) {
      for (Index step = 0; step < column[s].rows(); ++step) {
        if (column[s].row(step).isZero(0)) continue;
        sums.push_back({s, step, all.power, all.pull});
        all.power += column[s].row(step).squaredNorm();
        all.pull += column[s].row(step).dot(reach[s].residuals.row(step));
      }
    }
    if (sums.size() <= 2 * kShortestSide) return std::nullopt;
    const auto size = [&](const Sum& sum) {
      return sum.pull / sum.power - (all.pull - sum.pull) / (all.power - sum.power);
    };
    const auto score = [&](const Sum& sum) {
      return square(size(sum)) * sum.power * (all.power - sum.power);
    };
    const Sum best = *std::ranges::max_element(sums.begin() + kShortestSide,
                                               sums.end() - kShortestSide, {}, score);
    if (!(std::abs(size(best)) > least / 2)) return std::nullopt;
    change.drive = reach[best.stretch].drive;
    change.time = time_of(reach[best.stretch], best.step) - kWindow / 2;
    return test(change, least, block, shaped(column, [&](std::size_t stretch, Index step) {
                  return std::pair(stretch, step) >= std::pair(best.stretch, best.step) ? 1.0 : 0.0;
                }));
  }

  // Of a parameter that is different over a run of whole drives, and then is back. No step fits
  // that, and drives may be given in any order.
  std::optional<Change> test_drives(Change change, const Field& field, const Block& block,
                                    double least) const {
    const Reach reach = reach_of(block);
    if (reach.empty() || reach.back().drive < 2) return std::nullopt;
    const Column column = column_of(field, block);
    std::vector<Vector2> sums(reach.back().drive + 2, Vector2::Zero());  // of the drives before
    for (std::size_t s = 0; s < column.size(); ++s) {
      sums[reach[s].drive + 1] +=
          Vector2(column[s].squaredNorm(), column[s].cwiseProduct(reach[s].residuals).sum());
    }
    for (std::size_t d = 1; d < sums.size(); ++d) sums[d] += sums[d - 1];
    double best = 0;
    std::size_t best_end = 0;
    for (std::size_t first = 1; first + 2 < sums.size(); ++first) {
      for (std::size_t end = first + 1; end + 1 < sums.size(); ++end) {
        const Vector2 within = sums[end] - sums[first];
        const Vector2 rest = sums.back() - within;
        const double size = within[1] / within[0] - rest[1] / rest[0];
        const double score = square(size) * within[0] * rest[0];
        if (!(std::abs(size) > least / 2 && score > best)) continue;
        best = score;
        change.drive = first;
        best_end = end;
      }
    }
    if (best == 0) return std::nullopt;
    return test(change, least, block, shaped(column, [&](std::size_t s, Index) {
                  return reach[s].drive >= change.drive && reach[s].drive < best_end ? 1.0 : 0.0;
                }));
  }

  std::optional<Change> test_ramp(const Change& change, const Field& field, const Block& block,
                                  double least) const {
    const Reach reach = reach_of(block);
    return test(change, least, block,
                shaped(column_of(field, block), [&](std::size_t stretch, Index step) {
                  return time_of(reach[stretch], step);
                }));
  }

 private:
  Reach reach_of(const Block& block) const {
    const std::vector<Stretch>& all = problem_.stretches;
    if (!block.drive) return all;
    return {std::ranges::lower_bound(all, *block.drive, {}, &Stretch::drive),
            std::ranges::upper_bound(all, *block.drive, {}, &Stretch::drive)};
  }

  // The sum over the pieces of a clock, since a change lasts through later ones.
  Column column_of(const Field& field, Block block) const {
    Vector choice = Vector::Zero(columns_.count());
    for (; const std::optional<std::size_t> index = solution_.parameters.find(field, block);
         ++block.piece) {
      if (columns_.column(*index) >= 0) choice[columns_.column(*index)] = 1;
    }
    return times(reach_of(block), choice);
  }

  // The step of the parameters that answers a pull from the stretches that `block` reaches.
  Vector answer_to(const Vector& pull, const Block& block) const {
    if (!block.drive) return inverse_.times(pull);
    const std::vector<Index>& local = columns_.of_drive(*block.drive);
    Vector step = Vector::Zero(pull.size());
    step(local) = product(inverse_.local(*block.drive), Vector(pull(local)));
    return step;
  }

  // The score test. A fault inflates the measured noise, so the variance comes from the residuals
  // after the change.
  std::optional<Change> test(Change change, double least, const Block& block,
                             const Column& whole) const {
    const Reach reach = reach_of(block);
    Vector shared = Vector::Zero(columns_.count());
    for (std::size_t s = 0; s < whole.size(); ++s) add_pull(reach[s], whole[s], shared);
    // The column less its projection on the other parameters' columns.
    Column column = times(reach, answer_to(shared, block));
    double information = 1e-300;
    double pull = -shared.dot(absorbed_);
    for (std::size_t s = 0; s < column.size(); ++s) {
      column[s] = whole[s] - column[s];
      information += column[s].cwiseProduct(whole[s]).sum();
      pull += whole[s].cwiseProduct(reach[s].residuals).sum();
    }
    change.size = -pull / information;
    change.gain = square(pull) / information;
    double before = 1e-300;
    double after = 0;
    double freedom = 1e-300;
    std::vector<double> blocks;
    for (std::size_t s = 0; s < column.size(); ++s) {
      const Stretch& stretch = reach[s];
      const Matrix left = stretch.residuals + change.size * column[s];
      const Vector scores = left.cwiseProduct(column[s]).rowwise().sum();
      for (Index step = 0; step < scores.size(); step += kStepsPerBlock) {
        const double sum =
            scores.segment(step, std::min(kStepsPerBlock, scores.size() - step)).sum();
        if (sum != 0) blocks.push_back(sum);
      }
      for (Index trace = 0; trace < stretch.traces(); ++trace) {
        if (problem_.traces[trace].first != Channel::radar(change.radar)) continue;
        before += stretch.residuals.col(trace).squaredNorm();
        after += left.col(trace).squaredNorm();
        freedom += stretch.redundancy.col(trace).sum();
      }
    }
    change.explained = 1 - after / before;
    const auto [by_blocks, degrees_of_freedom] = variance_of_sum(blocks);
    // The blocks understate it where one turn holds all the evidence, and the fit absorbs its
    // error.
    const double variance =
        std::max(by_blocks, solution_.model.prior_weight * after / freedom * information);
    const auto sigmas_of = [&, count = degrees_of_freedom](double size) {
      return normal_deviate(square(size * information) / variance, count);
    };
    const double excess = std::abs(change.size) - least;
    if (!(excess > 0)) return std::nullopt;
    // Every clock drifts a little, so a drift is a nuisance parameter and has that lower threshold.
    if (change.kind == Change::Kind::clock_drift)
      return sigmas_of(change.size) > kShownSigmas ? std::optional(change) : std::nullopt;
    // With too few blocks for the t-test, accept a step that explains nearly all of the residual
    // sum of squares.
    const bool is_there = sigmas_of(change.size) > kFaultSigmas || change.explained > kNearlyAll;
    // A sound radar's errors also step with the scenery, so the step must significantly exceed
    // `least`.
    const bool counts = is_there && sigmas_of(excess) > kShownSigmas;
    return counts ? std::optional(change) : std::nullopt;
  }

  const Solution& solution_;
  Columns columns_;
  Linearisation problem_;
  Covariance inverse_;
  Vector absorbed_;  // the step of the parameters that would take up most of the residuals
};

// Frees the anchor's yaw and the leading clock. They fix the gauge, but can change like any other.
Solution with_every_column(Solution solution) {
  for (std::size_t index = 0; index < solution.parameters.size(); ++index) {
    Parameter& parameter = solution.parameters[index];
    const bool defines =
        parameter.field.name == kYaw.name || parameter.field.name == kClockOffset.name;
    const Sensor sensor = parameter.block.sensor;
    if (parameter.free || !defines || sensor.kind != Sensor::Kind::radar ||
        !solution.placed[sensor.index])
      continue;
    parameter.free = true;
    parameter.prior = {};
  }
  return solution;
}

}  // namespace

std::optional<Change> find_change(const Solution& solution, std::size_t reference) {
  constexpr double kTie = 0.8;  // of the gain
  constexpr std::size_t kMostPieces = 4;
  const Solution freed = with_every_column(solution);
  const Tester tester(freed);
  const Instants& instants = solution.instants();
  const auto gain_of = [](const std::optional<Change>& change) {
    return change ? change->gain : -1;
  };
  std::vector<std::optional<Change>> best(solution.placed.size());
  parallel_for(best.size(), solution.model.threads, [&](std::size_t radar) {
    if (!solution.placed[radar]) return;
    const auto consider = [&](std::optional<Change> change) {
      if (change && radar == reference && solution.mounted_sensors().size() == 2)
        change->gain *= kTie;
      if (gain_of(change) > gain_of(best[radar])) best[radar] = change;
    };
    const Change knock{Change::Kind::knock, radar};
    consider(tester.test_step(knock, kYaw, Block::radar(radar), kLeastKnock));
    consider(tester.test_drives(knock, kYaw, Block::radar(radar), kLeastKnock));
    for (const Field& field : {kRoll, kPitch})
      consider(tester.test_step(knock, field, Block::radar(radar), kLeastTilt));
    for (std::size_t d = 0; d < instants.clocks.size(); ++d) {
      const auto first = std::ranges::lower_bound(instants.list, d, {}, &Instant::drive);
      const auto end = std::ranges::upper_bound(instants.list, d, {}, &Instant::drive);
      const Clock& clock = instants.clocks[d].of_radar(radar);
      const Block block{Sensor::radar(radar), d};
      if (end - first < 2 * Index{kShortestSide}) continue;
      if (clock.pieces.size() < kMostPieces) {
        consider(tester.test_step({Change::Kind::clock_jump, radar, d}, kClockOffset, block,
                                  kLeastClockChange));
      }
      if (clock.drifts) continue;
      consider(tester.test_ramp({Change::Kind::clock_drift, radar, d}, kClockOffset, block,
                                kLeastClockChange / (end[-1].time - first->time)));
    }
  });
  return std::ranges::max(best, {}, gain_of);
}

}  // namespace radarcal
