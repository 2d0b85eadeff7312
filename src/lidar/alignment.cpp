#include "lidar/alignment.hpp"

#include <ceres/cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "support/decompositions.hpp"
#include "support/statistics.hpp"

namespace radarcal::lidar {
namespace {

constexpr double kTukeyWidth = 3;     // standard deviations
constexpr double kGatherReach = 4.5;  // likewise: that, and room to move
constexpr std::size_t kMostCandidates = 256;
constexpr double kClockPrior = 0.05;  // s between a radar's positions and its Doppler or a sweep
constexpr double kRangeBiasPrior = 0.15;  // m

using Slopes = Eigen::Matrix<double, 3, Eigen::Dynamic, Eigen::RowMajor>;

// From a detection to the nearest of the lidar's points, in standard deviations. The detection
// moves linearly with the unknowns, and the nearest point is chosen anew each time.
class NearestPoint final : public ceres::CostFunction {
 public:
  NearestPoint(Slopes slopes, std::vector<Point3> candidates)
      : slopes_(std::move(slopes)), candidates_(std::move(candidates)) {
    set_num_residuals(3);
    mutable_parameter_block_sizes()->push_back(static_cast<int>(slopes_.cols()));
  }

  bool Evaluate(const double* const* parameters, double* residuals,
                double** jacobians) const override {
    Vector3::Map(residuals) = miss(Vector::Map(parameters[0], slopes_.cols()));
    if (jacobians != nullptr && jacobians[0] != nullptr)
      std::copy_n(slopes_.data(), slopes_.size(), jacobians[0]);
    return true;
  }

  Vector gradient(const Vector& unknowns, const ceres::LossFunction& loss) const {
    const Vector3 residual = miss(unknowns);
    Vector3 rho;
    loss.Evaluate(residual.squaredNorm(), rho.data());
    return rho[1] * slopes_.transpose().lazyProduct(residual);
  }

 private:
  Vector3 miss(const Eigen::Ref<const Vector>& unknowns) const {
    const Vector3 moved = slopes_.lazyProduct(unknowns);
    const Point3 place = moved.cast<float>();
    const Point3* nearest = candidates_.data();
    float least = HUGE_VALF;
    for (const Point3& candidate : candidates_) {
      const float distance = (candidate - place).squaredNorm();
      if (distance >= least) continue;
      least = distance;
      nearest = &candidate;
    }
    return moved - nearest->cast<double>();
  }

  Slopes slopes_;
  std::vector<Point3> candidates_;
};

// At the edge of the lidar's view its points end though the wall goes on, which would bias the fit.
bool is_in_view(const Detection& detection, const Placing& placing) {
  constexpr double kMargin = 0.6;  // m
  const Submap& submap = detection.surfaces->submap();
  const Vector3 place = detection.place(placing);
  const auto sees = [&](const SweepState& state) {
    const Vector3 seen = state.pose.inverse() * place;
    const double across = seen.head<2>().norm();
    return std::atan2(seen.z() + kMargin, across) < submap.highest &&
           std::atan2(seen.z() - kMargin, across) > submap.lowest;
  };
  return sees(submap.path.front()) || sees(submap.path.back());
}

// By the free changes, the clock and the range bias.
Slopes slopes_of(const Detection& detection, const Placing& placing, const Matrix& free) {
  const Matrix3& rotation = placing.mount.rotation;
  Eigen::Matrix<double, 3, 6> by_mount;
  by_mount << Matrix3::Identity(), -skew(rotation * detection.point);
  Slopes slopes(3, free.cols() + 2);
  slopes << by_mount.lazyProduct(free),
      velocity_at(detection.twist, detection.in_lidar(placing)) + rotation * detection.own_velocity,
      -(rotation * detection.point.normalized());
  return detection.pose.rotation.lazyProduct(slopes);
}

// The problem linearised about one placing. Its unknowns are scaled so that each moves the
// detections by about one standard deviation, which preconditions the line search.
class Stage {
 public:
  Stage(const Detections& detections, const Placing& placing, const Matrix& free, double width)
      : placing_(placing), free_(free), prior_(Matrix::Zero(3, free.cols() + 2)) {
    prior_.topRightCorner<2, 2>().diagonal() << 1 / kClockPrior, 1 / kRangeBiasPrior;
    std::vector<std::pair<Slopes, std::vector<Point3>>> terms;
    Matrix power = gram_of(prior_) + 1e-6 * Matrix::Identity(prior_.cols(), prior_.cols());
    for (const Detection& one : detections.list) {
      if (!is_in_view(one, placing)) continue;
      const Matrix3 whitening = one.whitening(placing, true, width);
      std::vector<Point3> near;
      one.surfaces->gather(one.place(placing), whitening, kGatherReach, false, near);
      if (near.empty()) continue;
      const Slopes slopes = whitening.lazyProduct(slopes_of(one, placing, free));
      power += slopes.transpose().lazyProduct(slopes);
      terms.emplace_back(slopes, evenly_thinned(near, kMostCandidates));
      objects_.push_back(one.object(placing));
    }
    const Eigensystem axes = eigensystem_of(power / static_cast<double>(terms.size() + 1));
    scaling_ = axes.vectors * axes.values.cwiseSqrt().cwiseInverse().asDiagonal();
    for (auto& [slopes, candidates] : terms) {
      terms_.push_back(
          std::make_unique<NearestPoint>(slopes.lazyProduct(scaling_), std::move(candidates)));
    }
    unknowns_ = Vector::Zero(scaling_.cols());
  }

