// Simulated drives with known mounts. The same options give the same drive.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "radarcal/recording.hpp"
#include "radarcal/types.hpp"

namespace radarcal {

/// All but `periodic` and `robot` are driven by a car.
enum class Trajectory {
  town,             ///< random straights, turns to both sides, stops and changes of speed
  periodic,         ///< the paper's kind: vx, vy and the yaw rate vary independently, over 15 s
  robot,            ///< holonomic and random, at about 1 m/s
  figure_of_eight,  ///< at low speed
  oval,             ///< left turns only
  circle,           ///< one radius, at varying speed
  straight,         ///< at varying speed
  standstill,
};

/// Noise is given as one standard deviation.
struct SimulatedNoise {
  double azimuth = 0.008726646259971648;    ///< rad (0.5 degrees), per detection
  double elevation = 0.017453292519943295;  ///< rad (1 degree), per detection
  double range = 0.1;                       ///< m, per detection
  double doppler = 0.04;                    ///< m/s, per detection
  double doppler_step = 0;                  ///< m/s; Doppler is rounded to multiples of this
  /// m/s per axis at 10 m/s, and in proportion to speed: an error of the whole scan's velocity
  /// that drifts over seconds and is in no covariance. Real radars have 0.02 to 0.05.
  double slow = 0;
  double velocity = 0.05;    ///< m/s per axis, on SimulatedScan::velocity only
  bool heavy_tails = false;  ///< `velocity` noise is Student's t with 3 degrees of freedom
  double understated = 1;    ///< true over stated standard deviation of `velocity` noise

  static SimulatedNoise none() { return {0, 0, 0, 0, 0, 0, 0}; }
};

/// Times are s from the start of the drive.
struct SimulatedRadar {
  Mount mount;             ///< in the vehicle's frame (origin on the rear axle); it names the radar
  double rate = 15;        ///< Hz
  double phase = 0;        ///< s: when the first scan is taken
  double jitter = 0;       ///< s: scans are taken up to this much late, and stamped truly
  double time_offset = 0;  ///< s that must be added to its stamps to give the true time
  double speed_factor = 1;                    ///< its Doppler over the true one
  double field_of_view = 2.0943951023931953;  ///< rad, from edge to edge (120 degrees)
  double max_range = 60;                      ///< m
  int detections = 80;                        ///< per scan on average, traffic and clutter included
  bool elevation = false;  ///< without it, the targets are at the radar's own height
  SimulatedNoise noise;
  double dropout_start = 0;  ///< there are no scans from this time...
  double dropout_end = 0;    ///< ...until this one
  double knock_time = 0;     ///< from this time on...
  double knock = 0;          ///< ...this many rad are added to the mount's yaw
  RadarOptions reading;      ///< how simulate_recording() reads it: nominal tilt, for one
};

struct SimulatedGyro {
  double rate = 50;        ///< Hz
  double noise = 0.002;    ///< rad/s
  double bias = 0;         ///< rad/s
  double time_offset = 0;  ///< s that must be added to its stamps
  bool wheel_speed = false;
  double wheel_speed_factor = 1;    ///< over the true speed
  double wheel_speed_noise = 0.02;  ///< m/s
};

struct SimulatedPoses {
  double rate = 10;              ///< Hz
  double position_noise = 0.05;  ///< m
  double yaw_noise = 0.005;      ///< rad
};

struct SimulateOptions {
  std::vector<SimulatedRadar> radars;  ///< see pair_rig(), car_rig() and robot_rig()
  Trajectory trajectory = Trajectory::town;
  double duration = 120;  ///< s
  double start_time = 0;  ///< s: the stamp of the start
  /// s^2/m. A car's sideways speed at x ahead of its rear axle is yaw_rate (x - tyre_slip speed^2).
  /// Real cars have about 0.004.
  double tyre_slip = 0;
  bool reversing = false;  ///< in town, the car also backs up now and then
  /// False gives velocities alone, which is much faster.
  bool detections = true;
  double outlier_share = 0.3;  ///< of all detections: half traffic, half random clutter
  /// False is like a bare tunnel: there are stationary targets, but none is seen twice.
  bool persistent_targets = true;
  std::optional<SimulatedGyro> gyro;
  std::optional<SimulatedPoses> poses;
  std::uint64_t seed = 0;
};

/// The truth at the rear axle's centre.
struct TrueMotion {
  Pose pose;            ///< in the world; the yaw is not wrapped
  double vx = 0;        ///< m/s, in the vehicle's frame
  double vy = 0;        ///< m/s
  double yaw_rate = 0;  ///< rad/s
};

/// What one radar gives at one time, in its own (perhaps tilted) frame and on its own clock.
struct SimulatedScan {
  std::size_t radar = 0;      ///< index into SimulateOptions::radars
  Scan scan;                  ///< only its time is set without SimulateOptions::detections
  EgoVelocity velocity;       ///< as a radar that reports its velocity would give it
  EgoVelocity true_velocity;  ///< without noise or speed factor
  TrueMotion motion;          ///< on the true clock
};

/// Two radars at a car's front corners: "left" and "right".
std::vector<SimulatedRadar> pair_rig();
/// "front", "front_left", "front_right", "rear_left" and "rear_right", at 13 to 15 Hz.
std::vector<SimulatedRadar> car_rig();
/// Five radars with the same names and a shorter range, on a robot about 1 m long.
std::vector<SimulatedRadar> robot_rig();

/// Calls `on_scan` for every scan of every radar, in the order of true time. Memory does not grow
/// with the duration. Like the functions below, it throws InputError for options out of range.
void simulate(const SimulateOptions& options,
              const std::function<void(const SimulatedScan&)>& on_scan);

/// One drive, with the gyro and the poses if the options have them.
Recording simulate_recording(const SimulateOptions& options);

/// Empty without SimulateOptions::gyro.
std::vector<YawRate> simulate_gyro(const SimulateOptions& options);

/// Empty without SimulateOptions::poses. The yaw is wrapped.
std::vector<Pose> simulate_poses(const SimulateOptions& options);

/// The truth at these stamps of the true clock, which must ascend.
std::vector<TrueMotion> true_motion(const SimulateOptions& options,
                                    const std::vector<double>& times);

}  // namespace radarcal
