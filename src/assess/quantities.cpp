#include "assess/quantities.hpp"

#include <algorithm>
#include <cmath>

#include "support/angles.hpp"

namespace radarcal {
namespace {

Estimate moved_to(const Estimate& estimate, double value) {
  return {value, value + estimate.low - estimate.value, value + estimate.high - estimate.value};
}

Estimate angle_of(const Uncertainty& uncertainty, const Uncertainty::Function& function) {
  const Estimate estimate = uncertainty.of(function, 2 * kPi);
  return moved_to(estimate, wrap_angle(estimate.value) + 0.0);
}

Estimate axis_of(const Uncertainty& uncertainty, const Uncertainty::Function& function) {
  const Estimate estimate = uncertainty.of(function, kPi);
  return moved_to(estimate, wrap_axis(estimate.value));
}

// A line has no direction while its length may be zero, however the doubt is shaped.
bool has_length(const Solution& solution, const Uncertainty& uncertainty, std::size_t from,
                std::size_t to) {
  const auto apart = [&](const Parameters& p) { return length(p.position(to) - p.position(from)); };
  const Estimate estimate = uncertainty.of(apart);
  return apart(solution.parameters) > 0 && half_width(estimate) < 0.7 * estimate.value;
}

void limit(Quantity& quantity, double largest_half_width) {
  if (!quantity) return;
  const double reach = std::max(quantity->value - quantity->low, quantity->high - quantity->value);
  if (!(reach <= largest_half_width)) quantity.reset();
}

void widen(const Quantity& other, double period, Quantity& quantity) {
  if (!other) quantity.reset();
  if (!other || !quantity) return;
  const double difference = other->value - quantity->value;
  const Estimate near = moved_to(
      *other, quantity->value + (period > 0 ? std::remainder(difference, period) : difference));
  quantity->low = std::min(quantity->low, near.low);
  quantity->high = std::max(quantity->high, near.high);
}

}  // namespace

double Viewpoint::heading(const Parameters& parameters) const {
  return frame == Frame::vehicle ? parameters.values[parameters.vehicle(kHeading)]
                                 : parameters.yaw(reference);
}

Vec2 Viewpoint::origin(const Parameters& parameters) const {
  if (frame == Frame::reference) return parameters.position(reference);
  const Vec2 ahead = turn(heading(parameters));
  double left = centre_line.empty() ? parameters.values[parameters.vehicle(kLeft)] : 0;
  for (const auto& [radar, y] : centre_line) {
    left +=
        (y - cross(ahead, parameters.position(radar))) / static_cast<double>(centre_line.size());
  }
  return -ahead * Vec2(parameters.values[parameters.vehicle(kAhead)], left);
}

void describe_mounts(const Solution& solution, const Uncertainty& uncertainty,
                     const Viewpoint& viewpoint, std::vector<RadarCalibration>& radars) {
  const std::size_t reference = viewpoint.reference;
  const auto is_free = [&](std::size_t field) -> bool {
    return solution.parameters.free[solution.parameters.vehicle(field)];
  };
  const bool in_vehicle = viewpoint.frame == Frame::vehicle;
  const bool has_frame =
      in_vehicle ? is_free(kHeading) && viewpoint.has_front : solution.placed[reference];
  const bool has_y = !in_vehicle || !viewpoint.centre_line.empty() || is_free(kLeft);
  for (std::size_t k = 0; k < radars.size(); ++k) {
    if (!solution.placed[k]) continue;
    RadarCalibration& radar = radars[k];
    using P = const Parameters&;
    if (has_frame) {
      radar.yaw = angle_of(uncertainty, [&](P p) { return p.yaw(k) - viewpoint.heading(p); });
    }
    if (has_frame && solution.metric) {
      radar.x = uncertainty.of([&](P p) { return viewpoint.position(p, k).real() + 0.0; });
      if (has_y)
        radar.y = uncertainty.of([&](P p) { return viewpoint.position(p, k).imag() + 0.0; });
    }
    if (!solution.placed[reference]) continue;
    radar.theta_ba = angle_of(uncertainty, [&](P p) { return p.yaw(reference) - p.yaw(k); });
    radar.speed_factor =
        uncertainty.of([&](P p) { return p.speed_factor(k) / p.speed_factor(reference); });
    if (k == reference || !has_length(solution, uncertainty, reference, k)) continue;
    const auto line = [&](P p) { return std::arg(p.position(k) - p.position(reference)); };
    radar.theta_t = axis_of(uncertainty, [&](P p) { return line(p) - p.yaw(reference) + kPi / 2; });
    if (has_frame)
      radar.axis = axis_of(uncertainty, [&](P p) { return line(p) - viewpoint.heading(p); });
  }
}

void describe_clocks(const Solution& solution, const Uncertainty& uncertainty,
                     std::size_t reference, const std::vector<DriveSignals>& drives,
                     Calibration& calibration) {
  const Parameters& parameters = solution.parameters;
  for (std::size_t d = 0; d < drives.size(); ++d) {
    const Clocks& clocks = solution.model.instants.clocks[d];
    const auto known = [&](std::size_t clock) {
      if (clock < parameters.radars && drives[d].velocities[clock].empty()) return false;
      return parameters.free[parameters.clock(d, clock)] || clocks.fixed[clock];
    };
    const auto offset = [&](std::size_t clock) -> Quantity {
      if (!known(clock) || !known(reference)) return std::nullopt;
      return uncertainty.of([&](const Parameters& p) {
        return p.values[p.clock(d, clock)] - p.values[p.clock(d, reference)];
      });
    };
    DriveCalibration& drive = calibration.drives[d];
    for (std::size_t k = 0; k < parameters.radars; ++k) {
      if (drives[d].tracks[k] == nullptr) continue;
      drive.time_offsets[calibration.radars[k].name] = offset(k);
      if (d == 0) calibration.radars[k].time_offset = offset(k);
    }
    if (parameters.free[parameters.clock(d, clocks.aiding())]) {
      drive.gyro_time_offset = offset(clocks.aiding());
    }
    if (parameters.free[parameters.gyro_bias(d)]) {
      drive.gyro_bias =
          uncertainty.of([&](const Parameters& p) { return p.values[p.gyro_bias(d)]; });
    }
  }
}

void apply_limits(const Limits& limits, Calibration& calibration) {
  constexpr double kGyroBiasLimit = 0.015;  // rad/s: wider is what was assumed beforehand
  for (RadarCalibration& radar : calibration.radars) {
    limit(radar.yaw, limits.yaw);
    limit(radar.theta_ba, limits.yaw);
    limit(radar.axis, limits.axis);
    limit(radar.theta_t, limits.axis);
    limit(radar.x, limits.position);
    limit(radar.y, limits.position);
    limit(radar.time_offset, limits.time_offset);
    // What is derived from a yaw that is lost cannot be trusted to first order either.
    if (!radar.theta_ba) radar.speed_factor = radar.theta_t = std::nullopt;
    if (!radar.yaw) radar.axis = radar.x = radar.y = std::nullopt;
  }
  for (DriveCalibration& drive : calibration.drives) {
    for (auto& [name, offset] : drive.time_offsets) limit(offset, limits.time_offset);
    limit(drive.gyro_time_offset, limits.time_offset);
    limit(drive.gyro_bias, kGyroBiasLimit);
  }
}

void widen_to_hold(const std::vector<RadarCalibration>& other,
                   std::vector<RadarCalibration>& radars) {
  for (std::size_t k = 0; k < radars.size(); ++k) {
    widen(other[k].yaw, 2 * kPi, radars[k].yaw);
    widen(other[k].theta_ba, 2 * kPi, radars[k].theta_ba);
    widen(other[k].axis, kPi, radars[k].axis);
    widen(other[k].theta_t, kPi, radars[k].theta_t);
    widen(other[k].x, 0, radars[k].x);
    widen(other[k].y, 0, radars[k].y);
  }
}

}  // namespace radarcal
