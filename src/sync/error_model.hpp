// What is known of the radars' own errors before the rig is fitted. The factors turn it into
// nuisance parameters with priors.
#pragma once

#include <cstddef>
#include <vector>

#include "cues/scan_errors.hpp"
#include "support/priors.hpp"

namespace radarcal {

/// Each sigma is a prior's standard deviation; one of zero says that there is no such error.
struct RadarErrorModel {
  FieldOfView view;
  ScanErrorVector sigmas = ScanErrorVector::Zero();  ///< that of the scale is against other radars
  ScanEvidence evidence;                             ///< from its scans in all drives
  ScanErrorVector expected = ScanErrorVector::Zero();  ///< by the evidence and the priors
  Eigen::Vector4d shear_sigmas{0, 0, 0, 0};
  double lever_sigma = 0;            ///< m
  double tilt_sigma = usual::kTilt;  ///< rad, where it has no elevation

  /// In one drive, about twice a second.
  struct Moment {
    double stamp = 0;  ///< s, less the drive's origin
    Sensitivity sensitivity;
  };
  std::vector<std::vector<Moment>> moments;  ///< per drive

  /// The radar must have velocities in that drive.
  Sensitivity sensitivity_at(std::size_t drive, double stamp) const;
};

/// The priors of a trajectory's errors, in the order and units of Priors.
struct TrajectoryErrorModel {
  double turning_scale = 0;
  double turning_bias = 0;
  double turning_drift = 0;
  double attitude_lag = 0;
};

struct ErrorModel {
  std::vector<RadarErrorModel> radars;
  double doppler_scale_sigma = 0;  ///< of all radars alike
  double gyro_scale_sigma = 0;
  double cross_axis_sigma = 0;
  TrajectoryErrorModel trajectory = {};
};

}  // namespace radarcal
