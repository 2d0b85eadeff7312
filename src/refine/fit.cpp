#include "refine/fit.hpp"

#include <ceres/gradient_problem.h>
#include <ceres/gradient_problem_solver.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "refine/jackknife.hpp"
#include "refine/patches.hpp"
#include "refine/priors.hpp"
#include "refine/stretch_state.hpp"
#include "support/parallel.hpp"

namespace radarcal::refine {
namespace {

constexpr std::array<double, 2> kBlurs = {0.2, 0};  // m, round by round
constexpr int kMostIterations = 30;                 // in a round
constexpr double kSettled = 0.05;                   // standard deviations of any one parameter

class Fitter {
 public:
  Fitter(const Scene& scene, int threads)
      : scene_(scene),
        threads_(threads),
        prior_(shared_prior(scene, std::vector<bool>(scene.radars.size()))),
        patches_(patches_of(scene)) {
    values_ = prior_.mean;
    size_ = values_.size();
    for (const Stretch& stretch : scene.stretches) {
      StretchState& state =
          states_.emplace_back(StretchState{stretch.path, path_information(stretch.path)});
      state.departure.setZero(state.information.rows());
      state.shared.resize(term::kCount * scene.radars.size());
      std::iota(state.shared.begin(), state.shared.end(), 0);
      for (std::size_t radar = 0; radar < scene.radars.size(); ++radar) {
        state.shared[Fit::index_of(radar, term::kClock)] =
            stretch_clock(scene, states_.size() - 1, radar);
      }
      state.first = size_;
      size_ += state.knots();
    }
  }

  Index size() const { return size_; }

  // Linearises and pairs the averaged detections. The first round's Hessian whitens the solver's
  // parameters.
  bool begin_round(double blur) {
    for (StretchState& state : states_) state.step.setZero(state.knots() + state.terms());
    parallel_for(patches_.size(), threads_, [&](std::size_t p) {
      Patch& patch = patches_[p];
      const Vector all = values_(states_[patch.stretch].shared);
      std::vector<Terms> terms;
      for (Index at = 0; at < all.size(); at += term::kCount) {
        terms.emplace_back(all.segment<term::kCount>(at));
      }
      patch.alignment =
          Alignment(patch.detections, states_[patch.stretch].path, terms, scene_.radars, blur);
    });
    if (!convex_.empty()) return true;
    convex_ = hessians(Alignment::Curvature::convex);
    return factor(convex_);
  }

  double cost(const double* whitened, double* whitened_gradient) {
    const Eigen::Map<const Vector> parameters(whitened, size_);
    take_step(parameters);
    std::vector<double> costs(patches_.size());
    gradients_.resize(patches_.size());
    parallel_for(patches_.size(), threads_, [&](std::size_t p) {
      costs[p] = patches_[p].alignment.cost(states_[patches_[p].stretch].step, gradients_[p]);
    });
    const Vector offset = values_ + shared_step_ - prior_.mean;
    Vector shared = prior_.information * offset;
    double sum = std::accumulate(costs.begin(), costs.end(), offset.dot(shared) / 2);
    Vector gradient(size_);
    for (std::size_t s = 0; s < states_.size(); ++s) {
      const StretchState& state = states_[s];
      const Vector departure = state.departure + state.step.head(state.knots());
      Vector own = Vector::Zero(state.step.size());
      own.head(state.knots()) = state.information * departure;
      sum += departure.dot(own.head(state.knots())) / 2;
      for (std::size_t p = 0; p < patches_.size(); ++p) {
        if (patches_[p].stretch == s) own += gradients_[p];
      }
      gradient.segment(state.first, state.knots()) = reduce(s, eliminations_[s], own, shared);
    }
    gradient.head(shared.size()) = shared_.matrixL().solve(shared);
    if (whitened_gradient != nullptr) std::ranges::copy(gradient, whitened_gradient);
    return sum;
  }

  void end_round(const Vector& whitened) {
    cost(whitened.data(), nullptr);
    values_ += shared_step_;
    for (StretchState& state : states_) {
      state.departure += state.step.head(state.knots());
      for (Index i = 0; i < state.knots(); i += 3) {
        Knot& knot = state.path.knots[i / 3];
        knot.position += Point(state.step[i], state.step[i + 1]);
        knot.heading += state.step[i + 2];
      }
    }
  }

  std::optional<Fit> finish() {
    const std::vector<Matrix> exact = hessians(Alignment::Curvature::exact);
    // Where a path has hardly any matches the exact Hessian may be indefinite, so it is blended
    // with the convex one until it factorises.
    for (const double share : {0.0, 0.1, 0.3, 1.0}) {
      std::vector<Matrix> blend = exact;
      for (std::size_t p = 0; p < blend.size(); ++p) blend[p] += share * (convex_[p] - exact[p]);
      if (!factor(blend)) continue;
      const std::vector<Vector> steps = steps_without_each(blend);
      if (std::ranges::count(steps, 0, &Vector::size) > 0) continue;
      const Matrix inverse = shared_.solve(Matrix::Identity(values_.size(), values_.size()));
      return Fit{values_, jackknifed(inverse, prior_.information, steps)};
    }
    return std::nullopt;
  }

  // After finish(): switches to a prior with odd radars if the Bayes factor favours one, and
  // returns whether it did.
  bool allow_odd_radars() {
    std::optional<Prior> other =
        prior_with_odd_radars(scene_, values_, shared_.reconstructedMatrix());
    if (!other) return false;
    prior_ = std::move(*other);
    convex_.clear();
    return true;
  }

