// A Recording -> the mounts of its radars.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "radarcal/calibration.hpp"
#include "radarcal/recording.hpp"

namespace radarcal {

/// What every radar but the reference must have for Status::ok. Each includes the yaw.
enum class Requirement { yaw, axis, position, axis_or_position };

/// A quantity counts as determined when its interval is within plus or minus its limit.
struct Limits {
  double yaw = 0.05235987755982988;  ///< rad (3 degrees)
  double axis = 0.3490658503988659;  ///< rad (20 degrees)
  double position = 0.75;            ///< m
  double time_offset = 0.1;          ///< s
};

/// A taped distance between two radars, seen from above.
struct Baseline {
  std::string from;
  std::string to;
  double length = 0;  ///< m
};

/// How large a radar's own errors may be before the drive is seen, each as one standard deviation.
/// An empty one has the default of the manual; zero says that the radar has no such error.
struct ErrorPriors {
  std::optional<double> doppler_bias;   ///< m/s
  std::optional<double> doppler_scale;  ///< as a fraction
  std::optional<double> doppler_lag;    ///< s
  std::optional<double> azimuth_scale;  ///< as a fraction
  std::optional<double> azimuth_curve;  ///< rad
  /// m by which reflectors lie above or below a radar without elevation.
  std::optional<double> target_height;
  std::optional<double> tilt;           ///< rad from nominal, of a radar without elevation
  std::optional<double> tracker_lever;  ///< m: lever arm to where its velocity seems measured
};

struct Priors {
  ErrorPriors all;
  std::map<std::string, ErrorPriors> radars;  ///< by name; these override `all`
  std::optional<double> gyro_scale;           ///< as a fraction
  std::optional<double> nominal_position;     ///< m, where a nominal mount places the centre line
  // Of a trajectory.
  std::optional<double> turning_scale = {};  ///< as a fraction
  std::optional<double> turning_bias = {};   ///< rad/s
  std::optional<double> turning_drift = {};  ///< rad/m, as from wheels of unequal size
  std::optional<double> attitude_lag = {};   ///< s by which its attitude trails its position
  /// An IMU's cross-axis gains and accelerometer scale, as fractions.
  std::optional<double> cross_axis = {};
};

struct CalibrateOptions {
  std::string reference;  ///< the first radar when empty
  Frame frame = Frame::reference;
  Requirement require = Requirement::axis_or_position;
  Limits limits;
  /// Rough mounts. They choose between solutions that fit alike and place the centre line, and
  /// never pull the estimate. Their tilt is applied earlier, through RadarOptions.
  std::vector<Mount> nominal;
  std::optional<Baseline> baseline;
  /// Two radars between which the vehicle's centre line runs midway.
  std::optional<std::pair<std::string, std::string>> centre_between;
  /// s to add to a radar's stamps, in every drive. These offsets are not estimated.
  std::map<std::string, double> time_offsets;
  bool paper = false;        ///< the paper's steps and settings alone
  bool motion = true;        ///< also give the fused motion
  bool diagnostics = false;  ///< also work out what the report draws
  int threads = 0;           ///< 0 uses every core; the result is the same on any number
  Priors priors = {};
  bool refine = true;  ///< also match landmarks, which gives positions on straight road too
};

/// Needs no initial guess. Throws InputError for options that make no sense and for radars that
/// never overlap in time. A drive that does not determine the answer is no error: see `status`.
Calibration calibrate(const Recording& recording, const CalibrateOptions& options = {});

}  // namespace radarcal
