#include "write/export/formats.hpp"

#include <fmt/format.h>
#include <tinyxml2.h>
#include <yaml-cpp/yaml.h>

#include <Eigen/Geometry>
#include <cmath>

#include "read/input/text.hpp"
#include "support/angles.hpp"
#include "support/rotation.hpp"
#include "write/output/escape.hpp"

namespace radarcal::io {
namespace {

/// In double quotes, in ASCII and on one line: a string in Python too, and safe in a comment.
std::string literal(const std::string& text) {
  YAML::Emitter out;
  out << YAML::EscapeNonAscii << YAML::DoubleQuoted << text;
  return out.c_str();
}

std::string heading(const ExportedRig& rig) {
  return fmt::format("{}, in metres and radians. {} is {}.", kExportHeading, literal(rig.parent),
                     rig.description);
}

std::string comment_on(const ExportedMount& mount) {
  const std::string name = literal(mount.name);
  if (mount.undetermined.empty()) return fmt::format("{}: {}", name, mount.provenance);
  return fmt::format("{} is left out. Undetermined: {}.", name, listed(mount.undetermined));
}

/// x, y, z, roll, pitch and yaw. "null" where one is undetermined.
std::array<std::string, 6> spelled_pose(const ExportedMount& mount) {
  std::array<std::string, 6> numbers;
  for (std::size_t i = 0; i < 3; ++i) {
    const std::optional<double>& coordinate = mount.xyz[i];
    numbers[i] = coordinate ? decimal(*coordinate) : "null";
    numbers[i + 3] = mount.rotation
                         ? decimal(wrap_angle(rpy_of(*mount.rotation)[static_cast<Index>(i)]))
                         : "null";
  }
  return numbers;
}

void emit_numbers(YAML::Emitter& out, const std::vector<std::string>& numbers) {
  out << YAML::Flow << YAML::BeginSeq;
  for (const std::string& number : numbers) {
    number == "null" ? out << YAML::LowerNull << YAML::Null : out << number;
  }
  out << YAML::EndSeq;
}

/// With a w that is not negative.
std::vector<std::string> spelled_quaternion(const ExportedMount& mount) {
  if (!mount.rotation) return {4, "null"};
  Eigen::Vector4d xyzw = Eigen::Quaterniond(*mount.rotation).coeffs();
  if (xyzw.w() < 0) xyzw = -xyzw;
  return {decimal(xyzw.x()), decimal(xyzw.y()), decimal(xyzw.z()), decimal(xyzw.w())};
}

void emit_covariance(YAML::Emitter& out, const std::optional<Matrix6>& covariance) {
  if (!covariance) {
    out << YAML::LowerNull << YAML::Null;
    return;
  }
  out << YAML::BeginSeq;
  for (Index i = 0; i < 6; ++i) {
    std::vector<std::string> row;
    for (Index k = 0; k < 6; ++k) {
      const double value = (*covariance)(std::min(i, k), std::max(i, k));
      // YAML 1.1 takes an exponent only after a point, and with its sign.
      row.push_back(std::isfinite(value) ? fmt::format("{:.9e}", value + 0.0) : "null");
    }
    emit_numbers(out, row);
  }
  out << YAML::EndSeq;
}

}  // namespace

std::string decimal(double value) {
  std::string text = fmt::format("{:.9f}", value);
  while (text.ends_with('0') && !text.ends_with(".0")) text.pop_back();
  return text == "-0.0" ? "0.0" : text;
}

std::string to_yaml(const ExportedRig& rig) {
  YAML::Emitter out;
  out.SetOutputCharset(YAML::EscapeNonAscii);
  out << YAML::Comment(
             heading(rig) +
             "\nA matrix takes points from the radar's frame to the parent's. null is "
             "undetermined."
             "\nA radar's stamp plus its time_offset, in seconds, is the time on the "
             "sensor that clock names."
             "\nA covariance is of x, y, z and small turns about the parent's x, y and z, "
             "from the drive alone.")
      << YAML::BeginMap << "parent_frame" << YAML::DoubleQuoted << rig.parent << "clock"
      << YAML::DoubleQuoted << rig.clock << "radars" << YAML::BeginSeq;
  for (const ExportedMount& mount : rig.mounts) {
    const auto [x, y, z, roll, pitch, yaw] = spelled_pose(mount);
    out << YAML::BeginMap << "name" << YAML::DoubleQuoted << mount.name
        << YAML::Comment(mount.provenance) << "frame" << YAML::DoubleQuoted << mount.frame;
    emit_numbers(out << "xyz", {x, y, z});
    emit_numbers(out << "rpy", {roll, pitch, yaw});
    emit_numbers(out << "quaternion_xyzw", spelled_quaternion(mount));
    out << "matrix" << YAML::BeginSeq;
    for (Index i = 0; i < 3; ++i) {
      std::vector<std::string> row;
      for (const Index k : {0, 1, 2}) {
        row.push_back(mount.rotation ? decimal((*mount.rotation)(i, k)) : "null");
      }
      row.push_back(std::array{x, y, z}[i]);
      emit_numbers(out, row);
    }
    emit_numbers(out, {"0.0", "0.0", "0.0", "1.0"});
    out << YAML::EndSeq << "time_offset";
    mount.time_offset ? out << decimal(*mount.time_offset) : out << YAML::LowerNull << YAML::Null;
    emit_covariance(out << "covariance", mount.covariance);
    // Unquoted, y is a truth value in YAML 1.1.
    out << "undetermined" << YAML::Flow << YAML::DoubleQuoted << mount.undetermined
        << "not_estimated" << YAML::Flow << YAML::DoubleQuoted << mount.not_estimated
        << YAML::EndMap;
  }
  out << YAML::EndSeq << YAML::EndMap;
  return std::string(out.c_str()) + "\n";
}

std::string to_autoware(const ExportedRig& rig) {
  std::string comments = heading(rig);
  for (const ExportedMount& mount : rig.mounts) {
    if (!mount.is_parent) comments += "\n" + comment_on(mount);
  }
  YAML::Emitter out;
  out.SetOutputCharset(YAML::EscapeNonAscii);
  out << YAML::Comment(comments) << YAML::BeginMap << YAML::DoubleQuoted << rig.parent
      << YAML::BeginMap;
  for (const ExportedMount& mount : rig.mounts) {
    if (mount.is_parent || !mount.undetermined.empty()) continue;
    const auto [x, y, z, roll, pitch, yaw] = spelled_pose(mount);
    out << YAML::DoubleQuoted << mount.frame << YAML::BeginMap << "x" << x << "y" << y << "z" << z
        << "roll" << roll << "pitch" << pitch << "yaw" << yaw << YAML::EndMap;
  }
  out << YAML::EndMap << YAML::EndMap;
  return std::string(out.c_str()) + "\n";
}

std::string to_urdf(const ExportedRig& rig) {
  tinyxml2::XMLPrinter out;
  const auto open = [&](const char* element, const char* attribute, const std::string& value) {
    out.OpenElement(element);
    out.PushAttribute(attribute, escape_lines(value).c_str());
  };
  const auto leaf = [&](const char* element, const char* attribute, const std::string& value) {
    open(element, attribute, value);
    out.CloseElement();
  };
  const auto comment = [&](std::string text) {
    // XML has no way to write two hyphens in a comment.
    for (std::size_t at = 0; (at = text.find("--", at)) != std::string::npos;)
      text.insert(++at, " ");
    out.PushComment((" " + text + " ").c_str());
  };
  open("robot", "name", "radar_mounts");
  comment(heading(rig));
  leaf("link", "name", rig.parent);
  comment("Copy what follows into your robot.");
  for (const ExportedMount& mount : rig.mounts) {
    if (mount.is_parent) continue;
    comment(comment_on(mount));
    if (!mount.undetermined.empty()) continue;
    const auto [x, y, z, roll, pitch, yaw] = spelled_pose(mount);
    leaf("link", "name", mount.frame);
    open("joint", "name", mount.frame + "_joint");
    out.PushAttribute("type", "fixed");
    leaf("parent", "link", rig.parent);
    leaf("child", "link", mount.frame);
    open("origin", "xyz", fmt::format("{} {} {}", x, y, z));
    out.PushAttribute("rpy", fmt::format("{} {} {}", roll, pitch, yaw).c_str());
    out.CloseElement();
    out.CloseElement();
  }
  out.CloseElement();
  return out.CStr();
}

std::string to_launch(const ExportedRig& rig) {
  // Python looks for an encoding in the comments of the first two lines, so no name goes there.
  std::string text = fmt::format(R"(from launch import LaunchDescription
from launch_ros.actions import Node


# {}
def generate_launch_description():
    return LaunchDescription([
)",
                                 heading(rig));
  for (const ExportedMount& mount : rig.mounts) {
    if (mount.is_parent) continue;
    text += fmt::format("        # {}\n", comment_on(mount));
    if (!mount.undetermined.empty()) continue;
    const auto [x, y, z, roll, pitch, yaw] = spelled_pose(mount);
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
                        x, y, z, roll, pitch, yaw, literal(rig.parent), literal(mount.frame));
  }
  return text + "    ])\n";
}

}  // namespace radarcal::io
