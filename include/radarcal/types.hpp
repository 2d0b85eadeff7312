// The plain values that every stage shares.
//
// Units are SI and radians. Frames follow REP 103: x along the boresight, y left, z up, angles
// counter-clockwise. Doppler is range rate, positive when the reflector moves away.
#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace radarcal {

/// The detections of one radar at one time. All arrays have one length, but `z` is empty for a
/// radar that reports no elevation.
struct Scan {
  double time = 0;             ///< s, from any origin
  std::vector<float> x;        ///< m
  std::vector<float> y;        ///< m
  std::vector<float> z;        ///< m
  std::vector<float> doppler;  ///< m/s
};

/// A radar's own velocity, in its own frame.
struct EgoVelocity {
  double time = 0;    ///< s
  double vx = 0;      ///< m/s
  double vy = 0;      ///< m/s
  double vz = 0;      ///< m/s; zero without elevation
  double cov_xx = 0;  ///< (m/s)^2; all three are zero when the covariance is unknown
  double cov_xy = 0;
  double cov_yy = 0;
  int inliers = 0;    ///< stationary detections behind the estimate; zero when unknown
  double cov_xz = 0;  ///< (m/s)^2; all three are zero without elevation, or when unknown
  double cov_yz = 0;
  double cov_zz = 0;
  bool tracked = false;  ///< it was fitted to a tracker's output, whose Doppler is biased in turns
};

/// The platform's rate of turn, from a gyro, from poses or from the radars.
struct YawRate {
  double time = 0;              ///< s
  double yaw_rate = 0;          ///< rad/s, positive to the left
  double variance = 0;          ///< (rad/s)^2; zero when unknown
  std::optional<double> speed;  ///< m/s at the rear axle's centre, negative in reverse
};

/// The pose of the platform, or of a sensor on it, in any fixed frame. Its rotation is
/// Rz(yaw) Ry(pitch) Rx(roll).
struct Pose {
  double time = 0;   ///< s
  double x = 0;      ///< m
  double y = 0;      ///< m
  double yaw = 0;    ///< rad
  double z = 0;      ///< m
  double roll = 0;   ///< rad
  double pitch = 0;  ///< rad
};

/// A gyro and an accelerometer in their own frame, as in REP 145: at rest, (ax, ay, az) points up.
struct ImuSample {
  double time = 0;  ///< s
  double wx = 0;    ///< rad/s
  double wy = 0;
  double wz = 0;
  double ax = 0;  ///< m/s^2
  double ay = 0;
  double az = 0;
};

/// Where a radar sits on the vehicle. Its rotation is Rz(yaw) Ry(pitch) Rx(roll), as in URDF. In a
/// nominal mount, a number that is not known is NaN.
struct Mount {
  std::string name;
  double x = 0;      ///< m
  double y = 0;      ///< m
  double yaw = 0;    ///< rad
  double z = 0;      ///< m
  double roll = 0;   ///< rad
  double pitch = 0;  ///< rad; positive looks down
  /// The angles are those of the driver's frame, as in URDF, and its x may not be the boresight.
  bool driver_axes = false;
  std::string frame = {};  ///< the frame that it is given in; empty for the vehicle's
};

/// An option to set, as the command line names it: `--option radar=value`.
struct Cure {
  std::string option;  ///< such as "doppler-sign"
  std::string radar;   ///< empty when it is for all radars, or for none
  std::string value;   ///< such as "-1"
};

/// Something that the user should know about a recording or a result.
struct Finding {
  std::string code;             ///< stable and in snake_case, for programs
  std::string radar;            ///< empty when it concerns no radar in particular
  std::string message;          ///< for people
  std::vector<Cure> cure = {};  ///< the options that correct it, all together; empty if none does
};

/// Bad input or options. The message names the place and the cure. Data that merely fail to
/// determine an answer are not an error: the result says so.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The library's version, as "major.minor.patch".
const char* version();

}  // namespace radarcal
