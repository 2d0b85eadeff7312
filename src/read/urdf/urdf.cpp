#include "read/urdf/urdf.hpp"

#include "read/input/file_bytes.hpp"
#include "read/urdf/joints.hpp"

namespace radarcal::io {

bool is_urdf(const std::string& path) {
  constexpr std::size_t kLongestPreamble = 64 << 10;  // licences come first
  const std::string start = file_start(path, kLongestPreamble);
  return starts_as_xml(start) && start.find("<robot") != std::string::npos;
}

void read_urdf(const Request& request, Sink& sink) {
  if (request.content != Content::mounts) {
    throw NothingToRead(request.path + ": a URDF holds only mounts; pass it with --nominal");
  }
  const std::string urdf = whole_file(request.path, kMaxUrdfBytes);
  const std::vector<Mount> mounts = fixed_transforms(parse_joints(urdf, request.path)).mounts();
  if (mounts.empty()) {
    throw NothingToRead(request.path + ": no link is joined to the vehicle's by fixed joints");
  }
  for (const Mount& mount : mounts) sink.add(mount);
  sink.advance(urdf.size());
}

}  // namespace radarcal::io
