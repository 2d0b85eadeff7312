#include "read/input/transform_tree.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "support/angles.hpp"

namespace radarcal::io {

Transform from_rpy(const Vector3& translation, const RollPitchYaw& angles) {
  const double cr = std::cos(angles.roll);
  const double sr = std::sin(angles.roll);
  const double cp = std::cos(angles.pitch);
  const double sp = std::sin(angles.pitch);
  const double cy = std::cos(angles.yaw);
  const double sy = std::sin(angles.yaw);
  return {{{{cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr},
            {sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr},
            {-sp, cp * sr, cp * cr}}},
          translation};
}

std::optional<Transform> from_quaternion(const Vector3& translation,
                                         const std::array<double, 4>& quaternion) {
  const auto [x, y, z, w] = quaternion;
  const double s = 2 / (x * x + y * y + z * z + w * w);
  if (!std::isnormal(s) || !std::isfinite(translation[0] + translation[1] + translation[2])) {
    return std::nullopt;
  }
  return Transform{{{{1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w)},
                     {s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w)},
                     {s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y)}}},
                   translation};
}

RollPitchYaw to_rpy(const Transform& transform) {
  const auto& r = transform.rotation;
  const double level_part = std::hypot(r[0][0], r[1][0]);
  const double pitch = std::atan2(-r[2][0], level_part);
  // Pointing straight up or down, roll and yaw are one turn.
  if (level_part < 1e-9) return {0, pitch, wrap_angle(std::atan2(-r[0][1], r[1][1]))};
  return {wrap_angle(std::atan2(r[2][1], r[2][2])), pitch,
          wrap_angle(std::atan2(r[1][0], r[0][0]))};
}

Vector3 rotate(const Transform& transform, const Vector3& vector) {
  Vector3 rotated{};
  for (std::size_t row = 0; row < 3; ++row) {
    for (std::size_t k = 0; k < 3; ++k) rotated[row] += transform.rotation[row][k] * vector[k];
  }
  return rotated;
}

Transform inverse(const Transform& transform) {
  Transform inverted;
  for (std::size_t row = 0; row < 3; ++row) {
    for (std::size_t k = 0; k < 3; ++k) inverted.rotation[row][k] = transform.rotation[k][row];
  }
  const Vector3 shift = rotate(inverted, transform.translation);
  inverted.translation = {-shift[0], -shift[1], -shift[2]};
  return inverted;
}

Transform operator*(const Transform& a_from_b, const Transform& b_from_c) {
  const auto& inner = b_from_c.rotation;
  const Vector3 shift = rotate(a_from_b, b_from_c.translation);
  Transform a_from_c;
  for (std::size_t k = 0; k < 3; ++k) {
    const Vector3 column = rotate(a_from_b, {inner[0][k], inner[1][k], inner[2][k]});
    for (std::size_t row = 0; row < 3; ++row) a_from_c.rotation[row][k] = column[row];
    a_from_c.translation[k] = a_from_b.translation[k] + shift[k];
  }
  return a_from_c;
}

std::string plain_frame_name(const std::string& frame) {
  return frame.starts_with('/') ? frame.substr(1) : frame;
}

void TransformTree::add(const std::string& parent, const std::string& child,
                        const Transform& parent_from_child) {
  const std::string parent_name = plain_frame_name(parent);
  const std::string child_name = plain_frame_name(child);
  if (parent_name.empty() || child_name.empty() || parent_name == child_name) return;
  Edge& edge = edges_[child_name];
  if (edge.parent != parent_name) {
    if (const auto former = children_.find(edge.parent); former != children_.end()) {
      std::erase(former->second, child_name);
    }
    children_[parent_name].push_back(child_name);
  }
  edge = {parent_name, parent_from_child};
}

std::string TransformTree::vehicle_frame() const {
  if (children_.contains("base_link") || edges_.contains("base_link")) return "base_link";
  for (const auto& [parent, children] : children_) {
    if (parent.ends_with("/base_link")) return parent;
  }
  std::string root;
  std::size_t most_frames = 1;
  for (const auto& [parent, children] : children_) {
    if (edges_.contains(parent)) continue;
    if (const std::size_t frames = poses_in(parent).size(); frames > most_frames) {
      most_frames = frames;
      root = parent;
    }
  }
  return root;
}

std::map<std::string, Transform> TransformTree::poses_in(const std::string& frame) const {
  std::map<std::string, Transform> poses;
  std::vector<std::string> unexplored;
  // Each frame is reached once, so a cycle ends the walk.
  const auto reach = [&](const std::string& name, const Transform& pose) {
    if (poses.emplace(name, pose).second) unexplored.push_back(name);
  };
  reach(plain_frame_name(frame), {});
  while (!unexplored.empty()) {
    const std::string name = unexplored.back();
    unexplored.pop_back();
    const Transform& pose = poses.at(name);
    if (const auto below = children_.find(name); below != children_.end()) {
      for (const std::string& child : below->second) {
        reach(child, pose * edges_.at(child).parent_from_child);
      }
    }
    if (const auto above = edges_.find(name); above != edges_.end()) {
      reach(above->second.parent, pose * inverse(above->second.parent_from_child));
    }
  }
  return poses;
}

std::optional<Transform> TransformTree::vehicle_from(const std::string& frame) const {
  const std::string vehicle = vehicle_frame();
  if (vehicle.empty()) return std::nullopt;
  const auto poses = poses_in(vehicle);
  const auto found = poses.find(plain_frame_name(frame));
  if (found == poses.end()) return std::nullopt;
  return found->second;
}

std::vector<Mount> TransformTree::mounts() const {
  const std::string vehicle = vehicle_frame();
  std::vector<Mount> found;
  for (const auto& [name, pose] : poses_in(vehicle)) {
    if (name == vehicle) continue;
    const auto [roll, pitch, yaw] = to_rpy(pose);
    const auto [x, y, z] = pose.translation;
    found.push_back({name, x, y, yaw, z, roll, pitch, true});
  }
  return found;
}

}  // namespace radarcal::io
