// The fit of the paths, the mounts, the clocks and the radars' errors to all averaged detections.
#pragma once

#include <optional>

#include "refine/model.hpp"

namespace radarcal::refine {

struct Fit {
  /// Each radar's terms, a correction to each of Scene::clocks, and one to each radar's clock in
  /// each stretch, which stands in for its term::kClock. The first radar's position is held.
  Vector values;
  Matrix covariance;
  bool converged = true;

  static Index index_of(std::size_t radar, Index term) {
    return static_cast<Index>(radar) * term::kCount + term;
  }
};

/// The radars must be within about 0.3 m of their places. Empty if the cost has no minimum there.
std::optional<Fit> fit_scene(const Scene& scene, int threads);

}  // namespace radarcal::refine
