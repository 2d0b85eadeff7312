// The detections of one stretch as a map for the report, and a measure of how well they coincide.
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
  /// The share of averaged detections that lie on one of another radar's.
  double coincidence = 0;
};

/// With `radars` mounted as they say. The stretch needs its averaged detections.
Picture picture_of(const Stretch& stretch, const std::vector<Radar>& radars);

}  // namespace radarcal::refine
