#include "write/export/earlier_export.hpp"

#include "write/export/description.hpp"
#include "write/export/formats.hpp"
#include "write/export/joint_update.hpp"

namespace radarcal::io {
namespace {

std::size_t occurrences(const std::string& text, std::initializer_list<const char*> parts) {
  std::size_t count = 0;
  for (const char* part : parts) {
    for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos; ++at) ++count;
  }
  return count;
}

/// Each transform that radarcal writes has a comment that opens with its radar's name in quotes,
/// or, in its own YAML, a list of what is not estimated.
bool is_untouched_new_file(const std::string& text) {
  constexpr std::size_t kLongestPreamble = 120;  // a launch file's imports
  return text.find(kExportHeading) < kLongestPreamble &&
         occurrences(text, {"<joint", "Node(", " yaw:", "- name:"}) <=
             occurrences(text, {"<!-- \"", "# \"", "not_estimated:"});
}

/// With one number in place of all those of the radars.
std::string without_radars(const Description& description, const Layout& layout) {
  const std::set<std::string> links = description.links();
  std::vector<Joint> joints = description.joints;
  for (const Placement& radar : layout.radars) {
    const auto joint = std::ranges::find(joints, link_of(radar, links), &Joint::child);
    if (joint != joints.end()) joint->xyz = joint->rpy = Vector3::Constant(0.123456789);
  }
  return with_numbers(description, joints);
}

}  // namespace

bool is_earlier_export(const std::string& existing, const Result& result,
                       const ExportOptions& options) {
  if (existing.empty() || is_untouched_new_file(existing)) return true;
  if (options.update.empty()) return false;
  const Description updated = parse_description(options.update);
  const Layout layout = layout_of(result, options, updated.links());
  try {
    return without_radars(parse_description(existing), layout) == without_radars(updated, layout);
  } catch (const InputError&) {
    return false;  // It is no description at all.
  }
}

}  // namespace radarcal::io
