// From signals to the rigs that fit them, with no initial guess.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "solve/solution.hpp"
#include "start/placements.hpp"

namespace radarcal {

/// How much of the platform's freedom the velocities show.
enum class Excitation {
  one_curvature,  ///< straight road, or one circle: a whole family of mounts fits
  two_freedoms,   ///< like a car: two mounts fit exactly
  free_motion,
};

struct Candidates {
  std::vector<Solution> solutions;  ///< the preferred one first
  Excitation excitation = Excitation::free_motion;
  /// The usual direction of travel, taken as straight ahead, settled the first solution.
  bool decided_by_travel = false;
  /// This many of the first solutions count as alternatives, whatever their costs.
  std::size_t tied = 1;
  bool never_straight = false;  ///< a lone radar's direction of travel varies, but none is usual
  Placements regression = {};   ///< on the measured yaw rate; empty without one
};

/// With a measured yaw rate there is one answer. `proposed` competes with the planar starts.
Candidates search_with_yaw_rate(const Signals& drives, Instants instants, std::size_t anchor,
                                TurnSignal signal, const Placements& proposed = {});

/// From velocities alone: every minimum, and the answer under no side slip where the data show it.
Candidates search_velocities(const Signals& drives, Instants instants, std::size_t anchor);

/// The paper's batch from its median start, then the other minima of the same cost.
Candidates search_as_in_paper(const Signals& drives, Instants instants, std::size_t anchor);

/// One radar and nothing else: only its usual direction of travel says anything.
Candidates search_lone_radar(const Signals& drives, Instants instants);

/// Yaws for a rig whose positions are known, which then shows its own yaw rate.
Solution fit_known_positions(const Signals& drives, Instants instants, std::size_t anchor,
                             const Placements& known);

/// m/s: the RMS of the yaw rate that a solution implies, times its unit of length.
double implied_turning(const Solution& solution);

}  // namespace radarcal
