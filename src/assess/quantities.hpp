// From the posterior in the platform's frame to the quantities that the user asked for.
#pragma once

#include <optional>

#include "assess/estimate.hpp"
#include "assess/output_frame.hpp"

namespace radarcal {

/// Fills the radars' mounts and Calibration::posterior, however wide the intervals. `travel` (rad,
/// on the platform) is the direction of straight driving, if it has one.
Calibration with_mounts(Calibration calibration, const Solution& solution,
                        const JointPosterior& posterior, const OutputFrame& frame,
                        std::optional<double> travel = {});

/// Fills the sensors' clocks, against that of the radar `reference`, and their own errors.
Calibration with_sensors(Calibration calibration, const RigEstimate& estimate,
                         std::size_t reference, const Signals& drives);

/// Takes small turns about a frame's axes to the changes of roll, pitch and yaw of a mount in it.
Matrix3 angles_from_turns(const Mount& mount);

/// `covariance` is that of small turns about the frame's axes.
Rotation rotation_with_covariance(const Matrix3& attitude, const Matrix3& covariance);

}  // namespace radarcal
