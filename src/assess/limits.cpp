#include "assess/limits.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "support/angles.hpp"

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

void limit_radar(RadarCalibration& radar, const Limits& limits) {
  for (Quantity* angle : {&radar.yaw, &radar.theta_ba}) limit(*angle, limits.yaw);
  // A drawing has a tilt to about a degree, so one that is less sure is of no use.
  const double tilt_limit = limits.yaw / 3;
  for (Quantity* tilt : {&radar.roll, &radar.pitch}) limit(*tilt, tilt_limit);
  const bool has_rotation = radar.roll && radar.pitch && radar.yaw;
  for (Quantity* line : {&radar.axis, &radar.theta_t}) limit(*line, limits.axis);
  const std::array lengths = {&radar.x, &radar.y, &radar.z, &radar.along_travel,
                              &radar.across_travel};
  for (Quantity* length : lengths) limit(*length, limits.position);
  limit(radar.time_offset, limits.time_offset);
  if (!has_rotation) radar.rotation.reset();
  // What is derived from a yaw that is lost cannot be trusted to first order either.
  if (!radar.theta_ba) radar.speed_factor = radar.theta_t = std::nullopt;
  if (radar.yaw) return;
  radar.axis.reset();
  for (Quantity* length : lengths) length->reset();
}

void blank_empty_covariances(Calibration& calibration) {
  const std::size_t size = 6 * calibration.radars.size();
  if (calibration.covariance.size() != size * size) return;
  for (std::size_t k = 0; k < size; ++k) {
    const RadarCalibration& radar = calibration.radars[k / 6];
    if (*std::array{&radar.x, &radar.y, &radar.z, &radar.roll, &radar.pitch, &radar.yaw}[k % 6])
      continue;
    for (std::size_t other = 0; other < size; ++other) {
      calibration.covariance[k * size + other] = calibration.covariance[other * size + k] = NAN;
    }
  }
}

}  // namespace

Calibration within_limits(Calibration calibration, const Limits& limits) {
  constexpr double kGyroBiasLimit = 0.015;  // rad/s: wider is what was assumed beforehand
  for (RadarCalibration& radar : calibration.radars) limit_radar(radar, limits);
  for (DriveCalibration& drive : calibration.drives) {
    for (auto& [name, offset] : drive.time_offsets) limit(offset, limits.time_offset);
    for (Quantity* offset :
         {&drive.gyro_time_offset, &drive.poses_time_offset, &drive.imu_time_offset}) {
      limit(*offset, limits.time_offset);
    }
    for (auto& [name, spans] : drive.clocks) {
      for (ClockSpan& span : spans) limit(span.offset, limits.time_offset);
    }
    limit(drive.gyro_bias, kGyroBiasLimit);
  }
  blank_empty_covariances(calibration);
  return calibration;
}

bool meets(const Calibration& calibration, Requirement requirement) {
  return std::ranges::all_of(calibration.radars, [&](const RadarCalibration& radar) {
    const bool in_vehicle = calibration.frame == Frame::vehicle;
    if (radar.name == calibration.reference && !in_vehicle) return true;
    // The reference has no axis. If it is alone and there is a scale, it must have its x instead.
    const bool needs_x = calibration.radars.size() == 1 && calibration.metric;
    const bool has_axis = radar.axis || (radar.name == calibration.reference && !needs_x);
    const bool has_position = radar.x && radar.y;
    switch (requirement) {
      case Requirement::yaw:
        return radar.yaw.has_value();
      case Requirement::axis:
        return radar.yaw && has_axis;
      case Requirement::position:
        return radar.yaw && has_position;
      case Requirement::axis_or_position:
        break;
    }
    // Without a centre line, x is all that the vehicle's frame can have.
    return radar.yaw && (has_axis || has_position || (in_vehicle && radar.x));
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
