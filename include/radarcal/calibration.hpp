// The result of a calibration.
#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "radarcal/types.hpp"

namespace radarcal {

/// A value with its 95% interval. For an angle, `low` and `high` are not wrapped.
struct Estimate {
  double value = 0;
  double low = 0;
  double high = 0;
};

/// Empty where the data do not determine it. It is never a guess.
using Quantity = std::optional<Estimate>;

enum class Frame {
  reference,  ///< the reference radar's
  vehicle,    ///< origin on the rear axle, x forward
  poses,      ///< that of the sensor whose trajectory Drive::poses is
  imu,        ///< that of Drive::imu
  lidar,      ///< that of Drive::lidar
};

/// Whether it is the frame of a sensor other than a radar.
constexpr bool is_sensor_frame(Frame frame) {
  return frame != Frame::reference && frame != Frame::vehicle;
}

enum class Status {
  ok,
  ambiguous,     ///< several solutions fit the data; see Calibration::alternatives
  undetermined,  ///< something is missing or wrong; see Calibration::advice
};

/// Where the rate of turn came from.
enum class TurnSignal { none, no_side_slip, radars, gyro, poses, imu };

/// Takes points from a radar's frame (x along the boresight) into the calibration's.
struct Rotation {
  std::array<double, 4> quaternion_xyzw = {0, 0, 0, 1};
  std::array<double, 3> half_widths = {};  ///< rad at 95%, about the calibration's axes
};

/// By how much a radar's azimuth is too large, beyond what its yaw and azimuth scale explain.
struct AzimuthError {
  double azimuth = 0;  ///< rad
  Estimate error;      ///< rad
};

/// A radar's own errors. Each is empty where the drive says little more than its prior.
struct RadarErrors {
  Quantity doppler_bias;   ///< m/s added to every Doppler
  Quantity doppler_scale;  ///< measured over true
  Quantity doppler_lag;    ///< s by which the Doppler is out of step with the positions
  Quantity azimuth_scale;  ///< measured over true
  Quantity target_height;  ///< m, RMS, of reflectors above or below a radar without elevation
  std::vector<AzimuthError> azimuth_curve;  ///< across its view
  /// m by which its points lie too far to the left. A mount is that of the Doppler's origin.
  Quantity points_offset = {};
  Quantity azimuth_per_doppler = {};  ///< rad by which the azimuth grows for each m/s
};

struct RadarCalibration {
  std::string name;
  std::string frame_id;   ///< the driver's frame, where the input names one
  Quantity yaw;           ///< rad in (-pi, pi]
  Quantity axis;          ///< rad in [0, pi): the line from the reference radar to this one
  Quantity x;             ///< m
  Quantity y;             ///< m
  Quantity time_offset;   ///< s to add to this radar's stamps, in the first drive
  Quantity speed_factor;  ///< its speeds over the reference's
  Quantity theta_t;       ///< rad: the paper's axis, always against the reference radar
  Quantity theta_ba;      ///< rad: the paper's rotation, always against the reference radar
  std::optional<double> travel_elevation;  ///< rad, after levelling; 3D radars only
  std::optional<Mount> nominal;            ///< as given, in the vehicle's frame
  Quantity z = {};                         ///< m
  Quantity roll = {};                      ///< rad; the rotation is Rz(yaw) Ry(pitch) Rx(roll)
  Quantity pitch = {};                     ///< rad; positive looks down
  std::optional<Rotation> rotation = {};   ///< empty unless all of it is determined
  /// m from the reference radar, in the usual direction of travel and to the left of it. A straight
  /// road may show one of them and leave x and y undetermined.
  Quantity along_travel = {};
  Quantity across_travel = {};
  RadarErrors errors = {};
};

/// Another answer that fits the data.
struct Alternative {
  std::vector<RadarCalibration> radars;
  std::string reason;  ///< why it was not chosen
};

/// A stretch over which a radar's clock runs evenly.
struct ClockSpan {
  double from = 0;  ///< s after the drive's first scan
  Quantity offset;  ///< s to add to its stamps at `from`
  Quantity drift;   ///< s that the offset grows per second; empty where none shows
};

struct DriveCalibration {
  std::vector<std::string> inputs;
  std::map<std::string, Quantity> time_offsets;  ///< s, by radar
  Quantity gyro_bias;                            ///< rad/s
  Quantity gyro_time_offset;                     ///< s to add to the gyro's stamps
  Quantity gyro_scale = {};                      ///< measured over true
  Quantity poses_time_offset = {};               ///< s to add to the poses' stamps
  Quantity poses_scale = {};                     ///< the poses' unit of length, in m
  Quantity imu_time_offset = {};                 ///< s to add to the IMU's stamps
  /// By radar, for those whose clock drifts or jumps. `time_offsets` has the first span's offset.
  std::map<std::string, std::vector<ClockSpan>> clocks = {};
  std::array<Quantity, 3> accelerometer_bias = {};  ///< m/s^2, along the IMU's axes
  std::array<Quantity, 3> imu_gyro_bias = {};       ///< rad/s
  std::optional<double> start_time = {};            ///< s: its first scan, as stamped
  Quantity lidar_time_offset = {};                  ///< s to add to the lidar's stamps
};

/// The platform's motion at the origin of the calibration's frame, fused from all radars.
struct Motion {
  std::size_t drive = 0;
  double time = 0;  ///< s on the reference's clock
  double vx = 0;    ///< m/s
  double vy = 0;    ///< m/s
  /// rad/s. Without a scale (Calibration::metric) it is the paper's omega_gamma in m/s: the yaw
  /// rate times the longest baseline, up to sign.
  double yaw_rate = 0;
  /// Of (vx, vy, yaw_rate).
  double cov_xx = 0;
  double cov_xy = 0;
  double cov_yy = 0;
  double cov_xw = 0;
  double cov_yw = 0;
  double cov_ww = 0;
};

enum class Termination { converged, iteration_limit, failed };

/// How the Ceres batch that gave the answer ended.
struct SolverSummary {
  Termination termination = Termination::failed;
  int iterations = 0;
  double final_cost = 0;  ///< half the sum of squared, whitened residuals under the loss
};

/// The fitted mounts, determined or not, and their joint covariance. Each matrix is row-major, with
/// six rows a mount: x, y and z in m, then small rotations about the calibration's x, y and z in
/// rad. What the drive leaves undetermined has a large variance; what has no meaning, such as a
/// position without a scale, has NaN in its row and column.
struct Posterior {
  std::vector<Mount> mounts;  ///< the point at which the covariance was taken
  std::vector<double> total;
  /// The part of `total` that is independent from drive to drive. The rest is systematic.
  std::vector<double> random;
};

/// What the report draws. Its content is not public.
struct Diagnostics;

struct Calibration {
  Status status = Status::undetermined;
  std::string reference;
  Frame frame = Frame::reference;
  TurnSignal turn_signal = TurnSignal::none;
  bool metric = false;                   ///< whether anything gave a scale in metres
  std::vector<RadarCalibration> radars;  ///< every radar, in the order given
  std::vector<DriveCalibration> drives;
  std::vector<Alternative> alternatives;
  std::vector<Finding> findings;
  std::vector<std::string> advice;       ///< what to do next, most urgent first
  std::vector<std::string> assumptions;  ///< what the answer rests on
  Quantity wheel_speed_factor;           ///< wheel speed over the radars' speed
  /// m/s: the paper's mean velocity error, on the data that were fitted.
  std::optional<double> mean_velocity_error;
  std::vector<Motion> motion;
  std::shared_ptr<const Diagnostics> diagnostics;  ///< null unless asked for
  std::optional<SolverSummary> solver = {};        ///< empty when nothing was fitted
  /// The joint covariance of all mounts, row-major, with x, y, z, roll, pitch and yaw per radar.
  /// The row and column of an empty quantity are NaN. result.json stores `posterior` in its place.
  std::vector<double> covariance = {};
  Posterior posterior = {};   ///< empty for mounts taken as exact, and where nothing was fitted
  std::string frame_id = {};  ///< of the sensor whose frame this is, where the input names one
};

}  // namespace radarcal
