#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "read/input/file_bytes.hpp"
#include "read/input/transform_tree.hpp"
#include "read/mounts/mounts.hpp"
#include "support/angles.hpp"

namespace radarcal::io {
namespace {

constexpr std::size_t kMostBytes = 1 << 20;
constexpr std::size_t kMostMounts = 1024;

struct Link {
  std::string parent;
  Mount mount;
};

class YamlReader {
 public:
  YamlReader(const std::string& where, std::vector<Link>& links) : where_(where), links_(links) {}

  /// True for our own export, whose mounts are not composed.
  bool read(const YAML::Node& root) {
    if (root.IsMap() && root["radars"] && root["radars"].IsSequence()) {
      for (const YAML::Node& radar : root["radars"]) {
        const auto part = [&](const char* key, std::size_t index) {
          const YAML::Node list = radar[key];
          if (!list || list.IsNull()) return YAML::Node();
          if (!list.IsSequence() || list.size() != 3)
            refuse(list, fmt::format("{} should be a list of three numbers", key));
          return list[index];
        };
        if (!radar.IsMap() || !radar["name"]) refuse(radar, "this radar needs a name");
        add({}, radar["name"],
            {part("xyz", 0), part("xyz", 1), part("xyz", 2), part("rpy", 0), part("rpy", 1),
             part("rpy", 2)});
      }
      return true;
    }
    if (!root.IsMap()) return false;
    for (const auto& parent : root) {
      if (!parent.second.IsMap()) continue;
      for (const auto& child : parent.second) {
        if (++entries_ > 16 * kMostMounts)
          refuse(child.first, "the file has too many entries for one of mounts");
        const YAML::Node pose = child.second;
        if (!pose.IsMap()) continue;
        refuse_near_misses(pose);
        const std::array<YAML::Node, 6> numbers = {pose["x"],    pose["y"],     pose["z"],
                                                   pose["roll"], pose["pitch"], pose["yaw"]};
        if (std::any_of(numbers.begin(), numbers.end(),
                        [](const YAML::Node& number) { return number.IsDefined(); })) {
          add(parent.first.Scalar(), child.first, numbers);
        }
      }
    }
    return false;
  }

 private:
  [[noreturn]] void refuse(const YAML::Node& node, std::string_view fault) const {
    throw InputError(fmt::format("{}: line {}: {}", where_, node.Mark().line + 1, fault));
  }

  /// "Yaw", "yaw_deg" or "x:1" would otherwise pass for a number that was left out.
  void refuse_near_misses(const YAML::Node& pose) {
    for (const auto& entry : pose) {
      if (++entries_ > 16 * kMostMounts)
        refuse(entry.first, "the file has too many entries for one of mounts");
      const std::string& key = entry.first.Scalar();
      const std::string word = lower_case(key.substr(0, key.find_first_of("_: [(")));
      for (const char* name : {"x", "y", "z", "roll", "pitch", "yaw"}) {
        if (word == name && key != name)
          refuse(entry.first, fmt::format("write '{}' as '{}: NUMBER', in metres or radians",
                                          printable(key), name));
      }
    }
  }

  double number(const YAML::Node& node, bool is_angle) const {
    if (!node || node.IsNull()) return std::nan("");
    const auto value = node.as<double>(HUGE_VAL);
    constexpr double kFarthest = 1e6;  // m
    if (std::abs(value) > kFarthest)
      refuse(node,
             fmt::format("'{}' is not a number with a decimal point; correct it, or write null",
                         printable(node.Scalar())));
    if (is_angle && std::abs(value) > radians(361))
      refuse(node, fmt::format("{:g} is too large for radians; convert it from degrees", value));
    return value;
  }

