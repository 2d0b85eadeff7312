// The planar model of a rig, set at first mounts.
#pragma once

#include <cstddef>

#include "solve/solution.hpp"
#include "start/placements.hpp"

namespace radarcal {

/// A model over `instants` with the mounts and clocks free. Without a measured yaw rate the
/// longest baseline is made the unit of length.
Solution start_solution(const Signals& drives, Instants instants, std::size_t anchor,
                        const Placements& placements, TurnSignal turn_signal);

/// The same with the paper's cost alone: no loss, no priors, and nothing free but the mounts.
Solution start_as_in_paper(const Signals& drives, Instants instants, std::size_t anchor,
                           const Placements& placements);

/// Moves a solution's mounts to other placements of the same radars, if they fit better.
Solution keep_lower_cost(Solution solution, const Placements& placements);

/// Takes the speed factors to be within `sigma` of the anchor's, or within their priors.
Solution with_speed_factors_within(Solution solution, double sigma);

}  // namespace radarcal
