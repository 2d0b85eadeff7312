#include "write/export/autoware.hpp"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <set>

#include "read/input/text.hpp"
#include "write/export/formats.hpp"
#include "write/export/joint_update.hpp"

namespace radarcal::io {
namespace {

constexpr const char* kTitle = "the Autoware file";
constexpr std::size_t kMaxBytes = 1 << 20;
constexpr std::size_t kMaxFrames = 10000;  // aliases can make a small file hold any number

[[noreturn]] void refuse(const YAML::Mark& place, const std::string& fault) {
  throw InputError(fmt::format("{}, line {}: {}", kTitle, std::max(place.line, 0) + 1, fault));
}

struct Entries {
  std::vector<Joint> joints;
  std::vector<YAML::Node> nodes;  ///< of each joint's six numbers
};

Vector6 numbers_in(const YAML::Node& key, const YAML::Node& node) {
  Vector6 numbers;
  for (Index i = 0; i < numbers.size(); ++i) {
    const bool has_it = node.IsMap() && node[kPoseNames[i]].IsDefined();
    numbers[i] = has_it ? node[kPoseNames[i]].as<double>(HUGE_VAL) : HUGE_VAL;
    if (std::isfinite(numbers[i])) continue;
    refuse(key.Mark(),
           fmt::format("'{}' needs a number for {}. The file should map a parent frame to its "
                       "sensors, and each of those to x, y, z, roll, pitch and yaw",
                       printable(key.Scalar()), kPoseNames[i]));
  }
  return numbers;
}

Entries parse(const std::string& yaml) try {
  const YAML::Node root = YAML::Load(yaml);
  if (!root.IsMap()) refuse({}, "this is no calibration file; give sensor_kit_calibration.yaml");
  Entries entries;
  std::set<std::string> children;
  for (const auto& parent : root) {
    if (!parent.second.IsMap()) continue;
    for (const auto& child : parent.second) {
      const Vector6 numbers = numbers_in(child.first, child.second);
      const std::string name = plain_frame_name(child.first.Scalar());
      if (!children.insert(name).second || children.size() > kMaxFrames) {
        refuse(child.first.Mark(),
               fmt::format("'{}' is placed twice; remove one of them", printable(name)));
      }
      entries.joints.push_back({name, plain_frame_name(parent.first.Scalar()), name, true,
                                numbers.head<3>(), numbers.tail<3>()});
      entries.nodes.push_back(child.second);
    }
  }
  if (entries.joints.empty()) refuse({}, "it places no sensor; give sensor_kit_calibration.yaml");
  return entries;
} catch (const YAML::Exception& error) {
  refuse(error.mark, "this is not valid YAML (" + printable(error.msg) + ")");
}

/// Hangs the file's parents from base_link, where the nominal mounts place them.
Description description_of(const std::vector<Joint>& joints, const Layout& layout) {
  Description description{kTitle, joints, layout.parent, true};
  for (const Joint& joint : joints) {
    const std::string& parent = joint.parent;
    if (parent == "base_link" || parent.ends_with("/base_link") ||
        std::ranges::count(description.joints, parent, &Joint::child) > 0) {
      continue;
    }
    const Mount* mount = layout.nominal_named(parent);
    if (mount != nullptr && !numbers_of(*mount).hasNaN()) {
      const Vector6 numbers = numbers_of(*mount);
      description.joints.push_back(
          {parent, "base_link", parent, true, numbers.head<3>(), numbers.tail<3>()});
      if (parent == layout.parent) description.vehicle_link.clear();
    } else if (layout.frame == Frame::vehicle && parent != layout.parent) {
      throw InputError(
          fmt::format("{0}: nothing tells where '{1}' is on the vehicle. Pass --nominal "
                      "sensors_calibration.yaml; "
                      "or, if its origin is on the rear axle, --parent {1}",
                      kTitle, printable(parent)));
    }
  }
  return description;
}

Vector6 pose_numbers(const Joint& joint) { return (Vector6() << joint.xyz, joint.rpy).finished(); }

/// Emitting the parsed tree again would lose the user's comments.
std::string rewritten(std::string yaml, const Entries& before, const std::vector<Joint>& after) {
  // From the end, so that the earlier places stay true.
  std::map<std::size_t, std::pair<std::size_t, std::string>, std::greater<>> edits;
  for (std::size_t k = 0; k < before.joints.size(); ++k) {
    for (Index i = 0; i < 6; ++i) {
      const double now = pose_numbers(after[k])[i];
      if (!differs(pose_numbers(before.joints[k])[i], now)) continue;
      const YAML::Node node = before.nodes[k][kPoseNames[i]];
      const std::size_t at = yaml.find(node.Scalar(), static_cast<std::size_t>(node.Mark().pos));
      if (at != std::string::npos) edits[at] = {node.Scalar().size(), decimal(now)};
    }
  }
  for (const auto& [at, edit] : edits) yaml.replace(at, edit.first, edit.second);

  const Entries reread = parse(yaml);
  for (std::size_t k = 0; k < before.joints.size(); ++k) {
    if (k < reread.joints.size() &&
        (pose_numbers(reread.joints[k]) - pose_numbers(after[k])).norm() < 1e-8) {
      continue;
    }
    refuse(before.nodes[k].Mark(),
           fmt::format("the numbers of '{}' cannot be changed by themselves; write them out, "
                       "without anchors, and save the file as UTF-8",
                       printable(before.joints[k].name)));
  }
  return yaml;
}

}  // namespace

std::string update_autoware(const std::string& yaml, const Layout& layout,
                            std::vector<std::string>& warnings) {
  if (yaml.size() > kMaxBytes) refuse({}, "it is over the limit of 1 MiB");
  // The parser's places do not count a byte order mark.
  const std::size_t start = yaml.starts_with("\xEF\xBB\xBF") ? 3 : 0;
  const Entries entries = parse(yaml.substr(start));
  const Description description = description_of(entries.joints, layout);
  return yaml.substr(0, start) +
         rewritten(yaml.substr(start), entries, updated_joints(description, layout, warnings));
}

}  // namespace radarcal::io
