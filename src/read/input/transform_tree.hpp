// Fixed transforms between named frames, as /tf_static and URDF give them.
#pragma once

#include <Eigen/Geometry>
#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "radarcal/types.hpp"
#include "read/input/text.hpp"
#include "support/rotation.hpp"

namespace radarcal::io {

/// A child frame's pose in its parent's: it takes the child's coordinates to the parent's.
using Transform = Eigen::Isometry3d;

/// The angles are (roll, pitch, yaw), as in URDF.
Transform from_rpy(const Vector3& translation, const Vector3& angles);
/// The quaternion is (x, y, z, w), of any length. Empty if it is zero or a number is not finite.
std::optional<Transform> from_quaternion(const Vector3& translation,
                                         const std::array<double, 4>& quaternion);
/// Each in (-pi, pi].
Vector3 to_rpy(const Transform& transform);

Pose pose_at(double time, const Transform& transform);

class TransformTree {
 public:
  /// A later transform of a child replaces the earlier one.
  void add(const std::string& parent, const std::string& child, const Transform& parent_from_child);

  /// base_link (in any namespace) where there is one, else the root of the largest tree. Empty if
  /// there is neither.
  std::string vehicle_frame() const;

  /// The pose in `frame` of every frame that is joined to it, itself included.
  std::map<std::string, Transform> poses_in(const std::string& frame) const;

  /// Empty if `frame` is not joined to the vehicle's frame.
  std::optional<Transform> vehicle_from(const std::string& frame) const;

  /// Every other frame that is joined to vehicle_frame(), named after the frame and in name order.
  /// Mount::frame names that root, unless it is the vehicle's by its name.
  std::vector<Mount> mounts() const;

 private:
  struct Edge {
    std::string parent;
    Transform parent_from_child = Transform::Identity();
  };

  std::map<std::string, Edge> edges_;                         ///< by child
  std::map<std::string, std::vector<std::string>> children_;  ///< by parent
};

/// Whether it is base_link or base_footprint, in any namespace. No other root is known to be the
/// vehicle's: it may be a sensor's, or a sensor kit's.
bool names_the_vehicle(const std::string& frame);

/// Null if there is none. A leading slash does not count.
const Mount* find_mount(const std::vector<Mount>& mounts, const std::string& name);

/// Mounts form trees, as Mount::frame may name another mount. This gives every frame that is joined
/// to `frame` in that one, which is the vehicle's if empty. Of two mounts with one name the first
/// counts. A number that rests on a NaN is NaN.
std::vector<Mount> mounts_in(const std::string& frame, const std::vector<Mount>& mounts);

/// With `link` as the vehicle's frame. Unchanged if no mount is joined to a frame of that name.
std::vector<Mount> with_vehicle_at(const std::string& link, const std::vector<Mount>& mounts);

}  // namespace radarcal::io
