#include "assess/quantities.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

#include "support/angles.hpp"
#include "support/plane.hpp"
#include "support/rotation.hpp"

namespace radarcal {
namespace {

using P = const Parameters&;

Estimate wrapped(const Estimate& angle) {
  return around(wrap_angle(angle.value) + 0.0, half_width(angle));
}

Estimate axis_of(const Uncertainty& uncertainty, const Uncertainty::Function& function) {
  const Estimate estimate = uncertainty.of(function, kPi);
  return around(wrap_axis(estimate.value), half_width(estimate));
}

Vector2 line_between(P parameters, std::size_t from, std::size_t to) {
  return radar_position(parameters, to) - radar_position(parameters, from);
}

// A line has no direction while its length may be zero, however the error is shaped.
bool has_length(const Uncertainty& uncertainty, std::size_t from, std::size_t to) {
  const Estimate length = uncertainty.of([&](P p) { return line_between(p, from, to).norm(); });
  return length.value > 0 && half_width(length) < 0.7 * length.value;
}

bool has_tilt(P parameters, std::size_t radar) {
  return parameters.is_free(kPitch, Block::radar(radar));
}

double yaw_of(P parameters, const Viewpoint& viewpoint, std::size_t radar) {
  return has_tilt(parameters, radar) ? rpy_of(viewpoint.attitude(parameters, radar)).z()
                                     : radar_yaw(parameters, radar);
}

Rotation level_rotation(const Viewpoint& viewpoint, const Solution& solution,
                        const Uncertainty& uncertainty, std::size_t radar) {
  const auto matrix = [&](P p) -> Matrix3 {
    return rotation_from_rpy({0, 0, -viewpoint.heading(p)}) * viewpoint.attitude(p, radar);
  };
  const Matrix3 found = matrix(solution.parameters);
  Eigen::Quaterniond quaternion(found);
  if (quaternion.w() < 0) quaternion.coeffs() *= -1;
  Rotation rotation{{quaternion.x(), quaternion.y(), quaternion.z(), quaternion.w()}};
  for (int axis = 0; axis < 3; ++axis) {
    rotation.half_widths[axis] = half_width(uncertainty.of(
        [&](P p) { return matrix(p).row((axis + 2) % 3).dot(found.row((axis + 1) % 3)); }));
  }
  return rotation;
}

void describe_against_reference(const Uncertainty& uncertainty, const Viewpoint& viewpoint,
                                std::size_t k, bool has_frame, RadarCalibration& radar) {
  const std::size_t reference = viewpoint.reference;
  const auto reference_yaw = [&](P p) { return yaw_of(p, viewpoint, reference); };
  radar.theta_ba = wrapped(
      uncertainty.of([&](P p) { return reference_yaw(p) - yaw_of(p, viewpoint, k); }, 2 * kPi));
  radar.speed_factor = uncertainty.of([&](P p) {
    return p.get(kSpeedFactor, Block::radar(k)) / p.get(kSpeedFactor, Block::radar(reference));
  });
  if (k == reference || !has_length(uncertainty, reference, k)) return;
  const auto line = [&](P p) { return angle_of(line_between(p, reference, k)); };
  radar.theta_t = axis_of(uncertainty, [&](P p) { return line(p) - reference_yaw(p) + kPi / 2; });
  if (has_frame)
    radar.axis = axis_of(uncertainty, [&](P p) { return line(p) - viewpoint.heading(p); });
}

}  // namespace

Matrix3 Viewpoint::attitude(P parameters, std::size_t radar) const {
  const Matrix3 fitted = rotation_of(parameters, Sensor::radar(radar));
  return levelling.empty() ? fitted : fitted * levelling[radar];
}

double Viewpoint::heading(P parameters) const {
  return frame == Frame::vehicle ? parameters.get(kHeading) : yaw_of(parameters, *this, reference);
}

bool Viewpoint::has_y(P parameters) const {
  return frame != Frame::vehicle || !centre_line.empty() || parameters.is_free(kLeft);
}

Vector2 Viewpoint::origin(P parameters) const {
  if (frame != Frame::vehicle) return radar_position(parameters, reference);
  double left = centre_line.empty() ? parameters.get(kLeft) : 0;
  for (const auto& [radar, y] : centre_line) {
    left += (y - cross(unit_vector(heading(parameters)), radar_position(parameters, radar))) /
            static_cast<double>(centre_line.size());
  }
  return -rotated({parameters.get(kAhead) + parameters.get(kAxleError),
                   left + parameters.get(kCentreLineError)},
                  heading(parameters));
}

Vector2 Viewpoint::position(P parameters, std::size_t radar) const {
  return rotated(radar_position(parameters, radar) - origin(parameters), -heading(parameters));
}

Calibration with_mounts(Calibration calibration, const Solution& solution,
                        const Uncertainty& uncertainty, const Viewpoint& viewpoint) {
  const Parameters& parameters = solution.parameters;
  const bool in_vehicle = viewpoint.frame == Frame::vehicle;
  const bool has_frame = in_vehicle ? parameters.is_free(kHeading) && viewpoint.has_front
                                    : solution.placed[viewpoint.reference];
  const bool has_y = viewpoint.has_y(parameters);
  Matrix slopes = Matrix::Zero(solution.columns().count(), 6 * std::ssize(calibration.radars));
  for (std::size_t k = 0; k < calibration.radars.size(); ++k) {
    if (!solution.placed[k]) continue;
    RadarCalibration& radar = calibration.radars[k];
    const auto describe = [&](Index field, const Uncertainty::Function& function) {
      const double period = field < 3 ? 0 : 2 * kPi;
      slopes.col(6 * static_cast<Index>(k) + field) = uncertainty.slopes(function, period);
      const Estimate estimate = uncertainty.of(function, period);
      return field < 3 ? estimate : wrapped(estimate);
    };
    if (has_frame && solution.metric) {
      radar.x = describe(0, [&](P p) { return viewpoint.position(p, k).x() + 0.0; });
      if (has_y) radar.y = describe(1, [&](P p) { return viewpoint.position(p, k).y() + 0.0; });
    }
    if (has_tilt(parameters, k)) {
      radar.roll = describe(3, [&](P p) { return rpy_of(viewpoint.attitude(p, k)).x(); });
      radar.pitch = describe(4, [&](P p) { return rpy_of(viewpoint.attitude(p, k)).y(); });
      if (has_frame) radar.rotation = level_rotation(viewpoint, solution, uncertainty, k);
    }
    if (has_frame) {
      radar.yaw = describe(5, [&](P p) { return yaw_of(p, viewpoint, k) - viewpoint.heading(p); });
    }
    if (solution.placed[viewpoint.reference]) {
      describe_against_reference(uncertainty, viewpoint, k, has_frame, radar);
    }
  }
  const Matrix joint = uncertainty.joint_covariance(slopes);
  calibration.covariance.assign(joint.data(), joint.data() + joint.size());
  return calibration;
}

Calibration with_clocks(Calibration calibration, const Solution& solution,
                        const Uncertainty& uncertainty, std::size_t reference,
                        const Signals& drives) {
  const Parameters& parameters = solution.parameters;
  for (std::size_t d = 0; d < drives.size(); ++d) {
    const Clocks& clocks = solution.instants().clocks[d];
    const auto known = [&](Sensor sensor) {
      if (sensor.kind == Sensor::Kind::radar && drives[d].velocities[sensor.index].empty())
        return false;
      return parameters.is_free(kClockOffset, {sensor, d}) || !clocks.of(sensor).estimated;
    };
    const auto offset_of = [&](P p, Sensor sensor, std::size_t piece) {
      const Block block{sensor, d, piece};
      return p.find(kClockOffset, block) ? p.get(kClockOffset, block)
                                         : clocks.of(sensor).pieces[piece].offset;
    };
    // Against the reference's clock as it runs at the start.
    const auto offset = [&](Sensor sensor, std::size_t piece = 0, double time = 0) -> Quantity {
      if (!known(sensor) || !known(Sensor::radar(reference))) return std::nullopt;
      return uncertainty.of([&](P p) {
        return offset_of(p, sensor, piece) + p.get(kClockDrift, {sensor, d}) * time -
               offset_of(p, Sensor::radar(reference), 0);
      });
    };
    DriveCalibration& drive = calibration.drives[d];
    for (std::size_t k = 0; k < calibration.radars.size(); ++k) {
      if (drives[d].tracks[k] == nullptr) continue;
      const Quantity& found = drive.time_offsets[calibration.radars[k].name] =
          offset(Sensor::radar(k));
      if (d == 0) calibration.radars[k].time_offset = found;
      const Clock& clock = clocks.of_radar(k);
      for (std::size_t piece = 0;
           piece < clock.pieces.size() && (clock.drifts || clock.pieces.size() > 1); ++piece) {
        const double from = std::max(clock.pieces[piece].from, 0.0);
        drive.clocks[calibration.radars[k].name].push_back(
            {from, offset(Sensor::radar(k), piece, from),
             clock.drifts ? Quantity(uncertainty.of(kClockDrift, {Sensor::radar(k), d}))
                          : std::nullopt});
      }
    }
    if (parameters.is_free(kClockOffset, {kOdometry, d})) {
      drive.gyro_time_offset = offset(kOdometry);
      if (drives[d].yaw_rate_from_poses) drive.poses_time_offset = drive.gyro_time_offset;
      if (drives[d].yaw_rate_from_imu) drive.imu_time_offset = drive.gyro_time_offset;
    }
    if (parameters.is_free(kGyroBias, {kOdometry, d})) {
      drive.gyro_bias = uncertainty.of(kGyroBias, {kOdometry, d});
    }
  }
  return calibration;
}

}  // namespace radarcal
