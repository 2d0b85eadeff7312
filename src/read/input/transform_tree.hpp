// Fixed transforms between named frames, as /tf_static and URDF give them.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "radarcal/types.hpp"

namespace radarcal::io {

using Vector3 = std::array<double, 3>;

/// The rotation Rz(yaw) Ry(pitch) Rx(roll), as in URDF.
struct RollPitchYaw {
  double roll = 0;
  double pitch = 0;
  double yaw = 0;
};

/// A child frame's pose in its parent's: it takes the child's coordinates to the parent's.
struct Transform {
  std::array<Vector3, 3> rotation{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};  ///< by rows
  Vector3 translation{};
};

Transform from_rpy(const Vector3& translation, const RollPitchYaw& angles);
/// The quaternion is (x, y, z, w), of any length. Empty if it is zero or a number is not finite.
std::optional<Transform> from_quaternion(const Vector3& translation,
                                         const std::array<double, 4>& quaternion);
RollPitchYaw to_rpy(const Transform& transform);

Vector3 rotate(const Transform& transform, const Vector3& vector);
Transform inverse(const Transform& transform);
Transform operator*(const Transform& a_from_b, const Transform& b_from_c);

/// Names are compared without a leading slash, as in tf2.
std::string plain_frame_name(const std::string& frame);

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
    Transform parent_from_child;
  };

  std::map<std::string, Edge> edges_;                         ///< by child
  std::map<std::string, std::vector<std::string>> children_;  ///< by parent
};

}  // namespace radarcal::io
