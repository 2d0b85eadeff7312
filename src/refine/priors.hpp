// What is assumed of the radars and the paths before the landmarks are seen.
#pragma once

#include <optional>
#include <vector>

#include "refine/model.hpp"

namespace radarcal::refine {

struct Prior {
  Vector mean;
  Matrix information;
};

/// Where a radar's clock in one stretch stands in Fit::values.
inline Index stretch_clock(const Scene& scene, std::size_t stretch, std::size_t radar) {
  return static_cast<Index>(scene.radars.size() * (term::kCount + stretch) + scene.clocks.size() +
                            radar);
}

/// Laid out as Fit::values. Radars of one make share most of their errors of range, which then
/// move no radar alone; those that are `odd` have their own.
Prior shared_prior(const Scene& scene, const std::vector<bool>& odd);

/// The prior with one odd radar, or with all, if a fit with none speaks for it (by the Bayes
/// factor, in Laplace's approximation). That fit ended at `values` with `information`.
std::optional<Prior> prior_with_odd_radars(const Scene& scene, const Vector& values,
                                           const Matrix& information);

/// The information on a path's departure from dead reckoning. It also holds the path in place.
Matrix path_information(const Path& path);

}  // namespace radarcal::refine
