#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "radarcal/io/write.hpp"
#include "read/input/text.hpp"
#include "write/export/literals.hpp"
#include "write/export/placement.hpp"
#include "write/export/urdf_update.hpp"

namespace radarcal::io {
namespace {

/// The frame that the exported transforms start from.
struct Parent {
  std::string frame;
  std::string description;  ///< for people
  Transform from_result;
};

/// A driver's frame in the parent's. What rests on an undetermined value is marked.
struct ExportedPose {
  Transform transform;
  std::array<bool, 3> has_coordinate{};
  bool has_rotation = false;
};

Parent parent_of(const std::vector<Placement>& placements, const ExportOptions& options) {
  const std::string chosen = plain_frame_name(options.parent_frame);
  const auto origin = std::find_if(placements.begin(), placements.end(),
                                   [](const Placement& radar) { return radar.is_origin; });
  if (origin == placements.end()) {
    return {chosen.empty() ? "base_link" : chosen,
            "the vehicle's frame, with its origin on the rear axle and x forward",
            {}};
  }
  if (!chosen.empty() && chosen != origin->frame) {
    throw InputError(fmt::format(
        "--parent {0}: the result is relative to radar '{1}', and does not tell where that is on "
        "the vehicle. Calibrate with --frame vehicle, or update your own URDF with --urdf; if "
        "'{0}' "
        "is that radar's frame, pass --link {1}={0}",
        printable(chosen), printable(origin->name)));
  }
  return {origin->frame, "the frame of the reference radar", inverse(origin->level_from_driver)};
}

void refuse_shared_frames(const Parent& parent, const std::vector<Placement>& placements) {
  std::map<std::string, std::string> owners{{parent.frame, "the parent"}};
  for (const Placement& radar : placements) {
    if (radar.is_origin) continue;
    const auto [owner, is_new] = owners.emplace(radar.frame, "'" + printable(radar.name) + "'");
    if (is_new) continue;
    throw InputError(fmt::format(
        "radar '{0}' and {1} have the same frame, '{2}'; give it its own with --link {0}=LINK",
        printable(radar.name), owner->second, printable(radar.frame)));
  }
}

ExportedPose pose_of(const Placement& radar, const Parent& parent) {
  const Transform level =
      from_rpy({radar.x.value_or(0), radar.y.value_or(0), radar.z}, {0, 0, radar.yaw.value_or(0)});
  ExportedPose pose{.transform = parent.from_result * level * radar.level_from_driver,
                    .has_rotation = radar.yaw.has_value()};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    constexpr double kNoWeight = 1e-12;
    const Vector3& weights = parent.from_result.rotation[axis];
    pose.has_coordinate[axis] = (radar.x || std::abs(weights[0]) < kNoWeight) &&
                                (radar.y || std::abs(weights[1]) < kNoWeight);
  }
  return pose;
}

std::string heading(const Parent& parent) {
  return fmt::format("Radar mounts from radarcal, in metres and radians. {} is {}.",
                     string_literal(parent.frame), parent.description);
}

std::string provenance(const Placement& radar) {
  std::string text =
      radar.has_nominal
          ? "Height, roll and pitch are not estimated: they are the nominal mount's."
          : "Height, roll and pitch are not estimated, and no nominal mount gave them.";
  for (const std::string& remark : radar.remarks) text += " " + remark;
  return text;
}

/// The comment above a radar, in the formats that need the whole of its pose.
std::string comment_on(const Placement& radar) {
  const std::string name = string_literal(radar.name);
  if (radar.undetermined().empty()) return fmt::format("{}: {}", name, provenance(radar));
  return fmt::format("{} is left out. Undetermined: {}.", name, listed(radar.undetermined()));
}

std::string to_urdf(const Parent& parent, const std::vector<Placement>& placements) {
  const std::string parent_link = xml_attribute(parent.frame);
  std::string text = fmt::format(
      "<robot name=\"radar_mounts\">\n  {}\n  <link name=\"{}\"/>\n\n  {}\n",
      xml_comment(heading(parent)), parent_link, xml_comment("Copy what follows into your robot."));
  for (const Placement& radar : placements) {
    if (radar.is_origin) continue;
    text += fmt::format("\n  {}\n", xml_comment(comment_on(radar)));
    if (!radar.undetermined().empty()) continue;
    const Transform pose = pose_of(radar, parent).transform;
    const auto [x, y, z] = pose.translation;
    const auto [roll, pitch, yaw] = to_rpy(pose);
    text += fmt::format(R"(  <link name="{0}"/>
  <joint name="{0}_joint" type="fixed">
    <parent link="{1}"/>
    <child link="{0}"/>
    <origin xyz="{2} {3} {4}" rpy="{5} {6} {7}"/>
  </joint>
)",
                        xml_attribute(radar.frame), parent_link, decimal(x), decimal(y), decimal(z),
                        decimal(roll), decimal(pitch), decimal(yaw));
  }
  return text + "</robot>\n";
}

