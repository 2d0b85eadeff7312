// The unknowns that hold for a whole recording, as one vector.
//
// Everything is in the frame of one radar, the anchor, which the data choose. So the answer does
// not depend on which radar the user calls the reference.
#pragma once

#include <cstddef>
#include <vector>

#include "support/plane.hpp"

namespace radarcal {

// The fields of each radar.
inline constexpr std::size_t kYaw = 0;
inline constexpr std::size_t kX = 1;
inline constexpr std::size_t kY = 2;
inline constexpr std::size_t kSpeedFactor = 3;
inline constexpr std::size_t kMountSize = 4;

// How the anchor sits on a vehicle that does not slip sideways.
inline constexpr std::size_t kHeading = 0;  ///< the forward direction, in the anchor's frame
inline constexpr std::size_t kAhead = 1;    ///< how far the anchor is ahead of the rear axle
/// The point that does not slip moves forward by this times the squared speed.
inline constexpr std::size_t kTyreSlip = 2;
inline constexpr std::size_t kLeft = 3;         ///< how far the anchor is left of the centre line
inline constexpr std::size_t kWheelFactor = 4;  ///< wheel speed over true speed
inline constexpr std::size_t kVehicleSize = 5;

struct Parameters {
  Parameters() = default;
  Parameters(std::size_t radar_count, std::size_t drive_count)
      : radars(radar_count),
        drives(drive_count),
        values(drive_start(drive_count), 0),
        free(values.size(), false) {
    for (std::size_t radar = 0; radar < radars; ++radar) values[mount(radar, kSpeedFactor)] = 1;
    values[vehicle(kWheelFactor)] = 1;
  }

  static std::size_t mount(std::size_t radar, std::size_t field = 0) {
    return radar * kMountSize + field;
  }
  std::size_t vehicle(std::size_t field = 0) const { return radars * kMountSize + field; }
  /// Each drive has an offset per clock (see Clocks), then the gyro's bias.
  std::size_t drive_start(std::size_t drive) const {
    return vehicle(kVehicleSize) + drive * (radars + 3);
  }
  std::size_t clock(std::size_t drive, std::size_t which) const {
    return drive_start(drive) + which;
  }
  std::size_t gyro_bias(std::size_t drive) const { return drive_start(drive + 1) - 1; }

  double yaw(std::size_t radar) const { return values[mount(radar, kYaw)]; }
  double speed_factor(std::size_t radar) const { return values[mount(radar, kSpeedFactor)]; }
  Vec2 position(std::size_t radar) const {
    return {values[mount(radar, kX)], values[mount(radar, kY)]};
  }
  void set_position(std::size_t radar, Vec2 position) {
    values[mount(radar, kX)] = position.real();
    values[mount(radar, kY)] = position.imag();
  }
  void scale_lengths(double factor) {
    for (std::size_t radar = 0; radar < radars; ++radar)
      set_position(radar, factor * position(radar));
    for (const std::size_t field : {kAhead, kTyreSlip, kLeft}) values[vehicle(field)] *= factor;
  }

  std::size_t radars = 0;
  std::size_t drives = 0;
  std::vector<double> values;
  std::vector<bool> free;
};

}  // namespace radarcal
