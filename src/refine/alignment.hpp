// The cost of the averaged detections along one piece of road: a kernel correlation of their
// positions, and the residuals of their Doppler.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "refine/model.hpp"

namespace radarcal::refine {

/// Two averaged detections that may be of one landmark.
struct Pair {
  std::uint32_t first = 0;
  std::uint32_t second = 0;
  double weight = 0;
  Matrix2 metric;  ///< the kernel reaches as far as apart' metric apart = 1
};

/// Places are linear in a step, which has the path's knots and then each radar's terms. The kernel
/// is not.
class Alignment {
 public:
  Alignment() = default;
  /// `blur` (m) widens the kernel. `detections` must outlive this.
  Alignment(std::span<const AveragedDetection> detections, const Path& path,
            const std::vector<Terms>& terms, const std::vector<Radar>& radars, double blur);

  Index size() const { return doppler_gradient_.size(); }
  double cost(const Vector& step, Vector& gradient) const;

  enum class Curvature {
    /// Half of Gauss-Newton's: positive definite, but it counts chance matches as information.
    convex,
    exact,
  };
  Matrix hessian(const Vector& step, Curvature curvature) const;

  /// The pairs that coincide, each weighted by how well it does.
  std::vector<Pair> matches(const Vector& step) const;

 private:
  Index terms_of(std::size_t detection) const;
  std::vector<Vector2> places_after(const Vector& step) const;
  void add_doppler(const LinearDoppler& doppler, Index knot, Index terms);
  void find_pairs(Point chord, double blur);

  std::span<const AveragedDetection> detections_;
  Index path_size_ = 0;
  std::vector<LinearPlace> places_;
  std::vector<Pair> pairs_;  // those with the same first stand together
  Matrix doppler_hessian_;
  Vector doppler_gradient_;
};

}  // namespace radarcal::refine
