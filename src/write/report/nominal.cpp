#include "write/report/nominal.hpp"

#include <algorithm>
#include <cmath>

#include "check/reframe.hpp"
#include "support/angles.hpp"
#include "support/rotation_vector.hpp"
#include "write/export/layout.hpp"

namespace radarcal::io::report {
namespace {

/// Empty for an exact value, such as the reference's own zero.
Quantity minus(const Quantity& found, double nominal, double period = HUGE_VAL) {
  if (!found || found->low == found->high || std::isnan(nominal)) return {};
  const double shift = std::remainder(found->value - nominal, period) - found->value;
  return Estimate{found->value + shift, found->low + shift, found->high + shift};
}

RadarCheck difference_of(const RadarCalibration& radar, const Vector6& nominal) {
  RadarCheck difference{.name = radar.name,
                        .yaw_change = minus(radar.yaw, nominal[kYaw], 2 * kPi),
                        .x_change = minus(radar.x, nominal[0]),
                        .y_change = minus(radar.y, nominal[1]),
                        .z_change = minus(radar.z, nominal[kZ]),
                        .roll_change = minus(radar.roll, nominal[kRoll], 2 * kPi),
                        .pitch_change = minus(radar.pitch, nominal[kPitch], 2 * kPi)};
  if (radar.yaw || !radar.rotation || nominal.tail<3>().hasNaN()) return difference;
  // Where Euler angles are singular, these are the turns about the radar's own axes.
  const Matrix3 found = matrix_of(*radar.rotation);
  const Vector3 turn = rotation_vector_of(rotation_from_rpy(nominal.tail<3>()).transpose() * found);
  const Vector3 width = found.transpose().cwiseAbs() * Vector3(radar.rotation->half_widths.data());
  const auto about = [&](Index i) {
    return Estimate{turn[i], turn[i] - width[i], turn[i] + width[i]};
  };
  difference.roll_change = about(0);
  difference.pitch_change = about(1);
  difference.yaw_change = about(2);
  return difference;
}

}  // namespace

NominalRig nominal_rig(Result result) {
  const std::vector<RadarCalibration>& radars = result.calibration.radars;
  NominalRig rig{{radars.size(), Vector6::Constant(NAN)}};
  if (std::ranges::none_of(radars, [](const auto& one) { return one.nominal.has_value(); }))
    return rig;
  // The radars' own copies count from the axle, as the result does, but place no other sensor.
  if (!is_of_a_sensor(result.calibration)) result.read_options.nominal.clear();
  Layout layout;
  try {
    layout = layout_of(result, {});
  } catch (const InputError&) {
    return rig;  // A result whose frames have no names is still shown.
  }
  rig.lacks_sensor = layout.is_of_a_sensor() && std::isnan(layout.anchor[kYaw]);
  for (std::size_t i = 0; i < radars.size() && !rig.lacks_sensor; ++i) {
    const auto [pose, given] = layout.radars[i].nominal_in_result(layout.anchor);
    Vector6 numbers;
    numbers << pose.translation(),
        rpy_of(pose.linear() * layout.radars[i].boresight_from_driver.transpose());
    rig.mounts[i] = given.select(numbers, NAN);
    rig.differences.push_back(difference_of(radars[i], rig.mounts[i]));
  }
  return rig;
}

}  // namespace radarcal::io::report
