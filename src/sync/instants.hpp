// All signals of all drives, read at common instants.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "support/series.hpp"
#include "sync/signals.hpp"

namespace radarcal {

/// s: the half-width of the kernel that signals are averaged under, and the step between instants.
inline constexpr double kWindow = 0.5;
/// m/s: slower instants say nothing about the mounts.
inline constexpr double kLeastSpeed = 0.05;

enum class Source : std::uint8_t {
  radar,
  own_yaw_rate,
  gyro,
  wheel_speed,
  no_side_slip,  ///< measures nothing: it states that the rear axle does not move sideways
};

struct Observation {
  Source source = Source::radar;
  std::size_t radar = 0;  ///< for Source::radar
  Reading reading;
};

struct Instant {
  std::size_t drive = 0;
  double time = 0;        ///< s on the drive's clock
  double speed = 0;       ///< m/s: the RMS over its radars
  std::size_t first = 0;  ///< its observations, radars first
  std::size_t count = 0;
};

struct Sampling {
  /// When set, instants are this radar's scans and signals are interpolated, as in the paper.
  /// Otherwise they are a grid and signals are averaged.
  std::optional<std::size_t> scans_of;
  bool yaw_rates = true;
  /// Per drive: skip instants without a yaw rate. On straight road their errors steer positions.
  std::vector<bool> needs_yaw_rate;
  bool no_side_slip = false;
  bool wheel_speed = false;
  bool keep_all = false;  ///< also the instants that are slow, or have one radar and nothing else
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
  const Reading* find(const Instant& instant, Source source, std::size_t radar = 0) const {
    for (const Observation& observation : of(instant)) {
      if (observation.source == source && observation.radar == radar) return &observation.reading;
    }
    return nullptr;
  }
};

Instants sample_instants(const std::vector<DriveSignals>& drives, const std::vector<Clocks>& clocks,
                         const Sampling& sampling);

/// With the clocks that the signals carry.
Instants sample_instants(const std::vector<DriveSignals>& drives, const Sampling& sampling);

}  // namespace radarcal
