// Simulated drives with known mounts. The same options give the same drive.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "radarcal/lidar.hpp"
#include "radarcal/recording.hpp"
#include "radarcal/types.hpp"

namespace radarcal {

/// All but `periodic`, `robot` and `carried` are driven by a car.
enum class Trajectory {
  town,             ///< random straights, turns to both sides, stops and changes of speed
  periodic,         ///< the paper's kind: vx, vy and the yaw rate vary independently, over 15 s
  robot,            ///< holonomic and random, at about 1 m/s
  figure_of_eight,  ///< at low speed
  oval,             ///< left turns only
  circle,           ///< one radius, at varying speed
  straight,         ///< at varying speed
  standstill,
  carried,  ///< by hand or by a drone, at about 1 m/s: it moves and turns about every axis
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
  std::optional<double> slow_sideways = {};  ///< replaces `slow` across the boresight
  double slow_vertical = 0;                  ///< the same, upwards

  static SimulatedNoise none() { return {0, 0, 0, 0, 0, 0, 0}; }
};

/// A radar's systematic errors. They act on each detection, and on SimulatedScan::velocity as on a
/// fit to detections all over the view.
struct SimulatedErrors {
  double doppler_bias = 0;    ///< m/s added to every Doppler
  double doppler_lag = 0;     ///< s by which the Doppler is older than the positions
  double doppler_limit = 0;   ///< m/s: Doppler wraps round into plus or minus this; detections only
  double azimuth_scale = 1;   ///< measured over true
  double azimuth_curve = 0;   ///< rad RMS: a seeded ripple with no mean and no slope over the view
  double range_bias = 0;      ///< m added to every range
  double range_coupling = 0;  ///< s: the range is too long by this times the Doppler
  double target_height = 0;   ///< m RMS above or below a radar without elevation
  double tracker_lever = 0;   ///< m along the boresight to where the Doppler seems measured
  double tracker_grid = 0;    ///< m; x and y are rounded to multiples of this
  double points_offset = 0;   ///< m added to every y, as by a driver that moves the origin
  double azimuth_per_doppler = 0;  ///< rad per m/s, as from time-multiplexed MIMO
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
  bool elevation = false;  ///< without it, the reflectors are at the radar's own height
  SimulatedNoise noise;
  double dropout_start = 0;  ///< there are no scans from this time...
  double dropout_end = 0;    ///< ...until this one
  double knock_time = 0;     ///< from this time on...
  double knock = 0;          ///< ...this many rad are added to the mount's yaw
  RadarOptions reading;      ///< how simulate_recording() reads it: nominal tilt, for one
  SimulatedErrors errors = {};
  double knock_pitch = 0;      ///< rad added to the mount's pitch from `knock_time` on
  double clock_drift = 0;      ///< s that `time_offset` grows per second
  double clock_jump_time = 0;  ///< from this time on...
  double clock_jump = 0;       ///< ...this many s are added to `time_offset`
  int body_returns = 0;        ///< detections of the platform itself, in every scan
  int accumulated = 0;  ///< earlier scans that each scan repeats, moved by the platform's motion
  double queue_period =
      0;  ///< s; scans are stamped when they leave a queue that is emptied so often
  /// m. It rides on a trailer that is hitched over the rear axle, and whose own axle is this far
  /// behind. `mount` holds while the two are in line.
  double trailer_length = 0;
};

struct SimulatedGyro {
  double rate = 50;        ///< Hz
  double noise = 0.002;    ///< rad/s
  double bias = 0;         ///< rad/s
  double time_offset = 0;  ///< s that must be added to its stamps
  bool wheel_speed = false;
  double wheel_speed_factor = 1;    ///< over the true speed
  double wheel_speed_noise = 0.02;  ///< m/s
  double scale = 1;                 ///< its yaw rate over the true one
};

struct SimulatedPoses {
  double rate = 10;              ///< Hz
  double position_noise = 0.05;  ///< m
  double yaw_noise = 0.005;      ///< rad; with a mount, about each axis
  /// With it, the poses are those of this sensor in space, and start at the identity, as odometry
  /// does. Without it, they are the rear axle's, seen from above.
  std::optional<Mount> mount = {};
  double scale = 1;           ///< m in the poses' unit of length
  double time_offset = 0;     ///< s that must be added to their stamps
  double position_drift = 0;  ///< m per root second: a random walk on each axis
  double angle_drift = 0;     ///< rad per root second
  double jump_time = 0;       ///< at this time a loop is closed...
  double jump = 0;            ///< ...which moves the poses by this many m, and turns them a little
  double gap_start = 0;       ///< there are no poses from this time...
  double gap_end = 0;         ///< ...until this one
};

struct SimulatedImu {
  Mount mount;
  double rate = 200;                              ///< Hz
  double gyro_noise = 0.002;                      ///< rad/s
  double accelerometer_noise = 0.02;              ///< m/s^2
  std::array<double, 3> gyro_bias = {};           ///< rad/s
  std::array<double, 3> accelerometer_bias = {};  ///< m/s^2
  double time_offset = 0;                         ///< s that must be added to its stamps
};

/// A spinning lidar. It sees level ground, and the walls and posts that bear the radars'
/// reflectors.
struct SimulatedLidar {
  Mount mount;
  double rate = 10;  ///< Hz
  int beams = 16;
  int columns = 900;                    ///< firings in a turn
  double lowest = -0.2617993877991494;  ///< rad (-15 degrees): the elevation of the first beam
  double highest = 0.2617993877991494;  ///< rad: that of the last
  double range_noise = 0.02;            ///< m
  double time_offset = 0;               ///< s that must be added to its stamps
  bool point_times = true;              ///< its clouds have Cloud::delay
  bool deskewed = false;                ///< its points are moved to the middle of their turn
  double tunnel_start = 0;              ///< it sees only a bare tunnel from this time...
  double tunnel_end = 0;                ///< ...until this one
};

/// What lines the road, and so repeats along it. Distances are from the rear axle's path.
struct SimulatedRoadside {
  double rail = 0;          ///< m to a guard rail on the right; zero for none
  double wall = 0;          ///< m to a wall on the left; zero for none
  double post_spacing = 0;  ///< m between posts on both sides; zero for none
  double parked_cars = 0;   ///< m to a row of parked cars on each side; zero for none
  double share = 0.5;       ///< of the stationary detections that come from these
  double ghost_share = 0;   ///< of the detections that are also seen by way of the rail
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
  /// False is like a bare tunnel: there are stationary reflectors, but none is seen twice.
  bool persistent_targets = true;
  std::optional<SimulatedGyro> gyro;
  std::optional<SimulatedPoses> poses;
  std::uint64_t seed = 0;
  std::optional<SimulatedImu> imu = {};
  SimulatedRoadside roadside = {};
  double convoy_share = 0;  ///< of all detections: cars that drive along, at about the same speed
  double snow_share = 0;  ///< of all detections: flakes or spray nearby, which drift with the wind
  /// m. With four-wheel steering, the point that does not slip is this far ahead of the rear axle
  /// at rest, and moves back with speed, past the axle at 12 m/s.
  double axle_wander = 0;
  double hills = 0;  ///< the ground's RMS slope; 0.05 is hilly
  /// rad per m/s^2 that the body leans out of a turn, and half of that when braking. Cars have
  /// 0.008.
  double body_roll = 0;
  std::optional<SimulatedLidar> lidar = {};  ///< in place of `poses`, and not on hills
};

/// The truth at the rear axle's centre.
struct TrueMotion {
  Pose pose;            ///< in the world; the yaw is not wrapped
  double vx = 0;        ///< m/s, in the vehicle's frame
  double vy = 0;        ///< m/s
  double yaw_rate = 0;  ///< rad/s, about the vehicle's z
  double vz = 0;
  double roll_rate = 0;   ///< about its x
  double pitch_rate = 0;  ///< about its y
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

/// One drive, with the gyro, the poses, the IMU and the lidar if the options have them.
Recording simulate_recording(const SimulateOptions& options);

/// Empty without SimulateOptions::gyro.
std::vector<YawRate> simulate_gyro(const SimulateOptions& options);

/// Empty without SimulateOptions::poses. The yaw is wrapped.
std::vector<Pose> simulate_poses(const SimulateOptions& options);

/// Empty without SimulateOptions::imu.
std::vector<ImuSample> simulate_imu(const SimulateOptions& options);

/// Calls `on_cloud` for every turn, stamped at its start. There is none without
/// SimulateOptions::lidar.
void simulate_lidar(const SimulateOptions& options,
                    const std::function<void(const Cloud&)>& on_cloud);

/// The truth at these stamps of the true clock, which must ascend.
std::vector<TrueMotion> true_motion(const SimulateOptions& options,
                                    const std::vector<double>& times);

}  // namespace radarcal
