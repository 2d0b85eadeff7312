#include "read/input/chunks.hpp"

#include <algorithm>
#include <map>

#include "read/input/glimpse.hpp"
#include "read/input/options.hpp"
#include "read/input/text.hpp"

namespace radarcal::io {
namespace {

/// A chunk may have no rows, but a folder of other tables is not worth reading through.
constexpr std::size_t kMostTries = 20;

Glimpse look_at(const std::string& path, const InputSpec& folder, const ReadOptions& options,
                double until = -HUGE_VAL) {
  return glimpse({{.name = radar_name(folder, {}), .path = path}}, options, until);
}

/// Whether the file is named by a word that any logger uses, or by its folder with a number.
bool names_no_radar(const std::string& path, const InputSpec& folder) {
  constexpr std::string_view kWords =
      "  part chunk segment data log out output scan scans frame frames points pointcloud "
      "detections targets ";
  const auto letters = [](const std::string& name) {
    std::string kept = lower_case(name);
    std::erase_if(
        kept, [](char c) { return is_digit(c) || c == '_' || c == '-' || c == '.' || c == ' '; });
    return kept;
  };
  const std::string stem = table_stem(path);
  const std::string own = radar_name({.path = folder.path}, {});
  return kWords.find(' ' + letters(stem) + ' ') != std::string_view::npos ||
         (stem.starts_with(own) && letters(stem) == letters(own));
}

/// A few files without a known column of stamps are more likely radar_1.csv and its fellows.
bool are_scans(const std::vector<std::string>& paths, const InputSpec& folder,
               const ReadOptions& options) {
  constexpr std::size_t kFewScans = 10;
  if (paths.size() < kFewScans && !names_no_radar(paths.front(), folder)) return false;
  const InputOptions own = input_options(options, radar_name(folder, {}));
  const std::span first = std::span(paths).first(std::min(paths.size(), kMostTries));
  return std::any_of(first.begin(), first.end(),
                     [&](const std::string& path) { return holds_one_scan(path, own); });
}

bool follow_in_time(const std::vector<std::string>& paths, const InputSpec& folder,
                    const ReadOptions& options) {
  // s; radars' own clocks may be further apart than they are long
  constexpr double kLongestPause = 60;
  std::string earlier;
  for (std::size_t i = 0; i < std::min(paths.size(), kMostTries); ++i) {
    const Glimpse second = look_at(paths[i], folder, options);
    if (second.radars.empty()) continue;
    if (earlier.empty()) {
      earlier = paths[i];
      continue;
    }
    const Glimpse first = look_at(earlier, folder, options, second.first);
    return first.first < second.first && first.last <= second.first &&
           (!folder.name.empty() || second.first - first.last < kLongestPause);
  }
  return false;
}

}  // namespace

std::optional<Source> find_chunks(const InputSpec& folder, std::vector<std::string> paths,
                                  const ReadOptions& options) {
  const auto is_table = [](const std::string& path) {
    return is_named_like_a_table({{.path = path}});
  };
  std::erase_if(paths, [&](const std::string& path) {
    const std::string name = lower_case(path);
    return !is_table(path) && !name.ends_with(".txt") && !name.ends_with(".txt.gz");
  });
  std::map<std::string, std::vector<std::string>> series;
  for (const std::string& path : paths) series[with_numbers(path, 0)].push_back(path);
  std::erase_if(series, [](const auto& named) { return named.second.size() == 1; });
  // Labels in text files may lie beside the tables.
  if (series.size() > 1)
    std::erase_if(series, [&](const auto& named) { return !is_table(named.first); });

  Source source{.input = folder, .in_folder = true};
  if (series.size() == 1) {
    std::map<std::string, std::string> in_order;
    for (const std::string& path : series.begin()->second)
      in_order[with_numbers(path) + path] = path;
    for (const auto& numbered : in_order) source.chunks.push_back(numbered.second);
    if (follow_in_time(source.chunks, folder, options)) return source;
    source.file_is_scan = true;
    return are_scans(source.chunks, folder, options) ? std::optional(source) : std::nullopt;
  }
  if (paths.size() > kMostTries ||
      std::none_of(paths.begin(), paths.end(),
                   [&](const std::string& path) { return names_no_radar(path, folder); })) {
    return std::nullopt;
  }
  std::erase_if(paths, [&](const std::string& path) {
    return glimpse({.input = {.path = path}, .in_folder = true}, options).radars.empty();
  });
  if (paths.size() != 1 || !names_no_radar(paths.front(), folder)) return std::nullopt;
  source.chunks = paths;
  return source;
}

}  // namespace radarcal::io
