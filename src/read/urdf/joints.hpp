// The joints of a URDF, and where their origins stand in its text.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "read/input/transform_tree.hpp"

namespace radarcal::io {

inline constexpr std::size_t kMaxUrdfBytes = 16 << 20;

struct Joint {
  std::string name;
  std::string parent;  ///< without a leading slash, as is `child`
  std::string child;
  bool is_fixed = false;
  Vector3 xyz = Vector3::Zero();
  Vector3 rpy = Vector3::Zero();
  bool has_quaternion = false;  ///< `rpy` was given as quat_xyzw
  /// Where in the text the value of each attribute of its origin starts, after the quote.
  std::optional<std::size_t> xyz_at;
  std::optional<std::size_t> rpy_at;
  std::optional<std::size_t> origin_at;  ///< just after "<origin"
  std::size_t first_child_at = 0;        ///< the '<' of the first element in the joint
};

/// Whether the text opens with a tag, as XML does and YAML does not.
bool starts_as_xml(std::string_view text);

/// Throws InputError, opening with `where`, for anything but a plain URDF: for xacro too.
std::vector<Joint> parse_joints(const std::string& urdf, const std::string& where);

inline TransformTree fixed_transforms(const std::vector<Joint>& joints) {
  TransformTree tree;
  for (const Joint& joint : joints) {
    if (joint.is_fixed) tree.add(joint.parent, joint.child, from_rpy(joint.xyz, joint.rpy));
  }
  return tree;
}

}  // namespace radarcal::io
