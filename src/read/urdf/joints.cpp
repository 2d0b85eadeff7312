#include "read/urdf/joints.hpp"

#include <fmt/core.h>
#include <tinyxml2.h>

#include <algorithm>
#include <array>
#include <locale>
#include <set>
#include <sstream>
#include <string_view>

#include "read/input/text.hpp"

namespace radarcal::io {
namespace {

using tinyxml2::XMLElement;

class JointParser {
 public:
  JointParser(const std::string& urdf, std::string where) : urdf_(urdf), where_(std::move(where)) {
    if (urdf.size() > kMaxUrdfBytes) {
      throw InputError(fmt::format("{}: it is over the limit of {} MiB for a URDF", where_,
                                   kMaxUrdfBytes >> 20));
    }
    // TinyXML-2 parses one copy of the text in place, so its strings lie where the text has them.
    // A last comment shows where that copy starts.
    const std::string opened = urdf + "<!--";
    const std::string marked = opened + "end-->";
    if (document_.Parse(marked.data(), marked.size()) != tinyxml2::XML_SUCCESS) {
      throw InputError(
          fmt::format("{}, line {}: this is not well-formed XML ({}); see what check_urdf says",
                      where_, std::max(document_.ErrorLineNum(), 1), document_.ErrorName()));
    }
    const XMLElement* robot = document_.RootElement();
    if (robot == nullptr || std::string_view(robot->Name()) != "robot") {
      throw InputError(where_ + ": it is not a URDF, whose outermost element is <robot>");
    }
    if (std::string_view(document_.LastChild()->Value()) != "end") {
      throw InputError(where_ + ": its end is not well-formed XML; see what check_urdf says");
    }
    start_ = document_.LastChild()->Value() - opened.size();
    refuse_macros(*robot);
  }

  std::vector<Joint> joints() const {
    std::vector<Joint> found;
    std::set<std::string> children;
    for (const XMLElement* element = document_.RootElement()->FirstChildElement("joint");
         element != nullptr; element = element->NextSiblingElement("joint")) {
      found.push_back(joint_of(*element));
      if (!children.insert(found.back().child).second) {
        refuse(*element, fmt::format("link '{}' is the child of two joints; remove one of them",
                                     printable(found.back().child)));
      }
    }
    return found;
  }

 private:
  [[noreturn]] void refuse(const XMLElement& element, const std::string& fault) const {
    throw InputError(fmt::format("{}, line {}: {}", where_, element.GetLineNum(), fault));
  }

  [[noreturn]] void refuse_xacro(const XMLElement& element, std::string_view sign) const {
    refuse(element, fmt::format("'{}' is xacro, not plain URDF; expand it first, as in: xacro "
                                "robot.urdf.xacro > robot.urdf",
                                printable(sign)));
  }

  /// TinyXML-2 limits the depth, and so this recursion.
  void refuse_macros(const XMLElement& element) const {
    if (std::string_view(element.Name()).starts_with("xacro:"))
      refuse_xacro(element, element.Name());
    for (const XMLElement* child = element.FirstChildElement(); child != nullptr;
         child = child->NextSiblingElement()) {
      refuse_macros(*child);
    }
  }

  std::size_t offset_of(const char* parsed) const {
    return static_cast<std::size_t>(parsed - start_);
  }

  std::string attribute(const XMLElement& element, const char* name) const {
    const char* found = element.Attribute(name);
    std::string value = found == nullptr ? "" : found;
    if (value.find("${") != std::string::npos || value.find("$(") != std::string::npos) {
      refuse_xacro(element, value);
    }
    return value;
  }

  std::string link(const XMLElement& joint, const char* role) const {
    const XMLElement* element = joint.FirstChildElement(role);
    std::string name = element == nullptr ? "" : plain_frame_name(attribute(*element, "link"));
    if (name.empty()) refuse(joint, fmt::format("this joint needs a <{} link=\"...\"/>", role));
    return name;
  }

  /// Zeros if the attribute is absent.
  template <std::size_t Count>
  std::array<double, Count> numbers(const XMLElement& origin, const char* name) const {
    std::array<double, Count> values{};
    if (origin.Attribute(name) == nullptr) return values;
    std::istringstream text(attribute(origin, name));
    text.imbue(std::locale::classic());
    for (double& value : values) text >> value;
    if (std::string rest; text.fail() || text >> rest) {
      refuse(origin, fmt::format("{}=\"{}\" should be {} numbers with spaces between them", name,
                                 printable(origin.Attribute(name)), Count));
    }
    return values;
  }

  Joint joint_of(const XMLElement& element) const {
    Joint joint{.name = attribute(element, "name"),
                .parent = link(element, "parent"),
                .child = link(element, "child"),
                .is_fixed = attribute(element, "type") == "fixed",
                .first_child_at = urdf_.rfind('<', offset_of(element.FirstChildElement()->Name()))};
    const XMLElement* origin = element.FirstChildElement("origin");
    if (origin == nullptr) return joint;
    joint.origin_at = offset_of(origin->Name()) + std::string_view("origin").size();
    if (const char* xyz = origin->Attribute("xyz")) joint.xyz_at = offset_of(xyz);
    if (const char* rpy = origin->Attribute("rpy")) joint.rpy_at = offset_of(rpy);
    joint.xyz = Vector3(numbers<3>(*origin, "xyz").data());
    joint.rpy = Vector3(numbers<3>(*origin, "rpy").data());
    joint.has_quaternion = origin->Attribute("quat_xyzw") != nullptr;
    if (joint.has_quaternion) {
      const auto rotation = from_quaternion(joint.xyz, numbers<4>(*origin, "quat_xyzw"));
      if (!rotation) refuse(*origin, "quat_xyzw should have length 1");
      joint.rpy = to_rpy(*rotation);
    }
    return joint;
  }

  std::string_view urdf_;
  std::string where_;
  tinyxml2::XMLDocument document_;
  const char* start_ = nullptr;  ///< of the document's copy of the text
};

}  // namespace

bool starts_as_xml(std::string_view text) {
  const std::size_t first = text.find_first_not_of("\xEF\xBB\xBF \t\r\n");
  return first != std::string_view::npos && text[first] == '<';
}

std::vector<Joint> parse_joints(const std::string& urdf, const std::string& where) {
  return JointParser(urdf, where).joints();
}

}  // namespace radarcal::io
