// A drive's measurements as series on clocks that start near zero.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "radarcal/recording.hpp"
#include "recording/conventions.hpp"
#include "support/series.hpp"
#include "sync/inertial.hpp"
#include "sync/sensor.hpp"

namespace radarcal {

struct ErrorModel;

/// Cheap to copy. A stage that leaves a signal out or adds one returns a copy.
struct DriveSignals {
  double origin = 0;                 ///< s: the stamp that times count from
  std::vector<const Track*> tracks;  ///< per radar of the rig; null where the drive lacks it
  std::vector<Series> velocities;    ///< likewise; empty for a radar that is not used
  std::map<Channel, Series> aiding;  ///< every other signal
  std::vector<std::shared_ptr<const Track>> levelled_tracks;  ///< owns those that are copies
  Clocks clocks;
  std::shared_ptr<const ErrorModel> errors;  ///< null for ideal sensors
  // For motion in space; see aids.hpp.
  double pose_unit = 1;  ///< m, roughly
  std::size_t pose_jumps = 0;
  std::vector<double> pose_restarts;  ///< see SensorMotion
  ImuSignals imu;
  std::vector<InertialStretch> stretches;
  int threads = 1;  ///< that the work on them may use

  /// Empty where the drive lacks it.
  const Series& of(Channel channel) const;
  /// A channel at a time of the drive, by its sensor's clock.
  std::optional<Reading> read(Channel channel, double time, double half_width = 0) const {
    return of(channel).read(clocks.of(channel.sensor).stamp_of(time), half_width);
  }

  /// Whether a radar's velocities have a z.
  bool has_elevation(std::size_t radar) const;
  /// Whether any radar has, at this time of the drive.
  bool has_targets_near(double time) const;
};

using Signals = std::vector<DriveSignals>;

/// `names` are the rig's radars. With `as_given`, no sample is removed and no covariance rescaled.
DriveSignals make_signals(const Drive& drive, const std::vector<std::string>& names, bool as_given,
                          int threads = 1);

/// Whether it has kept detections within two seconds of this stamp.
bool has_targets_near(const Track& track, double stamp);

/// Replaces a radar's track, and with it its velocities.
void set_track(DriveSignals& signals, std::size_t radar, Track track);

/// In the first drive that has the radar.
const Track& first_track(const Signals& drives, std::size_t radar);

bool has_elevation(const Signals& drives, std::size_t radar);

/// Samples in any order and of any value, with their covariance measured where it is not given.
Series series_of(std::vector<Sample> samples, int components);

/// Whether some drive has that signal.
bool has_signal(const Signals& drives, Channel channel);

std::vector<Clocks> clocks_of(const Signals& drives);

}  // namespace radarcal
