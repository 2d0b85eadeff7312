// The transforms of a YAML file, and where their numbers stand in its text.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace radarcal::io {

inline constexpr std::size_t kMaxYamlBytes = 1 << 20;

/// The six numbers of a mount, in the order of every array of them.
inline constexpr std::array<const char*, 6> kPoseNames = {"x", "y", "z", "roll", "pitch", "yaw"};

struct YamlNumber {
  double value = NAN;  ///< m or rad; NaN if it is left out
  double unit = 1;     ///< m or rad for each one that is written, by its tag
  std::size_t at = 0;  ///< its first byte in a UTF-8 text
  std::size_t size = 0;
};

struct YamlLink {
  std::string parent;
  std::string child;
  int line = 0;
  std::array<YamlNumber, 6> numbers;
};

struct YamlLinks {
  std::vector<YamlLink> links;
  bool is_export = false;  ///< in radarcal's own layout, and not in Autoware's
};

/// YAML lets a bare CR end a line, and yaml-cpp does not. No byte changes its place.
std::string with_line_feeds(std::string yaml);

/// Reads Autoware's layout as xacro does: with its unit tags and with merge keys. Throws
/// InputError, opening with `where`, for what two YAML readers could understand differently.
YamlLinks parse_yaml_links(const std::string& text, const std::string& where);

}  // namespace radarcal::io
