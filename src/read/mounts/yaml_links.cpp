#include "read/mounts/yaml_links.hpp"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <map>
#include <set>
#include <string_view>
#include <utility>

#include "radarcal/types.hpp"
#include "read/input/text.hpp"
#include "support/angles.hpp"

namespace radarcal::io {
namespace {

constexpr std::size_t kMostMounts = 1024;
// Aliases can make a small file hold any number of entries, or hold itself.
constexpr std::size_t kMostEntries = 32 * kMostMounts;
constexpr int kDeepestMerge = 8;

struct UnitTag {
  std::string_view tag;
  bool is_angle;
  double unit;
};

constexpr std::array<UnitTag, 6> kXacroUnits = {{{"!radians", true, 1},
                                                 {"!degrees", true, kPi / 180},
                                                 {"!meters", false, 1},
                                                 {"!millimeters", false, 0.001},
                                                 {"!foot", false, 0.3048},
                                                 {"!inches", false, 0.0254}}};

struct Entry {
  YAML::Node key;
  YAML::Node value;
};

using Entries = std::map<std::string, Entry>;

YAML::Node value_in(const Entries& entries, const std::string& key) {
  const auto found = entries.find(key);
  return found == entries.end() ? YAML::Node() : found->second.value;
}

std::string name_in(const YAML::Node& node) {
  return node.IsNull() ? "null" : as_utf8(node.Scalar());
}

class LinkParser {
 public:
  LinkParser(const std::string& text, const std::string& where) : text_(text), where_(where) {}

  YamlLinks parse() try {
    const Entries root = entries_of(YAML::Load(with_line_feeds(text_)));
    const bool is_export = value_in(root, "radars").IsSequence();
    is_export ? read_export(root) : read_autoware(root);
    return {links_, is_export};
  } catch (const YAML::Exception& error) {
    refuse(error.mark, fmt::format("this is not YAML ({}); correct it", printable(error.msg)));
  }

 private:
  [[noreturn]] void refuse(const YAML::Mark& place, std::string_view fault) const {
    throw InputError(fmt::format("{}: line {}: {}", where_, std::max(place.line, 0) + 1, fault));
  }

  /// Empty unless it is a map. Its own keys come before those that `<<` merges in, and an earlier
  /// map of a merge before a later one. Of a repeated key, PyYAML takes the last and yaml-cpp the
  /// first.
  Entries entries_of(const YAML::Node& map, int depth = 0) {
    Entries own;
    if (!map.IsMap()) return own;
    for (const auto& entry : map) {
      if (++entries_ > kMostEntries || depth > kDeepestMerge) {
        refuse(entry.first.Mark(), "the file has too many entries for one of mounts");
      }
      const std::string key = name_in(entry.first);
      if (own.emplace(key, Entry{entry.first, entry.second}).second) continue;
      refuse(entry.first.Mark(),
             fmt::format("'{}' is given twice; remove one of the two", printable(key)));
    }
    const auto merge = own.extract("<<");
    if (!merge) return own;
    const auto merge_in = [&](const YAML::Node& other) {
      if (!other.IsMap() || ++entries_ > kMostEntries) {
        refuse(merge.mapped().key.Mark(), "'<<' should name a map to merge, as in <<: *front");
      }
      own.merge(entries_of(other, depth + 1));
    };
    const YAML::Node merged = merge.mapped().value;
    if (merged.IsSequence()) {
      for (const YAML::Node& other : merged) merge_in(other);
    } else {
      merge_in(merged);
    }
    return own;
  }

  void read_export(const Entries& root) {
    const YAML::Node named = value_in(root, "parent_frame");
    const std::string parent_frame = named.IsScalar() ? name_in(named) : "base_link";
    std::string parent = parent_frame;
    for (const YAML::Node& item : value_in(root, "radars")) {
      const Entries radar = entries_of(item);
      if (!radar.contains("name")) refuse(item.Mark(), "this radar needs a name");
      const auto part = [&](const char* key, std::size_t index) {
        const YAML::Node list = value_in(radar, key);
        if (list.IsNull()) return YAML::Node();
        if (!list.IsSequence() || list.size() != 3) {
          refuse(list.Mark(), fmt::format("{} should be a list of three numbers", key));
        }
        return list[index];
      };
      add({}, value_in(radar, "name"),
          {part("xyz", 0), part("xyz", 1), part("xyz", 2), part("rpy", 0), part("rpy", 1),
           part("rpy", 2)});
      // The radars go by their names, and so does one that is the parent.
      if (name_in(value_in(radar, "frame")) == parent_frame) parent = links_.back().child;
    }
    for (YamlLink& link : links_) link.parent = parent;
  }

