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

  /// Every other frame that is joined to the vehicle's, named after the frame and in name order.
  std::vector<Mount> mounts() const;

 private:
  struct Edge {
    std::string parent;
    Transform parent_from_child = Transform::Identity();
  };

  std::map<std::string, Edge> edges_;                         ///< by child
  std::map<std::string, std::vector<std::string>> children_;  ///< by parent
};

}  // namespace radarcal::io
