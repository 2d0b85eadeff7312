#include "sync/aids.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/decompositions.hpp"
#include "support/false_alarm.hpp"
#include "support/statistics.hpp"
#include "sync/instants.hpp"
#include "sync/trajectory.hpp"

namespace radarcal {
namespace {

// A car on hills climbs at 1% of its speed in its own frame, and pitches at 0.02 rad/s.
constexpr double kClimbingShare = 0.1;
constexpr double kTiltingRate = 0.1;  // rad/s RMS

// The second moments of two signals side by side.
Matrix6 joint_power(const Series& first, const Series& second) {
  Matrix6 sum = Matrix6::Zero();
  double count = 1e-9;
  for (std::size_t i = 0; i < first.samples().size();
       i += stride_for_median(first.samples().size())) {
    const std::optional<Reading> a = first.read(first.samples()[i].time, kWindow);
    const std::optional<Reading> b = second.read(first.samples()[i].time, kWindow);
    if (!a || !b) continue;
    const Vector6 both = (Vector6() << a->value, b->value).finished();
    sum += both * both.transpose();
    ++count;
  }
  return sum / count;
}

// The mean covariance under the instants' kernel.
Matrix3 noise_of(const Series& series) {
  Matrix3 mean = Matrix3::Zero();
  double count = 0;
  for (std::size_t i = 0; i < series.samples().size();
       i += stride_for_median(series.samples().size())) {
    if (const std::optional<Reading> reading = series.read(series.samples()[i].time, kWindow))
      mean += (reading->covariance - mean) / ++count;
  }
  return mean;
}

bool leaves_its_plane(const Eigensystem& power) {
  return power.values[0] > square(kClimbingShare) * power.values.sum();
}

// Errors of elevation also take a velocity out of its plane, so a second radar's velocity must
// predict that component.
bool climb_together(const Series& first, const Series& second) {
  const Matrix6 power = joint_power(first, second);
  const Eigensystem own = eigensystem_of(power.topLeftCorner<3, 3>());
  if (!leaves_its_plane(own)) return false;
  const Vector3 shared = power.bottomLeftCorner<3, 3>() * own.vectors.col(0);
  const Vector3 gains = solve_symmetric(power.bottomRightCorner<3, 3>(), shared);
  return shared.dot(gains) > own.values[0] / 4;
}

DriveSignals with_stretches(DriveSignals signals, std::vector<InertialStretch> stretches) {
  signals.aiding[velocity_of(kImu)] = reckoning_noise(signals.imu, stretches);
  signals.stretches = std::move(stretches);
  return signals;
}

// The logarithm of a radar's speed over the poses' between two times, and its scatter. That is
// large where the two are on clocks far apart.
struct LogUnit {
  double value = 0;
  double scatter = 0;
};

std::optional<LogUnit> unit_between(const Series& poses, const Series& radar, double from,
                                    double to) {
  std::vector<double> logarithms;
  constexpr int kBlock = 5;  // readings, over which a lever arm's effect and a latency average out
  Vector2 speeds = Vector2::Zero();
  int count = 0;
  for (double time = from + kWindow; time < to - kWindow; time += kWindow) {
    const std::optional<Reading> own = poses.read(time, kWindow);
    const std::optional<Reading> seen = radar.read(time, kWindow);
    if (!own || !seen || seen->value.norm() < 4 * kLeastSpeed || own->value.isZero(0)) continue;
    speeds += Vector2(seen->value.norm(), own->value.norm());
    if (++count % kBlock != 0) continue;
    logarithms.push_back(std::log(speeds[0] / speeds[1]));
    speeds.setZero();
  }
  if (logarithms.size() < 2) return std::nullopt;
  return LogUnit{median(logarithms), robust_scatter(logarithms)};
}

// A camera that has lost its track starts a new map, in a unit of its own. This brings each to
// about the first one's unit, and the fit does the rest.
Series in_one_unit(const SensorMotion& motion, const std::vector<Series>& radars) {
  // Of the ratio's logarithm; a lever arm in turns makes less.
  constexpr double kAnotherUnit = 0.15;
  if (motion.restarts.empty() || radars.empty()) return motion.velocity;
  const Series& radar = with_most_samples(radars);
  std::vector<Sample> samples = motion.velocity.samples();
  std::optional<LogUnit> first;
  double change = 0;
  auto restart = motion.restarts.begin();
  for (auto one = samples.begin(); one != samples.end(); restart += one != samples.end() ? 1 : 0) {
    const auto end = restart == motion.restarts.end()
                         ? samples.end()
                         : std::ranges::lower_bound(samples, *restart, {}, &Sample::time);
    if (end == one) continue;
    const std::optional<LogUnit> unit =
        unit_between(motion.velocity, radar, one->time, end[-1].time);
    if (!first) first = unit;
    if (unit && std::abs(unit->value - first->value - change) >
                    std::max(kAnotherUnit, 2 * std::hypot(unit->scatter, first->scatter))) {
      change = unit->value - first->value;
    }
    for (; one != end; ++one) one->value *= std::exp(change);
  }
  return motion.velocity.with_samples(std::move(samples));
}

}  // namespace

DriveSignals with_aids(DriveSignals signals, const Drive& drive, std::size_t stretches) {
  if (const SensorMotion motion = motion_of(drive.poses, signals.origin); !motion.turning.empty()) {
    signals.aiding[velocity_of(kPoses)] = in_one_unit(motion, signals.velocities);
    signals.pose_restarts = motion.restarts;
    signals.aiding[turning_of(kPoses)] = motion.turning;
    signals.aiding[yaw_rate_of(kPoses)] = yaw_rate_about(motion.turning, conventional_up(motion));
    signals.pose_jumps = motion.jumps;
  }
  signals.imu = imu_signals(drive.imu, signals.origin);
  const Series gyro = signals.imu.gyro;
  if (gyro.empty()) return signals;
  signals.aiding[turning_of(kImu)] = gyro;
  signals.aiding[yaw_rate_of(kImu)] =
      yaw_rate_about(gyro, turning_axis(gyro, mean_force(signals.imu)));
  // The clock is not known yet, and may be far from the radars'.
  DriveSignals in_motion = with_stretches_in_motion(signals, stretches);
  if (in_motion.stretches.size() == stretches) return in_motion;
  std::vector<InertialStretch> any =
      choose_stretches(signals.imu, stretches, [](double /*time*/) { return true; });
  const bool all_fit = any.size() < stretches;
  return all_fit || in_motion.stretches.empty() ? with_stretches(std::move(signals), std::move(any))
                                                : in_motion;
}

DriveSignals with_stretches_in_motion(DriveSignals signals, std::size_t most) {
  const auto moves = [&](double stamp) {
    const double time = signals.clocks.of(kImu).time_of(stamp);
    for (std::size_t radar = 0; radar < signals.velocities.size(); ++radar) {
      const auto reading = signals.read(Channel::radar(radar), time, kWindow);
      if (reading && reading->value.norm() > kLeastSpeed) return true;
    }
    return false;
  };
  std::vector<InertialStretch> stretches = choose_stretches(signals.imu, most, moves);
  return with_stretches(std::move(signals), std::move(stretches));
}

AidMotion aid_motion(const DriveSignals& signals, Sensor aid) {
  if (signals.of(velocity_of(aid)).empty()) return {};
  if (aid == kImu) {
    return {signals.imu.gyro,
            {},
            signals.stretches,
            turning_axis(signals.imu.gyro, mean_force(signals.imu))};
  }
  const SensorMotion motion{signals.of(velocity_of(aid)), signals.of(turning_of(aid))};
  return {motion.turning, motion.velocity, {}, conventional_up(motion)};
}

bool moves_in_space(const AidMotion& motion) {
  const Matrix3 turning = joint_power(motion.turning, motion.turning).topLeftCorner<3, 3>();
  if (eigensystem_of(turning).values[1] > square(kTiltingRate)) return true;
  // A slow platform's poses are noisy beside its speed, but that noise does not last for a second.
  const Matrix3 velocity = joint_power(motion.velocity, motion.velocity).topLeftCorner<3, 3>();
  const double noise =
      motion.velocity.empty() ? 0 : motion.velocity.samples().front().covariance.trace();
  return eigensystem_of(velocity).values[0] > square(kClimbingShare) * velocity.trace() + noise;
}

bool moves_in_space(const std::vector<Series>& velocities) {
  for (std::size_t a = 0; a < velocities.size(); ++a) {
    const Matrix6 own = joint_power(velocities[a], velocities[a]);
    // A sparse radar's noise leaves the plane too.
    const Matrix3 power = own.topLeftCorner<3, 3>();
    if (!leaves_its_plane(eigensystem_of(power - noise_of(velocities[a]) / kMostlyNoise))) continue;
    for (std::size_t b = 0; b < velocities.size(); ++b) {
      if (a != b && climb_together(velocities[a], velocities[b])) return true;
    }
  }
  return false;
}

const Series& with_most_samples(const std::vector<Series>& velocities) {
  return *std::ranges::max_element(velocities, {},
                                   [](const Series& one) { return one.samples().size(); });
}

Series yaw_rate_about(const Series& turning, const Vector3& up) {
  Thinner rates;
  for (const Sample& one : turning.samples())
    rates.add(scalar_sample(one.time, up.dot(one.value), up.dot(one.covariance * up)));
  return turning.with_samples(rates.take());
}

}  // namespace radarcal
