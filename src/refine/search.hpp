// The global search: which shift of a radar lays its landmarks on those of the others.
#pragma once

#include <vector>

#include "refine/scene.hpp"
#include "refine/verdict.hpp"

namespace radarcal::refine {

struct Placement {
  Match match = Match::nothing_shared;
  Point position;  ///< m, to about a decimetre, where the radar is placed
};

/// One for each radar. Either none is placed, or at least two are, relative to one another.
std::vector<Placement> search_positions(const Scene& scene);

}  // namespace radarcal::refine
