// The step that a lidar's points add to the fit of its trajectory.
#pragma once

#include <vector>

#include "pipeline/fit/estimation.hpp"

namespace radarcal {

bool has_lidar(const Setup& setup);
bool has_fitted_lidar(const Estimation& estimation);

/// Per radar: whether its detections may be aligned to the lidar's points.
std::vector<bool> alignable_radars(const Setup& setup, const Screening& screening);

/// Revises the posterior by the lidar's points, if the fit has a lidar.
Estimation with_lidar_points(Estimation estimation, const Setup& setup);

}  // namespace radarcal
