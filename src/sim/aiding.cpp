// The sensors beside the radars: a gyro with wheels, a trajectory and an IMU.
#include <Eigen/Geometry>
#include <cmath>
#include <cstdint>

#include "radarcal/simulate.hpp"
#include "sim/options.hpp"
#include "sim/platform.hpp"
#include "support/angles.hpp"
#include "support/random.hpp"
#include "support/rotation.hpp"

namespace radarcal {
namespace {

constexpr double kGravity = 9.80665;  // m/s^2
constexpr double kLoopRadius = 50;    // m: a loop closure turns the poses by its jump over this

/// `on_sample` gets the platform and the time from the start.
void for_each_tick(const SimulateOptions& options, double rate,
                   const std::function<void(sim::Platform&, double)>& on_sample) {
  sim::Platform platform(options);
  for (std::int64_t tick = 0; static_cast<double>(tick) / rate <= options.duration; ++tick) {
    on_sample(platform, static_cast<double>(tick) / rate);
  }
}

Vector3 normals(Random& random) { return {random.normal(), random.normal(), random.normal()}; }

Eigen::Isometry3d transform(const Vector3& position, const Matrix3& rotation) {
  return Eigen::Translation3d(position) * Eigen::Isometry3d(rotation);
}

/// A sensor's trajectory, as its odometry would write it.
class Odometry {
 public:
  Odometry(const SimulatedPoses& source, std::uint64_t seed)
      : source_(source),
        noise_(derive_seed(seed, "poses")),
        drift_(derive_seed(seed, "odometry")) {}

  Pose next(TrueMotion motion, double time) {
    if (!source_.mount) motion.pose.z = motion.pose.roll = motion.pose.pitch = 0;
    const sim::Body body = sim::body_at(motion, source_.mount.value_or(Mount{}));
    const Eigen::Isometry3d truth = transform(body.position, body.orientation);
    if (time == 0 && source_.mount) to_map_ = truth.inverse();
    const double step = 1 / std::sqrt(source_.rate);
    slip(truth, step * source_.position_drift, step * source_.angle_drift);
    if (source_.jump > 0 && time >= source_.jump_time && !closed_) {
      closed_ = true;
      slip(truth, source_.jump, source_.jump / kLoopRadius, true);
    }
    const Eigen::Isometry3d pose = to_map_ * truth;
    const Vector3 position =
        (pose.translation() + source_.position_noise * shifts(noise_)) / source_.scale;
    const Vector3 angles =
        rpy_of(pose.linear() * rotation_from_rpy(source_.yaw_noise * turns(noise_)));
    return {motion.pose.time - source_.time_offset,
            position.x(),
            position.y(),
            wrap_angle(angles.z()),
            position.z(),
            angles.x(),
            angles.y()};
  }

 private:
  Vector3 shifts(Random& random) const {
    return source_.mount ? normals(random) : Vector3{random.normal(), random.normal(), 0};
  }
  Vector3 turns(Random& random) const {
    return source_.mount ? normals(random) : Vector3(0, 0, random.normal());
  }

  /// An error at the sensor, which all later poses keep.
  void slip(const Eigen::Isometry3d& truth, double metres, double angle, bool exactly = false) {
    if (metres == 0 && angle == 0) return;
    Vector3 shift = shifts(drift_);
    if (exactly) shift.normalize();
    to_map_ = to_map_ * truth *
              transform(metres * shift, rotation_from_rpy(angle * turns(drift_))) * truth.inverse();
  }

  SimulatedPoses source_;
  Random noise_;
  Random drift_;
  Eigen::Isometry3d to_map_ = Eigen::Isometry3d::Identity();
  bool closed_ = false;
};

}  // namespace

std::vector<YawRate> simulate_gyro(const SimulateOptions& options) {
  sim::validate(options);
  if (!options.gyro) return {};
  const SimulatedGyro& gyro = *options.gyro;
  Random gyro_noise(derive_seed(options.seed, "gyro"));
  Random wheel_noise(derive_seed(options.seed, "wheels"));
  std::vector<YawRate> samples;
  for_each_tick(options, gyro.rate, [&](sim::Platform& platform, double time) {
    const TrueMotion motion = platform.at(time);
    YawRate& sample = samples.emplace_back();
    sample.time = motion.pose.time - gyro.time_offset;
    sample.yaw_rate = gyro.scale * motion.yaw_rate + gyro.bias + gyro.noise * gyro_noise.normal();
    if (gyro.wheel_speed) {
      sample.speed =
          gyro.wheel_speed_factor * motion.vx + gyro.wheel_speed_noise * wheel_noise.normal();
    }
  });
  return samples;
}

std::vector<Pose> simulate_poses(const SimulateOptions& options) {
  sim::validate(options);
  if (!options.poses) return {};
  const SimulatedPoses& source = *options.poses;
  Odometry odometry(source, options.seed);
  std::vector<Pose> poses;
  for_each_tick(options, source.rate, [&](sim::Platform& platform, double time) {
    const Pose pose = odometry.next(platform.at(time), time);
    if (time < source.gap_start || time >= source.gap_end) poses.push_back(pose);
  });
  return poses;
}

std::vector<ImuSample> simulate_imu(const SimulateOptions& options) {
  sim::validate(options);
  if (!options.imu) return {};
  constexpr double kDifference = 2e-3;  // s to each side
  const SimulatedImu& imu = *options.imu;
  Random random(derive_seed(options.seed, "imu"));
  std::vector<ImuSample> samples;
  for_each_tick(options, imu.rate, [&](sim::Platform& platform, double time) {
    const TrueMotion motion = platform.at(time);
    const sim::Body body = sim::body_at(motion, imu.mount);
    const Vector3 before = sim::body_at(platform.near(time - kDifference), imu.mount).velocity;
    const Vector3 after = sim::body_at(platform.near(time + kDifference), imu.mount).velocity;
    const Vector3 force = (after - before) / (2 * kDifference) + kGravity * Vector3::UnitZ();
    const Vector3 w = body.orientation.transpose() * body.spin + Vector3(imu.gyro_bias.data()) +
                      imu.gyro_noise * normals(random);
    const Vector3 a = body.orientation.transpose() * force +
                      Vector3(imu.accelerometer_bias.data()) +
                      imu.accelerometer_noise * normals(random);
    samples.push_back(
        {motion.pose.time - imu.time_offset, w.x(), w.y(), w.z(), a.x(), a.y(), a.z()});
  });
  return samples;
}

}  // namespace radarcal
