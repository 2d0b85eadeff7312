// The canonical CSV files. Except in detections, numbers read back exactly.
#pragma once

#include <string>
#include <vector>

#include "radarcal/calibration.hpp"
#include "radarcal/recording.hpp"

namespace radarcal::io {

/// Each drive in time order. Several radars get a `sensor` column, several drives a `drive` column.
/// If any radar has elevation, vz and its covariance come last, and are zero for those without.
std::string velocities_csv(const Recording& recording);
/// Without a scale, the rate of turn is the column `omega_gamma` instead of `yaw_rate`.
std::string motion_csv(const Calibration& calibration);
std::string yaw_rate_csv(const std::vector<YawRate>& yaw_rates);
/// With a height and a quaternion if any pose leaves the plane.
std::string poses_csv(const std::vector<Pose>& poses);
/// TUM's format: "t x y z qx qy qz qw" on each line.
std::string poses_tum(const std::vector<Pose>& poses);
std::string imu_csv(const std::vector<ImuSample>& samples);
std::string mounts_csv(const std::vector<Mount>& mounts);

// For one radar's file, written piece by piece.

std::string velocities_header(bool elevation = false);
void append_row(std::string& text, const EgoVelocity& velocity, bool elevation = false);

std::string detections_header(bool elevation);
/// Rounds to 1 us, 1 mm, 10 urad and 0.1 mm/s, far below any radar's noise.
void append_rows(std::string& text, const Scan& scan);

}  // namespace radarcal::io
