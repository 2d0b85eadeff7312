#include "recording/mounts.hpp"

#include <cmath>
#include <limits>

#include "recording/conventions.hpp"
#include "support/angles.hpp"
#include "support/rotation.hpp"

namespace radarcal {
namespace {

constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

Vector3 boresight_angles(const Vector3& driver_angles, Axes axes) {
  return rpy_of(rotation_from_rpy(driver_angles) * boresight_from(axes).transpose());
}

}  // namespace

bool is_in_a_level_frame(const Mount& mount) {
  return mount.frame.empty() ||
         !(std::abs(std::cos(mount.roll) * std::cos(mount.pitch)) < std::sqrt(0.5));
}

Mount along_boresight(Mount mount, Axes axes) {
  if (mount.driver_axes && axes != Axes::x_forward) {
    const Vector3 given(mount.roll, mount.pitch, mount.yaw);
    const Vector3 angles = boresight_angles(given.array().isNaN().select(0, given), axes);
    // Nothing but the yaw depends on the yaw.
    mount.yaw = std::isnan(given.z()) ? given.z() : wrap_angle(angles.z());
    if (std::isnan(given.x() + given.y())) {
      // A level radar's y-forward axes trade the two. A camera's axes mix all three.
      const bool traded = axes == Axes::y_forward;
      mount.roll = traded && !std::isnan(given.y()) ? angles.x() : kUnknown;
      mount.pitch = traded && !std::isnan(given.x()) ? angles.y() : kUnknown;
      if (!traded) mount.yaw = kUnknown;
    } else {
      mount.roll = angles.x();
      mount.pitch = angles.y();
    }
  }
  mount.driver_axes = false;
  return mount;
}

}  // namespace radarcal
