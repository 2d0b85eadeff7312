// All signals of all drives, read at common instants.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "sync/signals.hpp"

namespace radarcal {

/// s: the half-width of the kernel that signals are averaged under, and the step between instants.
inline constexpr double kWindow = 0.5;
/// m/s: slower instants say nothing about the mounts.
inline constexpr double kLeastSpeed = 0.05;

struct Observation {
  Channel channel;
  Reading reading;
  std::size_t piece = 0;  ///< of its sensor's clock
  double offset = 0;      ///< s: that clock's when the signal was read

  bool is_radar() const { return channel.source == Source::radar; }
  std::size_t radar() const { return channel.sensor.index; }
};

struct Instant {
  std::size_t drive = 0;
  double time = 0;        ///< s of the drive's time
  double speed = 0;       ///< m/s: the RMS over its radars
  std::size_t first = 0;  ///< its observations, radars first
  std::size_t count = 0;
  /// A trajectory or an IMU measures the whole twist. Otherwise only vx, vy and the yaw rate are
  /// free.
  bool spatial = false;
};

struct Sampling {
  /// When set, instants are this radar's scans and signals are interpolated, as in the paper.
  /// Otherwise they are a grid and signals are averaged.
  std::optional<std::size_t> scans_of;
  /// The channels that are read beside the radars. One without a sensor is a constraint, and holds
  /// at every instant.
  std::vector<Channel> aiding = {kYawRates.begin(), kYawRates.end()};
  /// Per drive: skip instants without a yaw rate. On straight road their errors would bias the
  /// positions.
  std::vector<bool> needs_yaw_rate = {};
  /// Keep instants with one radar, where a yaw rate gives it something to be compared with.
  bool lone_radars = false;
  bool keep_all = false;  ///< also the instants that are slow, or have one radar and nothing else

  /// Whether the aids' velocity and turning are read, in place of their yaw rate. Signals are then
  /// averaged at a radar's scans too.
  enum class Aids { no, where_present, required };
  Aids aids = Aids::no;
  bool near_targets = false;  ///< only where detections were kept, as in bursts of a long drive
};

struct Instants {
  std::size_t radars = 0;
  Sampling sampling;
  std::vector<Clocks> clocks;  ///< per drive, as they were when the signals were read
  std::vector<Instant> list;   ///< by drive, then time
  std::vector<Observation> observations;

  std::span<const Observation> of(const Instant& instant) const {
    return {observations.data() + instant.first, instant.count};
  }
  const Reading* find(const Instant& instant, Channel channel) const {
    for (const Observation& observation : of(instant)) {
      if (observation.channel == channel) return &observation.reading;
    }
    return nullptr;
  }
  const Reading* velocity(const Instant& instant, std::size_t radar) const {
    return find(instant, Channel::radar(radar));
  }
};

/// Around a jump of its clock, a signal's stamps are missing or mixed.
bool near_jump(const Clock& clock, double time);

Instants sample_instants(const Signals& drives, const std::vector<Clocks>& clocks,
                         const Sampling& sampling);

/// With the clocks that the signals carry.
inline Instants sample_instants(const Signals& drives, const Sampling& sampling) {
  return sample_instants(drives, clocks_of(drives), sampling);
}

}  // namespace radarcal
