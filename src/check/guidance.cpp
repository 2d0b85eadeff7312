#include "check/guidance.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "assess/posterior.hpp"
#include "check/reframe.hpp"

namespace radarcal {
namespace {

/// Of a mount's x, y and z (from row 0) or its turns about them (from row 3). Infinite where
/// undetermined.
std::array<double, 3> posterior_half_widths(const Posterior& posterior, const std::string& radar,
                                            std::size_t first_row) {
  std::array<double, 3> widths = {HUGE_VAL, HUGE_VAL, HUGE_VAL};
  const auto mount = std::ranges::find(posterior.mounts, radar, &Mount::name);
  if (mount == posterior.mounts.end()) return widths;
  auto row = 6 * static_cast<std::size_t>(mount - posterior.mounts.begin()) + first_row;
  for (double& width : widths) {
    width =
        half_width(with_variance(0, posterior.total[row++ * (6 * posterior.mounts.size() + 1)]));
  }
  return widths;
}

double half_width_or_infinity(const Quantity& quantity) {
  return quantity ? half_width(*quantity) : HUGE_VAL;
}

}  // namespace

std::vector<Precision> precision_of(const Calibration& calibration, const Limits& limits) {
  using Of = Precision::Of;
  std::vector<Precision> widest;
  for (const RadarCalibration& radar : calibration.radars) {
    const auto note = [&](Of quantity, double width, double limit) {
      const auto known = std::ranges::find(widest, quantity, &Precision::quantity);
      const Precision own{quantity, radar.name, width, limit};
      if (known == widest.end()) return widest.push_back(own);
      if (width > known->half_width) *known = own;
    };
    const bool is_reference = radar.name == calibration.reference;
    if (is_reference && calibration.frame == Frame::reference) continue;
    auto place = posterior_half_widths(calibration.posterior, radar.name, 0);
    auto turn = posterior_half_widths(calibration.posterior, radar.name, 3);
    if (is_of_a_sensor(calibration)) {
      // Any axis may be the vertical: the place is least known along it, and the turn best.
      std::ranges::sort(place);
      std::ranges::sort(turn, std::greater());
    }
    note(Of::yaw, turn[2], limits.yaw);
    if (calibration.metric || calibration.frame != Frame::reference) {
      note(Of::position, calibration.metric ? std::max(place[0], place[1]) : HUGE_VAL,
           limits.position);
    } else {
      note(Of::axis, half_width_or_infinity(radar.axis), limits.axis);
    }
    if (radar.travel_elevation) note(Of::tilt, std::max(turn[0], turn[1]), limits.yaw);
    if (!is_reference)
      note(Of::time_offset, half_width_or_infinity(radar.time_offset), limits.time_offset);
  }
  std::ranges::sort(widest, {}, &Precision::quantity);
  return widest;
}

Manoeuvre next_manoeuvre(const Calibration& calibration, const std::vector<Precision>& precision) {
  using Of = Precision::Of;
  const auto is_undetermined = [&](Of quantity) {
    const auto known = std::ranges::find(precision, quantity, &Precision::quantity);
    return known != precision.end() && known->half_width > known->limit;
  };
  // The status does not wait for a tilt or a clock, so they come last.
  if (calibration.status == Status::ok) {
    if (is_undetermined(Of::time_offset)) return Manoeuvre::change_speed;
    return is_undetermined(Of::tilt) ? Manoeuvre::ramp : Manoeuvre::none;
  }
  // The information on a lever arm is the variance of the curvature, and a turn to the side that
  // has had less adds most to that. Without a scale, the sides cannot be told apart.
  if (!calibration.metric || calibration.motion.empty()) return Manoeuvre::both_turns;
  double turned = 0;
  for (const Motion& motion : calibration.motion) turned += motion.yaw_rate;
  constexpr double kStraight = 0.02;  // rad/s on average
  return turned > kStraight * static_cast<double>(calibration.motion.size()) ? Manoeuvre::right_turn
                                                                             : Manoeuvre::left_turn;
}

}  // namespace radarcal
