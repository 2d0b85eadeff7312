// An IMU's velocity by dead reckoning, over stretches of a few seconds.
//
// With R the gyro's rotation since the start of a stretch, the velocity in the IMU's own frame is
// R' (v + g t + integral of R a). That is linear in the first velocity v, in gravity g and in the
// accelerometer's bias, and is linearised in its gains and in the gyro's bias and scale.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

#include "radarcal/types.hpp"
#include "support/series.hpp"

namespace radarcal {

/// Indices into the state that dead reckoning is linearised in.
namespace inertial {
inline constexpr Index kGyroBias = 0;           ///< rad/s
inline constexpr Index kAccelerometerBias = 3;  ///< m/s^2
inline constexpr Index kGyroScale = 6;          ///< measured over true, less one
/// The accelerometer's matrix of scales and cross-axis gains, less the identity, by columns.
inline constexpr Index kAccelerometerGains = 7;
inline constexpr Index kFirstVelocity = 16;  ///< m/s; from here on, each stretch has its own
inline constexpr Index kGravity = 19;        ///< m/s^2
inline constexpr Index kCount = 22;
}  // namespace inertial

using InertialState = Eigen::Matrix<double, inertial::kCount, 1>;
/// The velocity is the first columns times the state, plus the last column.
using InertialTerms = Eigen::Matrix<double, 3, inertial::kCount + 1>;

Vector3 velocity_of(const InertialTerms& terms, const InertialState& state);

/// Times count from a drive's origin, on the IMU's clock.
struct ImuSignals {
  Series gyro;
  /// The accelerometer at the gyro's times. An hour has too many for a Series, with its
  /// covariances.
  std::shared_ptr<const std::vector<Vector3>> forces;
  Series accelerometer;  ///< means of those
};

ImuSignals imu_signals(const std::vector<ImuSample>& samples, double origin);

/// The mean of the accelerometer, which points up.
Vector3 mean_force(const ImuSignals& imu);

/// Never changes, so copies share their table.
class InertialStretch {
 public:
  /// Linearised at `state`. Where its gravity is zero, the mean force stands in.
  InertialStretch(const ImuSignals& imu, double from, double to, InertialState state);

  double from() const { return from_; }
  double to() const { return to_; }
  const InertialState& state() const { return state_; }

  /// Averaged under the instants' kernel. The clock may take `time` a little outside the stretch.
  InertialTerms at(double time) const;
  InertialTerms rate_at(double time) const;

 private:
  std::size_t node_before(double time) const;

  double from_;
  double to_;
  InertialState state_;
  std::shared_ptr<const std::vector<InertialTerms>> nodes_;
};

/// In time order: at most `most` stretches, those with the most varied motion among the `useful`.
std::vector<InertialStretch> choose_stretches(const ImuSignals& imu, std::size_t most,
                                              const std::function<bool(double)>& useful);

/// The one that holds `time`, or is just before it.
std::size_t stretch_at(const std::vector<InertialStretch>& stretches, double time);

/// s: the longest step between the samples, if such gaps leave no stretch to reckon over; else
/// zero.
double gap_that_prevents_reckoning(const ImuSignals& imu);

/// Zero, with dead reckoning's own noise, and readable only within the stretches.
Series reckoning_noise(const ImuSignals& imu, const std::vector<InertialStretch>& stretches);

}  // namespace radarcal
