// The targets of one stretch, laid out for the eye and for a figure of how well they coincide.
#pragma once

#include <cstddef>
#include <vector>

#include "refine/scene.hpp"

namespace radarcal::refine {

struct Dot {
  Point place;            ///< m
  std::size_t radar = 0;  ///< in Calibration::radars
};

struct Picture {
  std::vector<Dot> targets;
  /// The share of sightings that lie on one of another radar's.
  double coincidence = 0;
};

/// With `radars` mounted as they say. The stretch needs its sightings.
Picture picture_of(const Stretch& stretch, const std::vector<Radar>& radars);

}  // namespace radarcal::refine
