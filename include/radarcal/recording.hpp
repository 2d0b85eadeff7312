// Scans in, a compact Recording out.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "radarcal/ego_velocity.hpp"
#include "radarcal/types.hpp"

namespace radarcal {

enum class Axes {
  x_forward,  ///< x along the boresight, y left
  y_forward,  ///< y along the boresight, x right: TI's frame and the paper's
  z_forward,  ///< z along the boresight, x right, y down: a camera's axes
};

/// How one radar reports and how it is tilted. Everything in a Track has these applied.
struct RadarOptions {
  int doppler_sign = 1;  ///< -1 where approaching objects have positive Doppler
  int azimuth_sign = 1;  ///< -1 where azimuth grows to the right
  Axes axes = Axes::x_forward;
  std::optional<double> roll;   ///< rad, nominal; pi for a radar that is upside down
  std::optional<double> pitch;  ///< rad, nominal
  /// s. Scans are merged over this long; 0 never merges. When empty, only sparse scans are merged.
  std::optional<double> window;
  double min_range = 0;  ///< m; nearer detections are dropped
  EgoOptions ego;
  bool unit_stated = false;         ///< the user gave the Doppler's unit, so no other is suggested
  std::optional<double> rate = {};  ///< Hz, where the stamps were made from frame numbers
};

struct TrackStatistics {
  std::size_t scans = 0;         ///< as given; zero for a track made of velocities
  std::size_t solved_scans = 0;  ///< those of them that went into a velocity
  std::size_t detections = 0;
  double first_time = 0;        ///< s
  double last_time = 0;         ///< s
  double inlier_threshold = 0;  ///< m/s, as given or derived
  double doppler_noise = 0;     ///< m/s, one standard deviation
  double window = 0;            ///< s over which scans were merged
  bool has_elevation = false;
  double doppler_limit = 0;  ///< m/s at which the Doppler wraps round; zero if it was not seen to
  std::size_t wrapped_scans = 0;        ///< scans in which it did
  std::size_t body_detections = 0;      ///< dropped as returns from the platform itself
  std::size_t repeated_detections = 0;  ///< dropped as copies from earlier scans
  /// s, RMS, by which stamps that came in bunches were moved to even them out; otherwise zero.
  double stamp_scatter = 0;
  double position_grid = 0;  ///< m between a tracker's possible x and y; otherwise zero
};

/// What is kept of one radar in one drive, in its levelled frame with x along the boresight.
struct Track {
  std::string name;
  std::string frame_id;  ///< the driver's frame, where the input names one
  RadarOptions options;
  TrackStatistics statistics;
  std::vector<EgoVelocity> velocities;  ///< in time order
  /// Stationary detections of runs of consecutive scans, in time order. Each has the
  /// time of one of `velocities`. A long drive keeps only bursts, and favours turns.
  std::vector<Scan> targets;
  /// A few whole scans spread over the drive, solved or not, in time order.
  std::vector<Scan> samples;
};

/// What a LidarOdometry keeps of the clouds. Its content is not public.
struct LidarRecord;

/// One stretch of recording on one clock.
struct Drive {
  std::vector<Track> radars;
  std::vector<YawRate> yaw_rate;    ///< optional, in time order
  std::vector<Pose> poses;          ///< optional, in time order
  std::vector<std::string> inputs;  ///< where the drive came from, for the result's record
  std::vector<ImuSample> imu = {};  ///< optional, in time order
  std::string poses_frame_id = {};  ///< the frame that `poses` follow, where the input names one
  std::string imu_frame_id = {};    ///< the IMU's frame, likewise
  /// What `--convention` said of each. The samples are already as the manual has them.
  std::string poses_convention = {};
  std::string imu_convention = {};
  /// Set by a LidarOdometry. `poses` and `poses_frame_id` are then the lidar's.
  std::shared_ptr<const LidarRecord> lidar = {};
};

/// Drives of one platform. They share only the mounts; radars are matched by name.
struct Recording {
  std::vector<Drive> drives;
  std::vector<Finding> findings;  ///< remarks from reading, passed on to the result
};

/// Turns one radar's scans into a Track. Memory grows only by one velocity per scan. Builders are
/// independent, so each may run on a thread of its own.
class TrackBuilder {
 public:
  explicit TrackBuilder(std::string name, const RadarOptions& options = {});
  TrackBuilder(TrackBuilder&&) noexcept;
  TrackBuilder& operator=(TrackBuilder&&) noexcept;
  ~TrackBuilder();

  /// Scans should come roughly in time order. Detections that are not finite are skipped.
  void add(const Scan& scan);
  /// For a radar whose velocity is already known.
  void add(const EgoVelocity& velocity);
  /// Hands over the track and leaves the builder empty.
  Track finish();

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace radarcal
