#include "recording/mounts.hpp"

#include <cmath>

#include "support/angles.hpp"

namespace radarcal {

Mount along_boresight(Mount mount, Axes axes) {
  if (mount.driver_axes && axes == Axes::y_forward) {
    // The angles of Rz(yaw) Ry(pitch) Rx(roll) Rz(90 degrees).
    const double roll = mount.roll;
    const double pitch = mount.pitch;
    mount.yaw =
        wrap_angle(mount.yaw + std::atan2(std::cos(roll), std::sin(pitch) * std::sin(roll)));
    mount.pitch = -std::asin(std::cos(pitch) * std::sin(roll));
    mount.roll = std::atan2(std::sin(pitch), std::cos(pitch) * std::cos(roll));
  }
  mount.driver_axes = false;
  return mount;
}

}  // namespace radarcal
