// A radar's detections over the lidar's points, for the report.
#pragma once

#include <optional>

#include "assess/diagnostics.hpp"
#include "lidar/detections.hpp"

namespace radarcal::lidar {

/// Of the submap with most detections. Empty without detections, or without either mount.
std::optional<Diagnostics::Overlay> overlay_of(const Detections& detections, const Vector3& up,
                                               const std::optional<Rigid>& nominal,
                                               const std::optional<Rigid>& fitted);

}  // namespace radarcal::lidar
