// A first roll and pitch for the radars of a platform on the ground. The planar starts and the
// detections need level, upright scans; the fit then estimates the tilt that is left.
#pragma once

#include <cstddef>
#include <vector>

#include "support/priors.hpp"
#include "sync/signals.hpp"

namespace radarcal {

/// The plane that a radar's velocities span.
struct TravelPlane {
  Vector3 up = Vector3::UnitZ();         ///< the normal on the side of the radar's z
  double tilt_sigma = usual::kFreeTilt;  ///< rad, about the axis that the drive shows least
};

TravelPlane plane_of_travel(const Signals& drives, std::size_t radar);

/// Turns the tracks level, and says so in their options. The velocities do not show which side of
/// that plane is up, so the radars `rolled_over` take the other one.
Signals levelled(Signals drives, const std::vector<std::size_t>& rolled_over);

/// Whether levelling took a radar nearer to its side than to upright or upside down.
bool lies_on_its_side(const Signals& read, const Signals& level, std::size_t radar);

/// Things stand on the ground, so most of what an upright radar sees is above it. Whether a radar
/// with elevation clearly has its detections below, along `up`.
bool has_targets_below(const Signals& drives, std::size_t radar,
                       const Vector3& up = Vector3::UnitZ());

}  // namespace radarcal
