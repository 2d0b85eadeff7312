// What a factor is: it predicts one signal from the platform's twist and from parameters.
//
// The model does the rest for all factors alike: the sensor's clock, the residual, its weight, the
// elimination, Ceres and the intervals.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "model/parameters.hpp"
#include "sync/instants.hpp"

namespace radarcal {

/// The velocity of the platform's origin, then its angular velocity, in its own frame.
using Twist = Vector6;
inline constexpr Index kYawRateComponent = 5;

inline Vector2 planar_velocity(const Twist& twist) { return twist.head<2>(); }
inline double yaw_rate(const Twist& twist) { return twist[kYawRateComponent]; }

/// The most that one factor may have, its clock's two included.
inline constexpr int kMostParameters = 32;

/// Arrives as zeros. It must be linear in the twist.
struct Prediction {
  Vector3 value;
  Eigen::Matrix<double, 3, 6> by_twist;
  Eigen::Matrix<double, 3, Eigen::Dynamic, 0, 3, kMostParameters> by_parameters;
};

/// Where a factor is evaluated.
struct Query {
  const Instant& instant;
  const Observation& observation;
  const Twist& twist;
  const double* values;  ///< of Factor::parameters
};

/// How a signal's weight follows its residuals; see noise.hpp.
enum class Trust {
  measured,     ///< a radar's: its errors drift, and are far larger than its white noise
  stated,       ///< inflated only when the residuals far exceed it
  like_radars,  ///< it is compared with the radars' velocities, and starts as uncertain as those
};

/// Serves one channel in one drive.
struct Factor {
  int rows = 1;
  Trust trust = Trust::stated;
  std::vector<std::size_t> parameters;
  std::function<void(const Query&, Prediction&)> predict;
};

/// What a factor is made for.
struct Site {
  Sensor sensor;
  std::size_t drive = 0;
  const DriveSignals& signals;
  std::size_t segment = 0;  ///< of time, for a factor whose parameters change along the drive
};

}  // namespace radarcal
