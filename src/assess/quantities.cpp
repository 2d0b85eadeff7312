#include "assess/quantities.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

#include "model/factors.hpp"
#include "model/mount.hpp"
#include "model/radar_errors.hpp"
#include "support/angles.hpp"
#include "support/plane.hpp"
#include "support/rotation.hpp"
#include "support/rotation_vector.hpp"

namespace radarcal {
namespace {

using P = const Parameters&;

Estimate wrapped(const Estimate& angle) {
  return around(wrap_angle(angle.value) + 0.0, half_width(angle));
}

Estimate axis_of(const JointPosterior& posterior, const JointPosterior::Function& function) {
  const Estimate estimate = posterior.of(function, kPi);
  return around(wrap_axis(estimate.value), half_width(estimate));
}

// What a radar has against the reference, seen from above, whatever the frame.
void describe_against_reference(const JointPosterior& posterior, const OutputFrame& frame,
                                std::size_t k, std::optional<double> travel,
                                RadarCalibration& radar) {
  const std::size_t reference = frame.reference;
  const auto yaw = [&](P p, std::size_t of) { return rpy_of(frame.on_platform(p, of)).z(); };
  const auto line = [&](P p) -> Vector2 {
    return radar_position(p, k) - radar_position(p, reference);
  };
  radar.theta_ba =
      wrapped(posterior.of([&](P p) { return yaw(p, reference) - yaw(p, k); }, 2 * kPi));
  radar.speed_factor = posterior.of([&](P p) {
    return p.get(kSpeedFactor, Block::radar(k)) / p.get(kSpeedFactor, Block::radar(reference));
  });
  if (k == reference) return;
  if (travel) {
    radar.along_travel = posterior.of([&](P p) { return unit_vector(*travel).dot(line(p)); });
    radar.across_travel = posterior.of([&](P p) { return cross(unit_vector(*travel), line(p)); });
  }
  // A line has no direction while its length may be zero, however the error is shaped.
  const Estimate length = posterior.of([&](P p) { return line(p).norm(); });
  if (!(half_width(length) < 0.7 * length.value)) return;
  radar.theta_t =
      axis_of(posterior, [&](P p) { return angle_of(line(p)) - yaw(p, reference) + kPi / 2; });
  if (!frame.exists || !frame.is_level()) return;
  radar.axis = axis_of(
      posterior, [&](P p) { return angle_of(frame.axes(p).topLeftCorner<2, 2>() * line(p)); });
}

// `covariance` is of its position and of small turns about the frame's axes.
void describe_mount(const Mount& mount, const Matrix6& covariance, const Solution& solution,
                    const OutputFrame& frame, std::size_t k, RadarCalibration& radar) {
  if (solution.metric) {
    radar.x = with_variance(mount.x, covariance(0, 0));
    if (frame.has_y) radar.y = with_variance(mount.y, covariance(1, 1));
    if (frame.frame != Frame::vehicle) radar.z = with_variance(mount.z, covariance(2, 2));
  }
  const Matrix3 to_angles = angles_from_turns(mount);
  const Matrix3 of_angles =
      to_angles * covariance.bottomRightCorner<3, 3>() * to_angles.transpose();
  const Parameters& parameters = solution.parameters;
  const bool shows_tilt = parameters.is_free(kPitch, Block::radar(k));
  if (shows_tilt) {
    radar.roll = wrapped(with_variance(mount.roll, of_angles(0, 0)));
    radar.pitch = with_variance(mount.pitch, of_angles(1, 1));
  }
  // Unless a level radar's z is the frame's, a yaw does not tell which way it lies. Only the whole
  // rotation can.
  const double upright = std::sqrt(0.5);
  if (shows_tilt || std::abs(frame.axes(parameters)(2, 2)) > upright)
    radar.yaw = wrapped(with_variance(mount.yaw, of_angles(2, 2)));
  const Matrix3 attitude = rotation_from_rpy({mount.roll, mount.pitch, mount.yaw});
  if (!shows_tilt && attitude(2, 2) > upright) return;
  radar.rotation = rotation_with_covariance(attitude, covariance.bottomRightCorner<3, 3>());
}

void describe_clocks(const RigEstimate& estimate, std::size_t reference, const Signals& drives,
                     std::size_t d, Calibration& calibration) {
  const JointPosterior& posterior = estimate.posterior;
  const Clocks& clocks = estimate.solution.instants().clocks[d];
  const auto known = [&](Sensor sensor) {
    if (sensor.kind == Sensor::Kind::radar && drives[d].velocities[sensor.index].empty())
      return false;
    return posterior.parameters().is_free(kClockOffset, {sensor, d}) ||
           (sensor.kind == Sensor::Kind::radar && !clocks.of(sensor).estimated);
  };
  const auto offset_of = [&](P p, Sensor sensor, std::size_t piece) {
    const Block block{sensor, d, piece};
    return p.find(kClockOffset, block) ? p.get(kClockOffset, block)
                                       : clocks.of(sensor).pieces[piece].offset;
  };
  // Against the reference's clock as it runs at the start.
  const auto offset = [&](Sensor sensor, std::size_t piece = 0, double time = 0) -> Quantity {
    if (!known(sensor) || !known(Sensor::radar(reference))) return std::nullopt;
    return posterior.of([&](P p) {
      return offset_of(p, sensor, piece) + p.get(kClockDrift, {sensor, d}) * time -
             offset_of(p, Sensor::radar(reference), 0);
    });
  };
  DriveCalibration& drive = calibration.drives[d];
  for (std::size_t k = 0; k < calibration.radars.size(); ++k) {
    if (drives[d].tracks[k] == nullptr) continue;
    const Sensor radar = Sensor::radar(k);
    const Quantity& found = drive.time_offsets[calibration.radars[k].name] = offset(radar);
    if (d == 0) calibration.radars[k].time_offset = found;
    const Clock& clock = clocks.of(radar);
    for (std::size_t piece = 0;
         piece < clock.pieces.size() && (clock.drifts || clock.pieces.size() > 1); ++piece) {
      const double from = std::max(clock.pieces[piece].from, 0.0);
      drive.clocks[calibration.radars[k].name].push_back(
          {from, offset(radar, piece, from),
           clock.drifts ? Quantity(posterior.of(kClockDrift, {radar, d})) : std::nullopt});
    }
  }
  drive.gyro_time_offset = offset(kOdometry);
  drive.poses_time_offset = offset(kPoses);
  drive.imu_time_offset = offset(kImu);
}

}  // namespace

Matrix3 angles_from_turns(const Mount& mount) {
  const Vector2 ahead = unit_vector(mount.yaw) / std::cos(mount.pitch);
  const Vector2 left = left_of(unit_vector(mount.yaw));
  const Vector2 slope = std::sin(mount.pitch) * ahead;
  return Matrix3{{ahead.x(), ahead.y(), 0}, {left.x(), left.y(), 0}, {slope.x(), slope.y(), 1}};
}

Rotation rotation_with_covariance(const Matrix3& attitude, const Matrix3& covariance) {
  Eigen::Quaterniond turn(attitude);
  if (turn.w() < 0) turn.coeffs() *= -1;
  Rotation rotation{{turn.x(), turn.y(), turn.z(), turn.w()}};
  for (Index axis = 0; axis < 3; ++axis)
    rotation.half_widths[axis] = half_width(with_variance(0, covariance(axis, axis)));
  return rotation;
}

Calibration with_mounts(Calibration calibration, const Solution& solution,
                        const JointPosterior& posterior, const OutputFrame& frame,
                        std::optional<double> travel) {
  std::vector<std::size_t> radars;
  std::vector<JointPosterior::Function> functions;
  std::vector<Mount>& mounts = calibration.posterior.mounts;
  for (std::size_t k = 0; k < calibration.radars.size(); ++k) {
    if (!solution.placed[k]) continue;
    if (solution.level && solution.placed[frame.reference]) {
      describe_against_reference(posterior, frame, k, solution.metric ? travel : std::nullopt,
                                 calibration.radars[k]);
    }
    if (!frame.exists) continue;
    const Matrix3 attitude = frame.attitude(posterior.parameters(), k);
    const Vector3 place = frame.position(posterior.parameters(), k).array() + 0.0;
    const Vector3 angles = rpy_of(attitude).array() + 0.0;
    radars.push_back(k);
    mounts.push_back({calibration.radars[k].name, place.x(), place.y(), angles.z(), place.z(),
                      angles.x(), angles.y()});
    for (Index axis = 0; axis < 6; ++axis) {
      functions.emplace_back([&frame, attitude, k, axis](P p) {
        return axis < 3 ? frame.position(p, k)[axis]
                        : rotation_vector_of(frame.attitude(p, k) * attitude.transpose())[axis - 3];
      });
    }
  }
  const auto [total, random] = posterior.split(posterior.slopes(functions));
  calibration.posterior.total.assign(total.data(), total.data() + total.size());
  calibration.posterior.random.assign(random.data(), random.data() + random.size());
  for (Index i = 0; i < std::ssize(radars); ++i) {
    describe_mount(mounts[i], total.block<6, 6>(6 * i, 6 * i), solution, frame, radars[i],
                   calibration.radars[radars[i]]);
  }
  return calibration;
}

Calibration with_sensors(Calibration calibration, const RigEstimate& estimate,
                         std::size_t reference, const Signals& drives) {
  const JointPosterior& posterior = estimate.posterior;
  for (std::size_t radar = 0; radar < estimate.errors.size(); ++radar)
    calibration.radars[radar].errors = estimate.errors[radar];
  for (std::size_t d = 0; d < drives.size(); ++d) {
    describe_clocks(estimate, reference, drives, d, calibration);
    DriveCalibration& drive = calibration.drives[d];
    if (posterior.parameters().is_free(kGyroBias, {kOdometry, d})) {
      drive.gyro_bias = posterior.of(kGyroBias, {kOdometry, d});
      drive.gyro_scale = estimate.gyro_scale;
    }
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (!posterior.parameters().is_free(kImuGyroBias[axis], {kImu, d})) break;
      drive.imu_gyro_bias[axis] = posterior.of(kImuGyroBias[axis], {kImu, d});
      drive.accelerometer_bias[axis] = posterior.of(kAccelerometerBias[axis], {kImu, d});
    }
    if (posterior.parameters().is_free(kPoseScale, {kPoses, d})) {
      drive.poses_scale = posterior.of([&](P p) {
        return drives[d].pose_unit / p.get(kPoseScale, {kPoses, d});
      });
    }
  }
  return calibration;
}

}  // namespace radarcal
