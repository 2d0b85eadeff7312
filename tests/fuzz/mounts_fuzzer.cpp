// The input is a URDF if it starts as XML does. Otherwise it is a YAML file of mounts, and after a
// zero the file that places its sensor kit.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "read/mounts/mounts.hpp"
#include "read/urdf/joints.hpp"

namespace {

using namespace radarcal;

// An export writes at the places that the parser gives, so those must lie in the text.
std::vector<Mount> read_as_urdf(const std::string& text) {
  const std::vector<io::Joint> joints = io::parse_joints(text, "fuzz");
  for (const io::Joint& joint : joints) {
    if (text.at(joint.first_child_at) != '<') std::abort();
    for (const auto& place : {joint.xyz_at, joint.rpy_at, joint.origin_at}) {
      if (place.value_or(0) >= text.size()) std::abort();
    }
  }
  return io::fixed_transforms(joints).mounts();
}

std::vector<Mount> read_as_yaml(const std::string& text) {
  const std::size_t zero = text.find('\0');
  std::vector<io::YamlText> files = {{"fuzz", text.substr(0, zero)}};
  if (zero != std::string::npos) files.push_back({"above", text.substr(zero + 1)});
  return io::mounts_in_yaml(files);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(reinterpret_cast<const char*>(data), size);
  try {
    for (const Mount& m : io::starts_as_xml(text) ? read_as_urdf(text) : read_as_yaml(text)) {
      if (std::isinf(m.x + m.y + m.z + m.roll + m.pitch + m.yaw)) std::abort();
    }
  } catch (const InputError&) {
    return 0;  // A refusal is a right answer.
  }
  return 0;
}
