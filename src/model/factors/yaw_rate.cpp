// A gyro reads the yaw rate times its scale, plus its bias. A rate from poses has neither.
#include <cmath>

#include "model/factors.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr double kBiasSigma = 0.01;        // rad/s: a MEMS gyro's after power-on
constexpr double kBiasInstability = 5e-4;  // rad/s by which it wanders within a drive

// Where two radars stand still, the platform cannot turn about either.
bool stands(const DriveSignals& drive, double time) {
  int standing = 0;
  for (std::size_t radar = 0; radar < drive.velocities.size(); ++radar) {
    const auto mean = drive.read(Channel::radar(radar), time, 2 * kWindow);
    if (mean && mean->value.norm() > 2 * kLeastSpeed) return false;
    standing += mean ? 1 : 0;
  }
  return standing >= 2;
}

// The fit has no instants at standstill, which is where a gyro reads its bias alone.
Gaussian bias_of(const DriveSignals& drive, Sensor sensor) {
  const Series& rates = drive.of(yaw_rate_of(sensor));
  std::vector<double> readings;
  for (const double stamp : rates.times_spaced_by(kWindow)) {
    const std::optional<Reading> mean = rates.read(stamp, kWindow);
    if (mean && stands(drive, drive.clocks.of(sensor).time_of(stamp)))
      readings.push_back(mean->value.x());
  }
  const double scatter = robust_scatter(readings);
  // A reading that never changes was set to zero by the gyro's own software.
  if (readings.size() < 3 || scatter == 0 || scatter > kBiasSigma) return {0, kBiasSigma};
  return {median(readings), std::hypot(scatter, kBiasInstability)};
}

}  // namespace

Factor yaw_rate_factor(const Site& site, Parameters& parameters) {
  const bool is_gyro = site.sensor != kPoses;
  const Gaussian scale{1,
                       is_gyro && site.signals.errors ? site.signals.errors->gyro_scale_sigma : 0};
  return {1,
          Trust::stated,
          {parameters.nuisance(kGyroBias, {site.sensor, site.drive},
                               is_gyro ? bias_of(site.signals, site.sensor) : Gaussian{0, 0}),
           parameters.nuisance(kGyroScale, {site.sensor}, scale)},
          [](const Query& at, Prediction& rate) {
            rate.value.x() = at.values[1] * yaw_rate(at.twist) + at.values[0];
            rate.by_twist(0, kYawRateComponent) = at.values[1];
            rate.by_parameters.row(0).head<2>() << 1, yaw_rate(at.twist);
          }};
}

}  // namespace radarcal
