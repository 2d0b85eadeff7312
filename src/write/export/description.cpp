#include "write/export/description.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "read/input/text.hpp"
#include "read/mounts/yaml_links.hpp"
#include "write/export/formats.hpp"

namespace radarcal::io {
namespace {

constexpr const char* kXmlSpace = " \t\r\n";

struct Edit {
  std::size_t size = 0;  ///< of what it replaces
  std::string text;
};

/// By place, from the end, so that the earlier places stay true.
using Edits = std::map<std::size_t, Edit, std::greater<>>;

bool differs(double before, double after) { return std::abs(after - before) > 1e-9; }

Vector6 pose_numbers(const Joint& joint) { return (Vector6() << joint.xyz, joint.rpy).finished(); }

std::string spelled(const Vector3& values) {
  return fmt::format("{} {} {}", decimal(values[0]), decimal(values[1]), decimal(values[2]));
}

std::vector<Joint> autoware_joints(const Description& description) {
  const std::string title = description.title();
  if (description.text.size() > kMaxYamlBytes) {
    throw InputError(title + ": it is over the limit of 1 MiB");
  }
  const YamlLinks parsed = parse_yaml_links(description.text, title);
  if (parsed.is_export || parsed.links.empty()) {
    throw InputError(
        "the file to update is neither a URDF nor a calibration file of Autoware's, such as "
        "sensor_kit_calibration.yaml");
  }
  std::vector<Joint> joints;
  for (const YamlLink& link : parsed.links) {
    Vector6 numbers;
    for (Index i = 0; i < numbers.size(); ++i) {
      numbers[i] = link.numbers[i].value;
      if (!std::isnan(numbers[i])) continue;
      throw InputError(fmt::format("{}: line {}: '{}' needs a number for {}", title, link.line,
                                   printable(link.child), kPoseNames[i]));
    }
    const std::string name = plain_frame_name(link.child);
    joints.push_back({name, link.parent, name, true, numbers.head<3>(), numbers.tail<3>()});
  }
  return joints;
}

/// A number keeps its tag, and so its unit.
Edits autoware_edits(const Description& description, const std::vector<Joint>& joints) {
  Edits edits;
  const std::vector<YamlLink> links = parse_yaml_links(description.text, description.title()).links;
  for (std::size_t k = 0; k < links.size(); ++k) {
    for (Index i = 0; i < 6; ++i) {
      const YamlNumber& number = links[k].numbers[i];
      const double now = pose_numbers(joints[k])[i];
      if (!differs(number.value, now) || number.at == std::string::npos) continue;
      edits[number.at] = {number.size, decimal(now / number.unit)};
    }
  }
  return edits;
}

/// Of the attribute whose value starts `at`.
void edit_three_numbers(const std::string& urdf, std::size_t at, const Vector3& before,
                        const Vector3& after, Edits& edits) {
  const std::string value = urdf.substr(at, urdf.find(urdf.at(at - 1), at) - at);
  if (value.find('&') != std::string::npos) {
    edits[at] = {value.size(), spelled(after)};
    return;
  }
  std::size_t end = 0;
  for (Index i = 0; i < after.size(); ++i) {
    const std::size_t start = std::min(value.find_first_not_of(kXmlSpace, end), value.size());
    end = std::min(value.find_first_of(kXmlSpace, start), value.size());
    if (differs(before[i], after[i])) edits[at + start] = {end - start, decimal(after[i])};
  }
}

Edits urdf_edits(const Description& description, const std::vector<Joint>& joints) {
  const std::string& urdf = description.text;
  Edits edits;
  for (std::size_t k = 0; k < description.joints.size(); ++k) {
    const Joint& joint = description.joints[k];
    std::string added;
    const auto change = [&](const char* name, std::optional<std::size_t> at, const Vector3& before,
                            const Vector3& after) {
      if (!differs((after - before).cwiseAbs().maxCoeff(), 0)) return;
      if (at) return edit_three_numbers(urdf, *at, before, after, edits);
      added += fmt::format(R"( {}="{}")", name, spelled(after));
    };
    change("xyz", joint.xyz_at, joint.xyz, joints[k].xyz);
    change("rpy", joint.rpy_at, joint.rpy, joints[k].rpy);
    if (added.empty()) continue;
    if (joint.origin_at) {
      edits[*joint.origin_at] = {0, added};
      continue;
    }
    const std::size_t at = joint.first_child_at;
    const std::size_t indent = urdf.find_last_not_of(kXmlSpace, at - 1) + 1;
    edits[at] = {0, fmt::format(R"(<origin xyz="{}" rpy="{}"/>{})", spelled(joints[k].xyz),
                                spelled(joints[k].rpy), urdf.substr(indent, at - indent))};
  }
  return edits;
}

}  // namespace

std::set<std::string> Description::links() const {
  std::set<std::string> names;
  for (const Joint& joint : joints) names.insert({joint.parent, joint.child});
  return names;
}

Description parse_description(const std::string& text) {
  Description description{text, starts_as_xml(text)};
  description.joints =
      description.is_urdf ? parse_joints(text, description.title()) : autoware_joints(description);
  return description;
}

std::string with_numbers(const Description& description, const std::vector<Joint>& joints) {
  std::string text = description.text;
  for (const auto& [at, edit] : description.is_urdf ? urdf_edits(description, joints)
                                                    : autoware_edits(description, joints)) {
    text.replace(at, edit.size, edit.text);
  }
  return text;
}

std::string with_verified_numbers(const Description& description,
                                  const std::vector<Joint>& joints) {
  const Description reread = parse_description(with_numbers(description, joints));
  for (std::size_t k = 0; k < description.joints.size(); ++k) {
    if (k < reread.joints.size() &&
        (pose_numbers(reread.joints[k]) - pose_numbers(joints[k])).norm() < 1e-8) {
      continue;
    }
    throw InputError(fmt::format(
        "{}: the numbers of '{}' cannot be changed by themselves; write them out{}, and save the "
        "file as UTF-8",
        description.title(), printable(joints[k].child),
        description.is_urdf ? "" : ", without anchors or '<<'"));
  }
  return reread.text;
}

}  // namespace radarcal::io