  Placing minimise() {
    ceres::Problem::Options ownership;
    ownership.cost_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
    ownership.loss_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
    // The priors are the distance to a single point.
    const Point3 drawn(static_cast<float>(placing_.clock / kClockPrior),
                       static_cast<float>(placing_.range_bias / kRangeBiasPrior), 0);
    NearestPoint prior(product(prior_, scaling_), {-drawn});
    ceres::Problem problem(ownership);
    problem.AddResidualBlock(&prior, nullptr, unknowns_.data());
    for (const auto& term : terms_) problem.AddResidualBlock(term.get(), &loss_, unknowns_.data());
    // BFGS, since Gauss-Newton would take each detection as tied to its nearest point, though it
    // can slide along a wall.
    ceres::Solver::Options options;
    options.minimizer_type = ceres::LINE_SEARCH;
    options.line_search_direction_type = ceres::BFGS;
    options.use_approximate_eigenvalue_bfgs_scaling = true;
    options.max_num_iterations = 25;
    options.logging_type = ceres::SILENT;
    ceres::Solver::Summary summary;
    ceres::Solve(options, &problem, &summary);
    const Vector step = product(scaling_, unknowns_);
    return {changed(placing_.mount, product(free_, step.head(free_.cols()))),
            placing_.clock + step[free_.cols()], placing_.range_bias + step[free_.cols() + 1]};
  }

  // A sandwich estimate, clustered by object. The Hessian is a central difference over half a
  // standard deviation, which smooths over the single points.
  Matrix covariance() const {
    constexpr double kStep = 0.5;
    const Index count = unknowns_.size();
    Matrix curvature = Matrix::Zero(count, count);
    std::map<std::uint64_t, Vector> pulls;
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      pulls.try_emplace(objects_[i], Vector::Zero(count)).first->second +=
          terms_[i]->gradient(unknowns_, loss_);
      for (Index k = 0; k < count; ++k) {
        const Vector step = kStep * Vector::Unit(count, k);
        curvature.col(k) += (terms_[i]->gradient(unknowns_ + step, loss_) -
                             terms_[i]->gradient(unknowns_ - step, loss_)) /
                            (2 * kStep);
      }
    }
    const Matrix known = gram_of(product(prior_, scaling_));
    Matrix scatter = known + Matrix::Identity(count, count);
    for (const auto& [object, pull] : pulls) scatter += pull.lazyProduct(pull.transpose());
    const Eigensystem axes = eigensystem_of((curvature + curvature.transpose()) / 2);
    const Matrix hessian = between(axes.vectors, axes.values.cwiseMax(1e-6).asDiagonal()) + known;
    return between(product(scaling_.topRows(free_.cols()), inverse_of(hessian)), scatter);
  }

 private:
  Placing placing_;
  Matrix free_;
  Matrix prior_;    // the square root of its information
  Matrix scaling_;  // from the unknowns to the free changes, the clock and the range bias
  std::vector<std::unique_ptr<NearestPoint>> terms_;
  std::vector<std::uint64_t> objects_;  // of each
  ceres::TukeyLoss loss_{kTukeyWidth};
  Vector unknowns_;
};

}  // namespace

Rigid changed(const Rigid& mount, const Vector6& change) {
  return {rotation_from_vector(change.tail<3>()) * mount.rotation,
          mount.position + change.head<3>()};
}

Vector6 change_between(const Rigid& from, const Rigid& to) {
  return (Vector6() << to.position - from.position,
          rotation_vector_of(to.rotation * from.rotation.transpose()))
      .finished();
}

Alignment align(const Detections& detections, const Placing& start, const Matrix& free,
                std::initializer_list<double> widths) {
  Placing placing = start;
  for (const double width : widths) placing = Stage(detections, placing, free, width).minimise();
  Stage last(detections, placing, free, 1);
  placing = last.minimise();
  return {placing, last.covariance()};
}

}  // namespace radarcal::lidar
