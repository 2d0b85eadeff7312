#include "assess/posterior.hpp"

#include <cmath>
#include <utility>

#include "assess/sandwich.hpp"
#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// The robust loss's weights overstate its curvature. This is the resulting ratio of standard
// deviations, for Cauchy's loss on normal errors.
constexpr double kRobustInflation = 1.08;

}  // namespace

Estimate with_variance(double value, double variance) {
  constexpr double kRounding = 1e-12;
  return around(value, variance > -kRounding
                           ? kSigmasPerHalfWidth * std::sqrt(std::max(variance, 0.0))
                           : HUGE_VAL);
}

JointPosterior::Function value_of(const Field& field, const Block& block) {
  return [=](const Parameters& parameters) { return parameters.get(field, block); };
}

JointPosterior::JointPosterior(const Solution& solution, Covariance total, Covariance random,
                               Vector bias)
    : parameters_(solution.parameters),
      row_count_(bias.size()),
      total_(std::make_shared<const Covariance>(std::move(total))),
      random_(std::make_shared<const Covariance>(std::move(random))),
      bias_(std::move(bias)) {
  const Columns columns = solution.columns();
  for (std::size_t index = 0; index < parameters_.size(); ++index)
    rows_.push_back(columns.column(index));
}

JointPosterior::JointPosterior(const Solution& solution)
    : JointPosterior(solution, sandwich_of(linearise(solution)).covariance(), Covariance({}),
                     Vector::Zero(solution.columns().count())) {
  random_ = total_;
}

Index JointPosterior::row_of(std::size_t parameter) const {
  return parameter < rows_.size() ? rows_[parameter] : -1;
}

Matrix JointPosterior::slopes(const std::vector<Function>& functions, double period) const {
  constexpr double kStep = 1e-6;
  Matrix slopes = Matrix::Zero(row_count_, std::ssize(functions));
  for (Index k = 0; k < slopes.cols(); ++k) {
    const double value = functions[k](parameters_);
    for (const std::size_t index : parameters_.read_by(functions[k])) {
      if (row_of(index) < 0) continue;
      double& nudged = parameters_[index].value;
      const double before = std::exchange(nudged, nudged + kStep);
      const double change = functions[k](parameters_) - value;
      nudged = before;
      slopes(row_of(index), k) = (period > 0 ? std::remainder(change, period) : change) / kStep;
    }
  }
  return slopes;
}

// Each revision is linear in the errors before it, so the gradients are propagated back through
// them to the fit.
Matrix JointPosterior::covariance(Matrix slopes, bool random) const {
  Matrix sum = Matrix::Zero(slopes.cols(), slopes.cols());
  for (auto revision = revisions_.rbegin(); revision != revisions_.rend(); ++revision) {
    const Matrix own = slopes(revision->rows, Eigen::indexing::all);
    if (own.isZero(0)) continue;
    sum += between(own.transpose(), random ? revision->noise.random : revision->noise.total);
    slopes.topRows(revision->feedback.rows()) += product(revision->feedback, own);
  }
  const Matrix of_fit = slopes.topRows(bias_.size());
  return sum + square(kRobustInflation) *
                   (random
                        ? random_->of(of_fit)
                        : Matrix(total_->of(of_fit) + gram_of(product(bias_.transpose(), of_fit))));
}

Estimate JointPosterior::of(const Function& function, double period) const {
  return with_variance(function(parameters_), total(slopes({function}, period))(0, 0));
}

Estimate JointPosterior::of(const Field& field, const Block& block) const {
  return of(value_of(field, block));
}

std::size_t JointPosterior::include(const Field& field, const Block& block) {
  const std::size_t index = parameters_.index_of(field, block);
  rows_.resize(parameters_.size(), -1);
  if (rows_[index] < 0) rows_[index] = row_count_++;
  return index;
}

void JointPosterior::consider(const Field& field, const Block& block, double sigma) {
  revise({include(field, block)}, Vector::Zero(1), Matrix(0, 1),
         {Matrix::Constant(1, 1, square(sigma)), Matrix::Zero(1, 1)});
}

void JointPosterior::revise(const std::vector<std::size_t>& indices, const Vector& step,
                            const Matrix& feedback, SplitCovariance noise) {
  Revision& revision = revisions_.emplace_back(Revision{{}, feedback, std::move(noise)});
  for (const std::size_t index : indices) {
    parameters_[index].value += step[std::ssize(revision.rows)];
    revision.rows.push_back(row_of(index));
  }
}

}  // namespace radarcal
