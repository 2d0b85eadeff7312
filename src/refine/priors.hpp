// What is assumed of the radars and the paths before the targets are seen.
#pragma once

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

/// Laid out as Fit::values.
Prior shared_prior(const Scene& scene);

/// The information on a path's departure from dead reckoning. It also holds the path in place.
Matrix path_information(const Path& path);

}  // namespace radarcal::refine
