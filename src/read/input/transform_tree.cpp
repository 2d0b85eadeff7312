#include "read/input/transform_tree.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "support/angles.hpp"

namespace radarcal::io {
namespace {

/// The vehicle's frame in a tree of mounts. No file can give a frame this name.
constexpr const char* kVehicleNode = "\n";

std::string node_of(const std::string& frame) {
  return frame.empty() ? kVehicleNode : plain_frame_name(frame);
}

Mount mount_at(const std::string& name, const Transform& pose, const std::string& frame) {
  const Pose numbers = pose_at(0, pose);
  return {name,         numbers.x,     numbers.y, numbers.yaw, numbers.z,
          numbers.roll, numbers.pitch, true,      frame};
}

/// With `stand_in` for each number that is missing, a little different every time.
TransformTree tree_of(const std::vector<Mount>& mounts, double stand_in) {
  TransformTree tree;
  const auto known = [&](double value) { return std::isnan(value) ? stand_in *= 1.001 : value; };
  for (auto m = mounts.rbegin(); m != mounts.rend(); ++m) {
    tree.add(node_of(m->frame), m->name,
             from_rpy({known(m->x), known(m->y), known(m->z)},
                      {known(m->roll), known(m->pitch), known(m->yaw)}));
  }
  return tree;
}

}  // namespace

Transform from_rpy(const Vector3& translation, const Vector3& angles) {
  return Transform(rotation_from_rpy(angles)).pretranslate(translation);
}

std::optional<Transform> from_quaternion(const Vector3& translation,
                                         const std::array<double, 4>& quaternion) {
  const Eigen::Quaterniond rotation(quaternion.data());
  if (!std::isnormal(rotation.squaredNorm()) || !translation.allFinite()) return std::nullopt;
  return Eigen::Translation3d(translation) * rotation.normalized();
}

Vector3 to_rpy(const Transform& transform) {
  return rpy_of(transform.linear()).unaryExpr(&wrap_angle);
}

Pose pose_at(double time, const Transform& transform) {
  const Vector3 place = transform.translation();
  const Vector3 angles = to_rpy(transform);
  return {time, place.x(), place.y(), angles.z(), place.z(), angles.x(), angles.y()};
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
  reach(plain_frame_name(frame), Transform::Identity());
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
      reach(above->second.parent, pose * above->second.parent_from_child.inverse());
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
    found.push_back(mount_at(name, pose, names_the_vehicle(vehicle) ? "" : vehicle));
  }
  return found;
}

bool names_the_vehicle(const std::string& frame) {
  const std::string last = frame.substr(frame.rfind('/') + 1);
  return last == "base_link" || last == "base_footprint";
}

const Mount* find_mount(const std::vector<Mount>& mounts, const std::string& name) {
  const auto found = std::ranges::find(mounts, plain_frame_name(name), [](const Mount& mount) {
    return plain_frame_name(mount.name);
  });
  return name.empty() || found == mounts.end() ? nullptr : &*found;
}

std::vector<Mount> mounts_in(const std::string& frame, const std::vector<Mount>& mounts) {
  constexpr double kRounding = 1e-9;
  const std::string root = node_of(frame);
  // A composed number is unknown if it changes with those that are missing.
  const std::map<std::string, Transform> varied = tree_of(mounts, 0.1).poses_in(root);
  std::vector<Mount> found;
  for (const auto& [name, pose] : tree_of(mounts, 0).poses_in(root)) {
    const Mount* given = find_mount(mounts, name);
    if (given != nullptr && node_of(given->frame) == root) {
      found.push_back(*given);
      continue;
    }
    if (name == root) continue;
    Mount mount = mount_at(name == kVehicleNode ? "base_link" : name, pose, frame);
    const Mount other = mount_at(name, varied.at(name), frame);
    for (const auto part :
         {&Mount::x, &Mount::y, &Mount::z, &Mount::roll, &Mount::pitch, &Mount::yaw}) {
      if (std::abs(wrap_angle(mount.*part - other.*part)) > kRounding) mount.*part = std::nan("");
    }
    if (given != nullptr) mount.driver_axes = given->driver_axes;
    found.push_back(mount);
  }
  return found;
}

std::vector<Mount> with_vehicle_at(const std::string& link, const std::vector<Mount>& mounts) {
  std::vector<Mount> joined = link.empty() ? std::vector<Mount>() : mounts_in(link, mounts);
  for (Mount& mount : joined) mount.frame.clear();
  return joined.empty() ? mounts : joined;
}

}  // namespace radarcal::io
