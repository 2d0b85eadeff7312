// The random processes behind a radar's errors.
#pragma once

#include <array>
#include <cstdint>

#include "support/linear.hpp"
#include "support/random.hpp"

namespace radarcal::sim {

/// Four independent standard normal deviates from one draw, through a table of quantiles. The
/// tails end at 3.7, which suits the noise on millions of detections.
std::array<double, 4> four_normals(Random& random);

/// A vector that drifts over seconds, with unit variance on each axis at every time.
Vector3 drift(std::uint64_t seed, double time);

/// A factor that turns normal deviates into Student's t with 3 degrees of freedom and the same
/// variance.
double heavy_tail_factor(Random& random);

}  // namespace radarcal::sim
