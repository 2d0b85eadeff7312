// Sensors, their signals and their clocks.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <map>

#include <array>
#include "support/clock.hpp"

namespace radarcal {

/// Anything that may have a mount and a clock.
struct Sensor {
  enum class Kind : std::uint8_t {
    platform,  ///< the vehicle itself
    radar,
    targets,   ///< all radars' detections together, which give a yaw rate
    odometry,  ///< a yaw rate and a wheel speed
    poses,
    imu,
  };
  Kind kind = Kind::platform;
  std::size_t index = 0;  ///< of a radar

  static Sensor radar(std::size_t index) { return {Kind::radar, index}; }
  auto operator<=>(const Sensor&) const = default;
};

inline constexpr Sensor kTargets{Sensor::Kind::targets};
inline constexpr Sensor kOdometry{Sensor::Kind::odometry};
inline constexpr Sensor kPoses{Sensor::Kind::poses};
inline constexpr Sensor kImu{Sensor::Kind::imu};
/// An "aid" is a sensor that measures its whole motion, and so has a mount beside the radars': a
/// trajectory or an IMU. "Aiding" is every signal other than a radar's velocity.
inline constexpr std::array kAids = {kPoses, kImu};

/// A kind of signal. Each has a factor in model/factors/.
enum class Source : std::uint8_t {
  radar,
  own_yaw_rate,
  yaw_rate,  ///< of a gyro, or of poses or an IMU seen from above
  wheel_speed,
  no_side_slip,  ///< measures nothing: it states that the rear axle does not move sideways
  pose_velocity,
  pose_turning,
  imu_velocity,  ///< by dead reckoning
  imu_turning,
};

/// One signal of one sensor.
struct Channel {
  Source source = Source::radar;
  Sensor sensor;

  static Channel radar(std::size_t index) { return {Source::radar, Sensor::radar(index)}; }
  auto operator<=>(const Channel&) const = default;
};

constexpr Channel yaw_rate_of(Sensor sensor) { return {Source::yaw_rate, sensor}; }
constexpr Channel velocity_of(Sensor aid) {
  return {aid == kImu ? Source::imu_velocity : Source::pose_velocity, aid};
}
constexpr Channel turning_of(Sensor aid) {
  return {aid == kImu ? Source::imu_turning : Source::pose_turning, aid};
}

inline constexpr Channel kOwnYawRate{Source::own_yaw_rate, kTargets};
inline constexpr Channel kYawRate = yaw_rate_of(kOdometry);
inline constexpr Channel kWheelSpeed{Source::wheel_speed, kOdometry};
inline constexpr Channel kNoSideSlip{Source::no_side_slip, {}};
/// Every signal that is the platform's yaw rate, the one that needs no clock search first.
inline constexpr std::array kYawRates = {kOwnYawRate, kYawRate, yaw_rate_of(kPoses),
                                         yaw_rate_of(kImu)};

/// The clocks of one drive.
struct Clocks {
  std::map<Sensor, Clock> listed;

  /// A sensor that is not listed keeps the drive's time.
  const Clock& of(Sensor sensor) const {
    static const Clock kExact;
    const auto found = listed.find(sensor);
    return found != listed.end() ? found->second : kExact;
  }
  const Clock& of_radar(std::size_t index) const { return of(Sensor::radar(index)); }
};

}  // namespace radarcal
