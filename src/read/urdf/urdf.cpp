#include "read/urdf/urdf.hpp"

#include "read/input/file_bytes.hpp"
#include "read/urdf/joints.hpp"

namespace radarcal::io {

bool is_urdf(const std::string& path) {
  constexpr std::size_t kLongestPreamble = 64 << 10;  // licences come first
  const std::string start = file_start(path, kLongestPreamble);
  const std::size_t first = start.find_first_not_of("\xEF\xBB\xBF \t\r\n");
  return first != std::string::npos && start[first] == '<' &&
         start.find("<robot") != std::string::npos;
}

void read_urdf(const Request& request, Sink& sink) {
  if (request.content != Content::mounts) {
    throw NothingToRead(request.path + ": a URDF holds only mounts; pass it with --nominal");
  }
  const std::string urdf = whole_file(request.path, kMaxUrdfBytes);
  const TransformTree tree = fixed_transforms(parse_joints(urdf, request.path));
  const std::vector<Mount> mounts = tree.mounts();
  if (mounts.empty()) {
    throw NothingToRead(request.path + ": no link is joined to the vehicle's by fixed joints");
  }
  for (const Mount& mount : mounts) sink.add(mount);
  sink.name_root(tree.vehicle_frame());
  sink.advance(urdf.size());
}

}  // namespace radarcal::io
