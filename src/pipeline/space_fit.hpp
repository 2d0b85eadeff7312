// From screened signals to the mounts that fit a trajectory, an IMU, or both.
#pragma once

#include <optional>
#include <vector>

#include "pipeline/screen.hpp"
#include "start/in_space.hpp"

namespace radarcal {

struct SpaceFit {
  Selection selection;
  Signals drives;                         ///< those selected, with their clocks
  std::vector<Tie> ties;                  ///< likewise
  std::vector<bool> held_level = {};      ///< see SpaceStart
  std::optional<Solution> solution = {};  ///< empty if nothing is tied to the anchor
};

/// `drives` have their aids. What does not move with the rest is left out.
SpaceFit fit_in_space(const Setup& setup, const Screening& screening, const Signals& drives,
                      Sensor anchor);

/// How many stretches of its IMU each drive may have. Each adds six parameters.
std::size_t most_stretches(const Setup& setup);

}  // namespace radarcal
