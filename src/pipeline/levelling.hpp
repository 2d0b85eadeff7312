// A first roll and pitch for radars with elevation. The planar starts and the targets' yaw rate
// need level scans; the fit then estimates the tilt that is left.
#pragma once

#include <cstddef>
#include <optional>

#include "sync/error_model.hpp"
#include "sync/signals.hpp"

namespace radarcal {

/// The plane that a radar's velocities span.
struct TravelPlane {
  Vector3 up = Vector3::UnitZ();
  double tilt_sigma = kTiltSigma;  ///< rad, about the axis that the drive shows least
};

TravelPlane plane_of_travel(const Signals& drives, std::size_t radar);

/// A copy in which the tracks are level, and their options say by what. Empty if they already are.
std::optional<Recording> levelled(const Recording& recording, const Signals& drives);

}  // namespace radarcal
