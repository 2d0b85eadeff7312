#include <algorithm>
#include <filesystem>

#include "read/input/file_bytes.hpp"
#include "read/input/transform_tree.hpp"
#include "read/mounts/mounts.hpp"
#include "read/mounts/yaml_links.hpp"

namespace radarcal::io {
namespace {

/// Each in the frame of its own parent.
std::vector<Mount> links_in(const YamlText& file) {
  std::vector<Mount> mounts;
  for (const YamlLink& link : parse_yaml_links(file.text, file.where).links) {
    const auto& [x, y, z, roll, pitch, yaw] = link.numbers;
    mounts.push_back({link.child, x.value, y.value, yaw.value, z.value, roll.value, pitch.value,
                      true, link.parent});
  }
  return mounts;
}

}  // namespace

bool is_yaml(const std::string& path) {
  const std::string name = lower_case(path);
  const std::string start = '\n' + file_start(path, 4096);
  return name.ends_with(".yaml") || name.ends_with(".yml") ||
         start.find("\nparent_frame:") != std::string::npos ||
         start.find("base_link:\n") != std::string::npos;
}

std::vector<Mount> mounts_in_yaml(const std::vector<YamlText>& files) {
  std::vector<Mount> links = links_in(files.front());
  if (links.empty()) {
    throw NothingToRead(files.front().where +
                        ": it is neither radarcal's exported YAML nor Autoware's, with x, y, z, "
                        "roll, pitch and yaw under each frame");
  }
  const auto is_loose = [&](const Mount& link) {
    return !names_the_vehicle(link.frame) && find_mount(links, link.frame) == nullptr;
  };
  for (std::size_t i = 1; i < files.size() && std::ranges::any_of(links, is_loose); ++i) {
    const std::vector<Mount> above = links_in(files[i]);
    const auto is_placed = [&](const Mount& link) { return find_mount(above, link.frame); };
    if (std::ranges::any_of(links, is_placed))
      links.insert(links.end(), above.begin(), above.end());
  }
  TransformTree tree;
  for (const Mount& link : links) tree.add(link.frame, link.name, Transform::Identity());
  const std::string root =
      tree.vehicle_frame().empty() ? links.front().frame : tree.vehicle_frame();
  const auto is_on_root = [&](const Mount& link) { return link.frame == root; };
  if (!std::ranges::all_of(links, is_on_root)) links = mounts_in(root, links);
  for (Mount& mount : links) mount.frame = names_the_vehicle(root) ? "" : root;
  return links;
}

std::string sensors_calibration_beside(const std::string& path) {
  const std::filesystem::path beside =
      std::filesystem::path(path).replace_filename("sensors_calibration.yaml");
  std::error_code ignored;
  return beside != path && std::filesystem::is_regular_file(beside, ignored) ? beside.string() : "";
}

void read_yaml_mounts(const Request& request, Sink& sink) {
  if (request.content != Content::mounts)
    throw NothingToRead(request.path + ": a YAML file holds only mounts; pass it with --nominal");
  std::vector<YamlText> files;
  for (const std::string& path : {request.path, sensors_calibration_beside(request.path)}) {
    if (!path.empty()) files.push_back({path, whole_file(path, kMaxYamlBytes)});
  }
  for (const Mount& mount : mounts_in_yaml(files)) sink.add(mount);
}

}  // namespace radarcal::io
