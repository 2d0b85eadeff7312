// The list of factors, with the parameters that other stages ask about.
#pragma once

#include "model/radar_errors.hpp"

namespace radarcal {

Factor radar_factor(const Site& site, Parameters& parameters);

Factor own_yaw_rate_factor(const Site& site, Parameters& parameters);

inline constexpr Field kGyroBias{"gyro_bias"};
inline constexpr Field kGyroScale = error_field("gyro_scale", 1);
Factor yaw_rate_factor(const Site& site, Parameters& parameters);

// How the anchor sits on a vehicle that does not slip sideways.
inline constexpr Field kHeading{"heading"};       ///< the forward direction
inline constexpr Field kAhead{"ahead", 0, true};  ///< of the rear axle
/// The point that does not slip moves forward by this times the squared speed.
inline constexpr Field kTyreSlip{"tyre_slip", 0, true};
/// s between the knots of the slip angle that the road's crossfall causes.
double slip_knot_spacing(const DriveSignals& signals);
Factor no_side_slip_factor(const Site& site, Parameters& parameters);

inline constexpr Field kLeft{"left", 0, true};           ///< of the centre line
inline constexpr Field kWheelFactor{"wheel_factor", 1};  ///< wheel speed over true speed
Factor wheel_speed_factor(const Site& site, Parameters& parameters);

inline constexpr Field kPoseScale{"pose_scale", 1};  ///< DriveSignals::pose_unit over the true one
Factor pose_velocity_factor(const Site& site, Parameters& parameters);
Factor pose_turning_factor(const Site& site, Parameters& parameters);

inline constexpr std::array<Field, 3> kImuGyroBias = {
    {{"gyro_bias_x"}, {"gyro_bias_y"}, {"gyro_bias_z"}}};
inline constexpr std::array<Field, 3> kAccelerometerBias = {
    {{"accelerometer_bias_x"}, {"accelerometer_bias_y"}, {"accelerometer_bias_z"}}};
Factor imu_velocity_factor(const Site& site, Parameters& parameters);
Factor imu_turning_factor(const Site& site, Parameters& parameters);
InertialState inertial_state(const Parameters& parameters, std::size_t drive, std::size_t stretch);

inline Factor make_factor(Source source, const Site& site, Parameters& parameters) {
  switch (source) {
    case Source::own_yaw_rate:
      return own_yaw_rate_factor(site, parameters);
    case Source::yaw_rate:
      return yaw_rate_factor(site, parameters);
    case Source::wheel_speed:
      return wheel_speed_factor(site, parameters);
    case Source::no_side_slip:
      return no_side_slip_factor(site, parameters);
    case Source::pose_velocity:
      return pose_velocity_factor(site, parameters);
    case Source::pose_turning:
      return pose_turning_factor(site, parameters);
    case Source::imu_velocity:
      return imu_velocity_factor(site, parameters);
    case Source::imu_turning:
      return imu_turning_factor(site, parameters);
    case Source::radar:
      break;
  }
  return radar_factor(site, parameters);
}

}  // namespace radarcal