  void read_autoware(const Entries& root) {
    for (const auto& [parent, children] : root) {
      for (const auto& [name, child] : entries_of(children.value)) {
        const Entries pose = entries_of(child.value);
        refuse_near_misses(pose);
        if (std::ranges::none_of(kPoseNames, [&](const char* key) { return pose.contains(key); })) {
          continue;
        }
        const auto part = [&](std::size_t index) { return value_in(pose, kPoseNames[index]); };
        add(parent, child.key, {part(0), part(1), part(2), part(3), part(4), part(5)});
      }
    }
  }

  /// "Yaw", "yaw_deg" or "x:1" would otherwise pass for a number that was left out.
  void refuse_near_misses(const Entries& pose) const {
    for (const auto& [key, entry] : pose) {
      const std::string word = lower_case(key.substr(0, key.find_first_of("_: [(")));
      if (word == key || std::ranges::count(kPoseNames, word) == 0) continue;
      refuse(entry.key.Mark(),
             fmt::format("write '{}' as '{}: NUMBER', in metres or radians", printable(key), word));
    }
  }

  double unit_of(const YAML::Node& node, bool is_angle) const {
    const std::string& tag = node.Tag();
    if (tag.size() <= 1 || tag.starts_with("tag:yaml.org,2002:")) return 1;
    const auto* known = std::ranges::find(kXacroUnits, tag, &UnitTag::tag);
    if (known != kXacroUnits.end() && known->is_angle == is_angle) return known->unit;
    refuse(node.Mark(), fmt::format("'{}' is no unit of {}; remove it, and give the number in {}",
                                    printable(tag), is_angle ? "an angle" : "a length",
                                    is_angle ? "radians" : "metres"));
  }

  YamlNumber number(const YAML::Node& node, bool is_angle) const {
    constexpr double kFarthest = 1e6;  // m
    if (node.IsNull()) return {};
    const double unit = unit_of(node, is_angle);
    const double value = unit * node.as<double>(HUGE_VAL);
    if (std::abs(value) > kFarthest) {
      refuse(node.Mark(),
             fmt::format("'{}' is not a number with a decimal point; correct it, or write null",
                         printable(node.Scalar())));
    }
    if (is_angle && std::abs(value) > radians(361)) {
      refuse(node.Mark(),
             unit == 1
                 ? fmt::format("{:g} is too large for radians; convert it from degrees", value)
                 : "this angle is more than a whole turn; correct it");
    }
    // A mark stands before any tag or quote, and does not count a byte order mark.
    const std::size_t mark =
        static_cast<std::size_t>(node.Mark().pos) + (text_.starts_with("\xEF\xBB\xBF") ? 3 : 0);
    return {value, unit, text_.find(node.Scalar(), mark), node.Scalar().size()};
  }

  void add(const std::string& parent, const YAML::Node& name,
           const std::array<YAML::Node, 6>& numbers) {
    YamlLink link{plain_frame_name(parent), name_in(name), name.Mark().line + 1};
    if (links_.size() == kMostMounts) {
      refuse(name.Mark(), fmt::format("there are over {} mounts, the limit", kMostMounts));
    }
    if (!children_.insert(plain_frame_name(link.child)).second) {
      refuse(name.Mark(),
             fmt::format("'{}' has a mount already; remove one of the two", printable(link.child)));
    }
    for (std::size_t i = 0; i < numbers.size(); ++i) link.numbers[i] = number(numbers[i], i >= 3);
    links_.push_back(link);
  }

  const std::string& text_;
  const std::string& where_;
  std::vector<YamlLink> links_;
  std::set<std::string> children_;
  std::size_t entries_ = 0;
};

}  // namespace

std::string with_line_feeds(std::string yaml) {
  if (yaml.find('\n') == std::string::npos) std::ranges::replace(yaml, '\r', '\n');
  return yaml;
}

YamlLinks parse_yaml_links(const std::string& text, const std::string& where) {
  return LinkParser(text, where).parse();
}

}  // namespace radarcal::io
