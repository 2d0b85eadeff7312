#include "assess/nominal.hpp"

#include <algorithm>
#include <cmath>

#include "support/angles.hpp"
#include "support/plane.hpp"

namespace radarcal {

Mount relative_mount(const Mount& origin, const Mount& mount) {
  const Vector2 position = rotated({mount.x - origin.x, mount.y - origin.y}, -origin.yaw);
  return {mount.name, position.x(), position.y(), wrap_angle(mount.yaw - origin.yaw)};
}

std::optional<Mount> nominal_in_frame(const Calibration& calibration,
                                      const RadarCalibration& radar) {
  if (calibration.frame == Frame::vehicle || !radar.nominal) return radar.nominal;
  // Nominal mounts do not say where a lidar or an IMU is.
  if (calibration.frame != Frame::reference) return std::nullopt;
  const auto reference =
      std::ranges::find(calibration.radars, calibration.reference, &RadarCalibration::name);
  if (reference == calibration.radars.end() || !reference->nominal) return std::nullopt;
  return relative_mount(*reference->nominal, *radar.nominal);
}

Departure departure_from_nominal(const Calibration& calibration, std::size_t radar) {
  constexpr double kFarYaw = radians(5);  // no drawing is that far off
  constexpr double kFarPosition = 0.5;    // m
  const RadarCalibration& found = calibration.radars[radar];
  const std::optional<Mount> nominal = nominal_in_frame(calibration, found);
  if (!nominal) return {};
  const auto beyond = [](const Quantity& quantity, double expected, double far, double period) {
    const double off = quantity ? std::abs(std::remainder(quantity->value - expected, period)) : 0;
    return quantity && off > far + (quantity->high - quantity->low) / 2 ? std::optional(off)
                                                                        : std::nullopt;
  };
  return {beyond(found.yaw, nominal->yaw, kFarYaw, 2 * kPi),
          beyond(found.x, nominal->x, kFarPosition, HUGE_VAL),
          beyond(found.y, nominal->y, kFarPosition, HUGE_VAL)};
}

}  // namespace radarcal