  void add(const std::string& parent, const YAML::Node& name, const std::array<YAML::Node, 6>& v) {
    const std::string child = name.IsNull() ? "null" : as_utf8(name.Scalar());
    if (links_.size() == kMostMounts)
      refuse(name, fmt::format("there are over {} mounts, the limit", kMostMounts));
    if (std::find(names_.begin(), names_.end(), child) != names_.end())
      refuse(name,
             fmt::format("'{}' has a mount already; remove one of the two", printable(child)));
    names_.push_back(child);
    links_.push_back({as_utf8(parent),
                      {child, number(v[0], false), number(v[1], false), number(v[5], true),
                       number(v[2], false), number(v[3], true), number(v[4], true), true}});
  }

  const std::string& where_;
  std::vector<Link>& links_;
  std::vector<std::string> names_;
  std::size_t entries_ = 0;
};

/// With `stand_in` for each number that is missing, a little different every time.
TransformTree composed(const std::vector<Link>& links, double stand_in) {
  TransformTree tree;
  const auto known = [&](double value) { return std::isnan(value) ? stand_in *= 1.001 : value; };
  for (const auto& [parent, m] : links) {
    tree.add(parent, m.name,
             from_rpy({known(m.x), known(m.y), known(m.z)},
                      {known(m.roll), known(m.pitch), known(m.yaw)}));
  }
  return tree;
}

/// A composed number is unknown if it changes with those that are missing.
YamlMounts compose(const std::vector<Link>& links) {
  const TransformTree tree = composed(links, 0);
  std::vector<Mount> mounts = tree.mounts();
  const std::vector<Mount> others = composed(links, 0.1).mounts();
  for (std::size_t i = 0; i < mounts.size(); ++i) {
    for (const auto part :
         {&Mount::x, &Mount::y, &Mount::z, &Mount::roll, &Mount::pitch, &Mount::yaw}) {
      constexpr double kRounding = 1e-9;
      if (std::abs(wrap_angle(mounts[i].*part - others[i].*part)) > kRounding)
        mounts[i].*part = std::nan("");
    }
  }
  return {mounts, tree.vehicle_frame()};
}

}  // namespace

bool is_yaml(const std::string& path) {
  const std::string name = lower_case(path);
  const std::string start = '\n' + file_start(path, 4096);
  return name.ends_with(".yaml") || name.ends_with(".yml") ||
         start.find("\nparent_frame:") != std::string::npos ||
         start.find("base_link:\n") != std::string::npos;
}

YamlMounts mounts_in_yaml(const std::vector<YamlText>& files) {
  std::vector<Link> links;
  for (const auto& [where, text] : files) {
    const std::size_t first = links.size();
    try {
      if (YamlReader(where, links).read(YAML::Load(text))) {
        std::vector<Mount> mounts;
        for (std::size_t i = first; i < links.size(); ++i) mounts.push_back(links[i].mount);
        return {mounts};
      }
    } catch (const YAML::Exception& error) {
      throw InputError(fmt::format("{}: line {}: this is not YAML ({}); correct it", where,
                                   error.mark.line + 1, printable(error.msg)));
    }
    if (links.size() == first) {
      throw NothingToRead(where +
                          ": it is neither radarcal's exported YAML nor Autoware's, with x, y, z, "
                          "roll, pitch and yaw under each frame");
    }
  }
  return compose(links);
}

void read_yaml_mounts(const Request& request, Sink& sink) {
  if (request.content != Content::mounts)
    throw NothingToRead(request.path + ": a YAML file holds only mounts; pass it with --nominal");
  const std::filesystem::path above =
      std::filesystem::path(request.path).replace_filename("sensors_calibration.yaml");
  std::vector<YamlText> files;
  if (std::error_code ignored; std::filesystem::is_regular_file(above, ignored))
    files.push_back({above, whole_file(above, kMostBytes)});
  files.push_back({request.path, whole_file(request.path, kMostBytes)});
  const YamlMounts found = mounts_in_yaml(files);
  for (const Mount& mount : found.mounts) sink.add(mount);
  sink.name_root(found.root);
}

}  // namespace radarcal::io