 private:
  // Newton's step from the minimum with each patch left out; empty where there is then none.
  std::vector<Vector> steps_without_each(const std::vector<Matrix>& by_patch) const {
    const Matrix information = shared_.reconstructedMatrix();
    std::vector<Vector> steps(patches_.size());
    parallel_for(patches_.size(), threads_, [&](std::size_t p) {
      const std::size_t s = patches_[p].stretch;
      const Elimination rest(sum_of(by_patch, s) - by_patch[p], states_[s]);
      if (rest.path.info() != Eigen::Success) return;
      Matrix left = information;
      left(states_[s].shared, states_[s].shared) += rest.complement - eliminations_[s].complement;
      const Eigen::LLT<Matrix> others(left);
      if (others.info() != Eigen::Success) return;
      Vector pull = Vector::Zero(values_.size());
      reduce(s, rest, gradients_[p], pull);
      steps[p] = others.solve(pull);
    });
    return steps;
  }

  std::vector<Matrix> hessians(Alignment::Curvature curvature) const {
    std::vector<Matrix> all(patches_.size());
    parallel_for(patches_.size(), threads_, [&](std::size_t p) {
      all[p] = patches_[p].alignment.hessian(states_[patches_[p].stretch].step, curvature);
    });
    return all;
  }

  Matrix sum_of(const std::vector<Matrix>& by_patch, std::size_t stretch) const {
    Matrix sum = Matrix::Zero(states_[stretch].step.size(), states_[stretch].step.size());
    for (std::size_t p = 0; p < patches_.size(); ++p) {
      if (patches_[p].stretch == stretch) sum += by_patch[p];
    }
    return sum;
  }

  bool factor(const std::vector<Matrix>& by_patch) {
    eliminations_.clear();
    Matrix information = prior_.information;
    for (std::size_t s = 0; s < states_.size(); ++s) {
      eliminations_.emplace_back(sum_of(by_patch, s), states_[s]);
      if (eliminations_[s].path.info() != Eigen::Success) return false;
      information(states_[s].shared, states_[s].shared) += eliminations_[s].complement;
    }
    return shared_.compute(information).info() == Eigen::Success;
  }

  // Adds a stretch's gradient to the shared one with its path eliminated, and gives the path's.
  Vector reduce(std::size_t stretch, const Elimination& elimination, const Vector& gradient,
                Vector& shared) const {
    const StretchState& state = states_[stretch];
    Vector path = elimination.path.matrixL().solve(gradient.head(state.knots()));
    shared(state.shared) += gradient.tail(state.terms()) - elimination.coupling.transpose() * path;
    return path;
  }

  void take_step(const Vector& whitened) {
    shared_step_ = shared_.matrixU().solve(whitened.head(values_.size()));
    for (std::size_t s = 0; s < states_.size(); ++s) {
      StretchState& state = states_[s];
      const Vector terms = shared_step_(state.shared);
      const Vector own =
          whitened.segment(state.first, state.knots()) - eliminations_[s].coupling * terms;
      state.step << eliminations_[s].path.matrixU().solve(own), terms;
    }
  }

  const Scene& scene_;
  int threads_;
  Prior prior_;
  std::vector<Patch> patches_;
  std::vector<StretchState> states_;
  Vector values_;
  Index size_ = 0;
  std::vector<Matrix> convex_;             // by patch, from the first round
  std::vector<Elimination> eliminations_;  // by stretch
  Eigen::LLT<Matrix> shared_;
  Vector shared_step_;
  std::vector<Vector> gradients_;  // by patch, at the last step
};

class RoundCost final : public ceres::FirstOrderFunction {
 public:
  explicit RoundCost(Fitter& fitter) : fitter_(fitter) {}

  bool Evaluate(const double* parameters, double* cost, double* gradient) const override {
    *cost = fitter_.cost(parameters, gradient);
    return std::isfinite(*cost);
  }
  int NumParameters() const override { return static_cast<int>(fitter_.size()); }

 private:
  Fitter& fitter_;
};

// The kernel is no sum of squares, and Gauss-Newton would converge slowly, since chance matches
// overstate its curvature. So Ceres runs L-BFGS, preconditioned by Gauss-Newton's Hessian.
std::optional<Fit> minimise(Fitter& fitter) {
  ceres::GradientProblemSolver::Options options;
  options.max_num_iterations = kMostIterations;
  options.function_tolerance = 0;
  options.logging_type = ceres::SILENT;
  bool converged = true;
  for (const double blur : kBlurs) {
    if (!fitter.begin_round(blur)) return std::nullopt;
    options.gradient_tolerance = blur > 0 ? 5 * kSettled : kSettled;
    Vector whitened = Vector::Zero(fitter.size());
    ceres::GradientProblemSolver::Summary summary;
    ceres::Solve(options, ceres::GradientProblem(new RoundCost(fitter)), whitened.data(), &summary);
    if (!summary.IsSolutionUsable()) return std::nullopt;
    converged = summary.termination_type == ceres::CONVERGENCE;
    fitter.end_round(whitened);
  }
  std::optional<Fit> fit = fitter.finish();
  if (fit) fit->converged = converged;
  return fit;
}

}  // namespace

std::optional<Fit> fit_scene(const Scene& scene, int threads) {
  Fitter fitter(scene, threads);
  std::optional<Fit> fit = minimise(fitter);
  return fit && fitter.allow_odd_radars() ? minimise(fitter) : fit;
}

}  // namespace radarcal::refine