std::string to_launch(const Parent& parent, const std::vector<Placement>& placements) {
  // Python looks for an encoding in the comments of the first two lines, so no name goes there.
  std::string text = fmt::format(R"(from launch import LaunchDescription
from launch_ros.actions import Node


# {}
def generate_launch_description():
    return LaunchDescription([
)",
                                 heading(parent));
  for (const Placement& radar : placements) {
    if (radar.is_origin) continue;
    text += fmt::format("        # {}\n", comment_on(radar));
    if (!radar.undetermined().empty()) continue;
    const Transform pose = pose_of(radar, parent).transform;
    const auto [x, y, z] = pose.translation;
    const auto [roll, pitch, yaw] = to_rpy(pose);
    text += fmt::format(R"(        Node(
            package="tf2_ros",
            executable="static_transform_publisher",
            arguments=[
                "--x", "{}", "--y", "{}", "--z", "{}",
                "--roll", "{}", "--pitch", "{}", "--yaw", "{}",
                "--frame-id", {}, "--child-frame-id", {},
            ],
        ),
)",
                        decimal(x), decimal(y), decimal(z), decimal(roll), decimal(pitch),
                        decimal(yaw), string_literal(parent.frame), string_literal(radar.frame));
  }
  return text + "    ])\n";
}

std::string yaml_pose(const ExportedPose& pose) {
  const auto turned = [&](double value) { return pose.has_rotation ? decimal(value) : "null"; };
  const auto coordinate = [&](std::size_t axis) {
    return pose.has_coordinate[axis] ? decimal(pose.transform.translation[axis]) : "null";
  };
  const auto [roll, pitch, yaw] = to_rpy(pose.transform);
  std::string text =
      fmt::format("    xyz: [{}, {}, {}]\n    rpy: [{}, {}, {}]\n    matrix:\n", coordinate(0),
                  coordinate(1), coordinate(2), turned(roll), turned(pitch), turned(yaw));
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const Vector3& row = pose.transform.rotation[axis];
    text += fmt::format("      - [{}, {}, {}, {}]\n", turned(row[0]), turned(row[1]),
                        turned(row[2]), coordinate(axis));
  }
  return text + "      - [0.0, 0.0, 0.0, 1.0]\n";
}

std::string yaml_names(const std::vector<std::string>& names) {
  std::string text;
  // Unquoted, y is a truth value in YAML 1.1.
  for (const std::string& name : names) text += (text.empty() ? "" : ", ") + string_literal(name);
  return "[" + text + "]";
}

std::string to_yaml(const Parent& parent, const std::vector<Placement>& placements) {
  std::string text = fmt::format(
      "# {}\n# A matrix takes points from the radar's frame to the parent's. null is "
      "undetermined.\n"
      "parent_frame: {}\nradars:\n",
      heading(parent), string_literal(parent.frame));
  for (const Placement& radar : placements) {
    text += fmt::format(
        "  # {}\n  - name: {}\n    frame: {}\n{}    undetermined: {}\n    not_estimated: {}\n",
        radar.is_origin ? "The reference." : provenance(radar), string_literal(radar.name),
        string_literal(radar.frame), yaml_pose(pose_of(radar, parent)),
        yaml_names(radar.undetermined()), yaml_names({"z", "roll", "pitch"}));
  }
  return text;
}

}  // namespace

std::string export_mounts(const Result& result, const ExportOptions& options) {
  const std::vector<Placement> placements = placements_of(result, options);
  if (!options.urdf.empty()) return update_urdf(options.urdf, placements, options.parent_frame);

  const Parent parent = parent_of(placements, options);
  refuse_shared_frames(parent, placements);
  if (options.format == ExportFormat::yaml) return to_yaml(parent, placements);
  if (std::none_of(placements.begin(), placements.end(), [](const Placement& radar) {
        return radar.has_estimate() && radar.undetermined().empty();
      })) {
    refuse_undetermined(result.calibration, placements);
  }
  return options.format == ExportFormat::urdf ? to_urdf(parent, placements)
                                              : to_launch(parent, placements);
}

Export export_with_warnings(const Result& result, const ExportOptions& options) {
  return {export_mounts(result, options), {}};
}

}  // namespace radarcal::io
