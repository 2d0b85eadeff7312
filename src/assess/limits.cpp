#include "assess/limits.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "assess/quantities.hpp"
#include "support/angles.hpp"
#include "support/decompositions.hpp"
#include "support/plane.hpp"

namespace radarcal {
namespace {

void limit(Quantity& quantity, double largest_half_width) {
  if (!quantity) return;
  const double reach = std::max(quantity->value - quantity->low, quantity->high - quantity->value);
  if (!(reach <= largest_half_width)) quantity.reset();
}

void widen(const Quantity& other, double period, Quantity& quantity) {
  if (!other) quantity.reset();
  if (!other || !quantity) return;
  const double shift =
      quantity->value + std::remainder(other->value - quantity->value, period) - other->value;
  quantity->low = std::min(quantity->low, other->low + shift);
  quantity->high = std::max(quantity->high, other->high + shift);
}

// The first row of a radar in the posterior; negative for one that was not fitted.
Index first_row(const Posterior& posterior, const std::string& name) {
  const auto mount = std::ranges::find(posterior.mounts, name, &Mount::name);
  return mount != posterior.mounts.end() ? 6 * (mount - posterior.mounts.begin()) : -1;
}

Eigen::Map<const Matrix> total_of(const Posterior& posterior) {
  return {posterior.total.data(), 6 * std::ssize(posterior.mounts),
          6 * std::ssize(posterior.mounts)};
}

bool is_within(double variance, double largest_half_width) {
  return half_width(with_variance(0, variance)) <= largest_half_width;
}

void limit_radar(RadarCalibration& radar, const Limits& limits, bool has_heading, bool level) {
  const bool shows_tilt = radar.roll.has_value();

  for (Quantity* angle : {&radar.yaw, &radar.theta_ba}) limit(*angle, limits.yaw);
  // Nominal mounts give a tilt against the ground to about a degree, so a less certain estimate is
  // of no use.
  const double tilt_limit = level ? limits.yaw / 3 : limits.yaw;
  for (Quantity* tilt : {&radar.roll, &radar.pitch}) limit(*tilt, tilt_limit);
  const bool is_sharp =
      (level && radar.roll && radar.pitch && radar.yaw) ||
      (radar.rotation && std::ranges::max(radar.rotation->half_widths) <= tilt_limit);
  if (!has_heading || (shows_tilt && !is_sharp)) radar.rotation.reset();
  for (Quantity* line : {&radar.axis, &radar.theta_t}) limit(*line, limits.axis);
  const std::array lengths = {&radar.x, &radar.y, &radar.z, &radar.along_travel,
                              &radar.across_travel};
  for (Quantity* length : lengths) limit(*length, limits.position);
  limit(radar.time_offset, limits.time_offset);
  // Without a determined heading, the linearised intervals of what depends on it are not valid
  // either.
  if (!radar.theta_ba) radar.speed_factor = radar.theta_t = std::nullopt;
  if (has_heading && (!level || radar.yaw || radar.rotation)) return;
  radar.axis.reset();
  if (!level) radar.roll = radar.pitch = radar.yaw = std::nullopt;
  for (Quantity* length : lengths) length->reset();
}

// Of x, y, z, roll, pitch and yaw of every radar, with NaN for what is empty.
std::vector<double> covariance_of_quantities(const Calibration& calibration) {
  const Posterior& posterior = calibration.posterior;
  Matrix map = Matrix::Zero(6 * std::ssize(calibration.radars), total_of(posterior).rows());
  Vector blank(map.rows());
  for (Index k = 0; k < std::ssize(calibration.radars); ++k) {
    const RadarCalibration& radar = calibration.radars[k];
    const std::array fields = {radar.x, radar.y, radar.z, radar.roll, radar.pitch, radar.yaw};
    for (Index i = 0; i < 6; ++i) blank[6 * k + i] = fields[i] ? 0 : NAN;
    const Index first = first_row(posterior, radar.name);
    if (first < 0) continue;
    map.block<3, 3>(6 * k, first).setIdentity();
    map.block<3, 3>(6 * k + 3, first + 3) = angles_from_turns(posterior.mounts[first / 6]);
  }
  const Matrix covariance =
      (between(map, total_of(posterior)).colwise() + blank).rowwise() + blank.transpose();
  return {covariance.data(), covariance.data() + covariance.size()};
}

// Without a scale the positions are in no unit.
void blank_positions(Posterior& posterior) {
  const std::size_t size = 6 * posterior.mounts.size();
  for (Mount& mount : posterior.mounts) mount.x = mount.y = mount.z = NAN;
  for (std::size_t entry = 0; entry < size * size; ++entry) {
    if (entry / size % 6 < 3 || entry % 6 < 3)
      posterior.total[entry] = posterior.random[entry] = NAN;
  }
}

bool has_required(Requirement requirement, bool has_axis, bool has_position) {
  return requirement == Requirement::yaw || (has_axis && requirement != Requirement::position) ||
         (has_position && requirement != Requirement::axis);
}

// Whether mount `k` has what is required when mount `r` is the reference.
bool meets_from(const Calibration& calibration, Index r, Index k, Requirement requirement,
                const Limits& limits) {
  const Mount& origin = calibration.posterior.mounts[r];
  const Mount& mount = calibration.posterior.mounts[k];
  const std::array rows = {6 * r, 6 * r + 1, 6 * r + 5, 6 * k, 6 * k + 1, 6 * k + 5};
  const Matrix6 covariance = total_of(calibration.posterior)(rows, rows);
  const Vector2 line(mount.x - origin.x, mount.y - origin.y);
  const auto is_sharp = [&](const Vector2& direction, double limit) {
    const Vector6 slopes =
        (Vector6() << -direction, -direction.dot(left_of(line)), direction, 0).finished();
    return is_within(slopes.dot(covariance * slopes), limit);
  };
  const Vector2 ahead = unit_vector(origin.yaw);
  return is_within(covariance(2, 2) + covariance(5, 5) - 2 * covariance(2, 5), limits.yaw) &&
         has_required(requirement,
                      is_sharp(line.normalized(), 0.7 * line.norm()) &&
                          is_sharp(left_of(line).normalized(), limits.axis * line.norm()),
                      calibration.metric && is_sharp(ahead, limits.position) &&
                          is_sharp(left_of(ahead), limits.position));
}

}  // namespace

Determined determined(const Calibration& calibration, const RadarCalibration& radar,
                      const Limits& limits, const Vertical& vertical) {
  const Index first = first_row(calibration.posterior, radar.name);
  if (first < 0) return {};
  const Matrix6 covariance = total_of(calibration.posterior).block<6, 6>(first, first);
  const Matrix3 of_position = covariance.topLeftCorner<3, 3>();
  const Vector3& up = vertical.up;
  const Matrix3 level = Matrix3::Identity() - up * up.transpose();
  return {is_within(up.dot(covariance.bottomRightCorner<3, 3>() * up), limits.yaw),
          is_within(eigensystem_of(level * of_position * level).values[2], limits.position),
          is_within(up.dot(of_position * up), limits.position)};
}

Calibration within_limits(Calibration calibration, const Limits& limits, const Vertical& vertical) {
  constexpr double kGyroBiasLimit = 0.015;  // rad/s: wider is what was assumed beforehand
  for (RadarCalibration& radar : calibration.radars) {
    limit_radar(radar, limits, determined(calibration, radar, limits, vertical).heading,
                vertical.defines_frame);
  }
  // The reference has its height by definition, which says nothing unless another radar has one.
  if (vertical.defines_frame && std::ranges::count_if(calibration.radars, [](const auto& radar) {
                                  return radar.z.has_value();
                                }) < 2) {
    for (RadarCalibration& radar : calibration.radars) radar.z.reset();
  }
  for (DriveCalibration& drive : calibration.drives) {
    for (auto& [name, offset] : drive.time_offsets) limit(offset, limits.time_offset);
    for (Quantity* offset : {&drive.gyro_time_offset, &drive.poses_time_offset,
                             &drive.imu_time_offset, &drive.lidar_time_offset}) {
      limit(*offset, limits.time_offset);
    }
    for (auto& [name, spans] : drive.clocks) {
      for (ClockSpan& span : spans) limit(span.offset, limits.time_offset);
    }
    limit(drive.gyro_bias, kGyroBiasLimit);
  }
  if (calibration.posterior.mounts.empty()) return calibration;
  calibration.covariance = covariance_of_quantities(calibration);
  if (!calibration.metric) blank_positions(calibration.posterior);
  return calibration;
}

bool meets(const Calibration& calibration, Requirement requirement, const Limits& limits,
           const Vertical& vertical) {
  const Index count = std::ssize(calibration.posterior.mounts);
  if (count < std::ssize(calibration.radars)) return false;
  const bool in_vehicle = calibration.frame == Frame::vehicle;
  for (Index pair = 0; pair < count * count && vertical.defines_frame && !in_vehicle; ++pair) {
    if (pair / count != pair % count &&
        !meets_from(calibration, pair / count, pair % count, requirement, limits)) {
      return false;
    }
  }
  const Calibration shown = within_limits(calibration, limits, vertical);
  return std::ranges::all_of(shown.radars, [&](const RadarCalibration& radar) {
    const bool is_reference = radar.name == calibration.reference;
    if (is_reference && calibration.frame == Frame::reference) return true;
    if (!vertical.defines_frame) {
      // A radar that is taken as level has only its heading.
      const bool shows_tilt =
          std::ranges::find(calibration.radars, radar.name, &RadarCalibration::name)
              ->roll.has_value();
      const Determined has = determined(calibration, radar, limits, vertical);
      return (shows_tilt ? radar.rotation.has_value() : has.heading) &&
             (has.across || requirement == Requirement::yaw);
    }
    // The reference has no axis. If it is alone and there is a scale, it must have its x instead.
    const bool has_axis = radar.axis || (is_reference && !(count == 1 && calibration.metric));
    // Without a centre line, x is all that the vehicle's frame can have.
    const bool needs_y = !in_vehicle || requirement == Requirement::position;
    return (radar.yaw || radar.rotation) &&
           has_required(requirement, has_axis, radar.x && (radar.y || !needs_y));
  });
}

void widen_to_hold(const std::vector<RadarCalibration>& other,
                   std::vector<RadarCalibration>& radars) {
  for (std::size_t k = 0; k < radars.size(); ++k) {
    widen(other[k].yaw, 2 * kPi, radars[k].yaw);
    widen(other[k].theta_ba, 2 * kPi, radars[k].theta_ba);
    widen(other[k].axis, kPi, radars[k].axis);
    widen(other[k].theta_t, kPi, radars[k].theta_t);
    widen(other[k].x, HUGE_VAL, radars[k].x);
    widen(other[k].y, HUGE_VAL, radars[k].y);
    radars[k].rotation.reset();
    radars[k].along_travel = radars[k].across_travel = std::nullopt;
  }
}

}  // namespace radarcal
