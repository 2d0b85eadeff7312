#include "recording/mounts.hpp"

#include <cmath>

#include "recording/conventions.hpp"
#include "support/angles.hpp"
#include "support/rotation.hpp"

namespace radarcal {

Mount along_boresight(Mount mount, Axes axes) {
  if (mount.driver_axes && axes != Axes::x_forward) {
    const Vector3 angles = rpy_of(rotation_from_rpy({mount.roll, mount.pitch, mount.yaw}) *
                                  boresight_from(axes).transpose());
    mount.roll = angles.x();
    mount.pitch = angles.y();
    mount.yaw = wrap_angle(angles.z());
  }
  mount.driver_axes = false;
  return mount;
}

Vec2 position_from(const Mount& origin, const Mount& mount) {
  return turn(-origin.yaw) * Vec2(mount.x - origin.x, mount.y - origin.y);
}

}  // namespace radarcal
