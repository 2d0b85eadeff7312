#include "read/input/chunks.hpp"

#include <algorithm>
#include <map>

#include "read/input/glimpse.hpp"
#include "read/input/text.hpp"

namespace radarcal::io {
namespace {

/// With each number padded to `width`, so that names sort by value; at zero, without the numbers.
std::string with_numbers(const std::string& path, std::size_t width) {
  std::string key;
  for (std::size_t at = 0; at < path.size();) {
    const std::size_t digits = std::min(path.find_first_not_of("0123456789", at), path.size()) - at;
    if (digits == 0) {
      key += path[at++];
      continue;
    }
    if (width > 0)
      key += std::string(width - std::min(width, digits), '0') + path.substr(at, digits);
    at += digits;
  }
  return key;
}

}  // namespace

std::vector<std::string> find_chunks(const InputSpec& folder, std::vector<std::string> paths,
                                     const ReadOptions& options) {
  constexpr std::size_t kLongestNumber = 20;
  constexpr double kLongestPause =
      60;  // s; radars' own clocks may be further apart than they are long
  std::erase_if(paths,
                [](const std::string& path) { return !is_named_like_a_table({{.path = path}}); });
  std::map<std::string, std::size_t> counts;
  for (const std::string& path : paths) ++counts[with_numbers(path, 0)];
  std::erase_if(counts, [](const auto& count) { return count.second == 1; });
  if (counts.size() != 1) return {};
  std::erase_if(paths,
                [&](const std::string& path) { return !counts.contains(with_numbers(path, 0)); });
  std::sort(paths.begin(), paths.end(), [](const std::string& a, const std::string& b) {
    return with_numbers(a, kLongestNumber) < with_numbers(b, kLongestNumber);
  });
  const auto look = [&](const std::string& path, double until) {
    return glimpse({{.name = radar_name(folder, {}), .path = path}}, options, until);
  };
  // A chunk may have no rows, but a folder of other tables is not worth reading through.
  constexpr std::size_t kMostTries = 20;
  std::string earlier;
  for (std::size_t i = 0; i < std::min(paths.size(), kMostTries); ++i) {
    const Glimpse second = look(paths[i], -HUGE_VAL);
    if (second.radars.empty()) continue;
    if (earlier.empty()) {
      earlier = paths[i];
      continue;
    }
    const Glimpse first = look(earlier, second.first);
    const bool follows = first.first < second.first && first.last <= second.first &&
                         (!folder.name.empty() || second.first - first.last < kLongestPause);
    return follows ? paths : std::vector<std::string>();
  }
  return {};
}

}  // namespace radarcal::io
