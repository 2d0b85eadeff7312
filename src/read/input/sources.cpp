#include "read/input/sources.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <optional>
#include <set>

#include "read/input/chunks.hpp"
#include "read/input/folders.hpp"
#include "read/input/glimpse.hpp"
#include "read/input/text.hpp"
#include "read/mounts/mounts.hpp"
#include "read/nuscenes/nuscenes.hpp"
#include "read/pcd/pcd.hpp"
#include "read/pcd/scan_file.hpp"
#include "read/radarscenes/radarscenes.hpp"
#include "read/ros/ros.hpp"
#include "read/ti/ti.hpp"
#include "read/urdf/urdf.hpp"

namespace radarcal::io {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMostFilesInFolder = 10'000;
constexpr std::size_t kMostScanFiles = 2'000'000;

[[noreturn]] void refuse_too_many_files(const std::string& folder, std::size_t limit) {
  throw InputError(
      fmt::format("{}: has over {} files, the limit; pass the radars' own files", folder, limit));
}

bool is_folder(const std::string& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored);
}

void require_readable(const InputSpec& input) {
  if (input.path == "-" || ::access(input.path.c_str(), R_OK) == 0) return;
  if (input.path.empty()) throw InputError("an input has no path; write PATH or NAME=PATH");
  throw InputError(errno == ENOENT ? input.path + ": no such file or folder"
                                   : fmt::format("{}: cannot be read: {}", input.path,
                                                 std::generic_category().message(errno)));
}

/// The formats in which a whole folder can be.
std::vector<Format> formats_of(const std::string& path) {
  std::vector<Format> formats;
  if (is_ros_bag(path)) formats.push_back(Format::ros_bag);
  if (is_radarscenes(path)) formats.push_back(Format::radarscenes);
  if (is_pcd_input(path)) formats.push_back(Format::pcd);
  if (is_folder(path) && is_ti_uart(path)) formats.push_back(Format::ti_uart);
  if (is_nuscenes(path)) formats.push_back(Format::nuscenes);
  return formats;
}

/// What is nothing else is tried as a table.
Format format_of_file(const std::string& path) {
  const std::vector<Format> formats = formats_of(path);
  if (!formats.empty()) return formats.front();
  if (is_urdf(path)) return Format::urdf;
  if (is_ti_uart(path)) return Format::ti_uart;
  if (is_json(path)) return Format::json;
  return is_yaml(path) ? Format::yaml : Format::csv;
}

/// Backups, and texts that may quote a table. Files of one scan are read by the
/// folder.
bool is_never_a_source(const std::string& name) {
  const auto endings = {"~",   ".bak",   ".md",  ".rst", ".html",
                        ".py", ".ipynb", ".pcd", ".bin", ".json"};
  return std::any_of(endings.begin(), endings.end(),
                     [&](const char* end) { return name.ends_with(end); });
}

std::vector<std::string> entries_of(const std::string& folder) {
  std::vector<std::string> paths;
  const std::error_code error = visit_entries(folder, [&](const fs::path& path) {
    if (!is_never_a_source(lower_case(path.native()))) paths.push_back(path);
    if (paths.size() > kMostScanFiles) refuse_too_many_files(folder, kMostScanFiles);
    return true;
  });
  if (error) throw InputError(fmt::format("{}: cannot be read: {}", folder, error.message()));
  std::sort(paths.begin(), paths.end());
  return paths;
}

std::optional<Format> format_of_entry(const InputSpec& entry) {
  std::error_code ignored;
  if (is_folder(entry.path)) {
    if (is_ros_bag(entry.path)) return Format::ros_bag;
    return is_ti_uart(entry.path) ? std::optional(Format::ti_uart) : std::nullopt;
  }
  if (is_named_like_a_table({entry})) require_readable(entry);
  if (!fs::is_regular_file(entry.path, ignored) || ::access(entry.path.c_str(), R_OK) != 0) {
    return std::nullopt;
  }
  return format_of_file(entry.path);
}

/// The subfolders that are one radar's tables. One that cannot be listed is passed over, as any
/// other is. So is one with a lone table, such as a backup, if radars' files lie beside it.
std::vector<Source> chunks_below(const InputSpec& folder, const std::vector<std::string>& paths,
                                 const ReadOptions& options) {
  std::vector<Source> sources;
  for (const std::string& path : paths) {
    if (!is_folder(path) || is_pcd_input(path)) continue;
    try {
      if (auto chunks = find_chunks({folder.name, path}, entries_of(path), options))
        sources.push_back(*chunks);
    } catch (const InputError&) {
      continue;
    }
  }
  const auto is_lone = [](const Source& source) { return source.chunks.size() == 1; };
  const auto holds_a_radar = [&](const std::string& path) {
    const Source file{.input = {.path = path}, .in_folder = true};
    return is_named_like_a_table(file) && !glimpse(file, options).radars.empty();
  };
  if (std::any_of(sources.begin(), sources.end(), is_lone) &&
      std::any_of(paths.begin(), paths.end(), holds_a_radar)) {
    std::erase_if(sources, is_lone);
  }
  return sources;
}

void read_table(const Source& source, const Request& request, Sink& sink, RowOrder order) {
  if (source.input.table != nullptr) return read_columns(*source.input.table, request, sink, order);
  try {
    read_csv(request, sink,
             {.order = order,
              .in_folder = source.in_folder,
              .chunks = source.chunks,
              .file_is_scan = source.file_is_scan});
  } catch (const NoText&) {
    if (!source.in_folder || !is_named_like_a_table(source)) throw;
    throw InputError(request.path +
                     ": is corrupt, or is UTF-16 without a byte-order mark; restore it, save it as "
                     "UTF-8, or move it out of the folder");
  }
}

}  // namespace

Source find_source(const InputSpec& input) {
  if (input.table != nullptr) return {input};
  require_readable(input);
  std::error_code ignored;
  if (input.path == "-" || !(is_folder(input.path) || fs::is_regular_file(input.path, ignored))) {
    return {.input = input, .is_stream = true};
  }
  const fs::path path = fs::absolute(input.path, ignored);
  if (path.filename() == "metadata.yaml" && is_ros_bag(path.parent_path())) {
    return {{input.name, path.parent_path(), input.topic}, Format::ros_bag};
  }
  if (!is_folder(input.path)) return {input, format_of_file(input.path)};
  const std::vector<Format> formats = formats_of(input.path);
  if (formats.empty())
    throw NothingToRead(input.path + ": is a folder and no bag; name a file in it");
  return {input, formats.front()};
}

std::vector<Source> find_sources(const InputSpec& input, const ReadOptions& options) {
  if (input.table != nullptr || !is_folder(input.path) || !input.topic.empty())
    return {find_source(input)};
  require_readable(input);
  const std::vector<Format> formats = formats_of(input.path);
  std::vector<Source> sources;
  sources.reserve(formats.size());
  for (const Format format : formats) sources.push_back({input, format, true});
  const std::vector<std::string> paths = entries_of(input.path);
  std::set<std::string> taken;
  if (const std::optional<Source> chunks =
          formats.empty() ? find_chunks(input, paths, options) : std::nullopt) {
    sources.push_back(*chunks);
    taken.insert(chunks->chunks.begin(), chunks->chunks.end());
  }
  if (paths.size() - taken.size() > kMostFilesInFolder)
    refuse_too_many_files(input.path, kMostFilesInFolder);
  if (std::count(formats.begin(), formats.end(), Format::ros_bag) == 0) {
    const std::vector<Source> below = chunks_below(input, paths, options);
    sources.insert(sources.end(), below.begin(), below.end());
  }
  for (const std::string& path : paths) {
    if (taken.contains(path)) continue;
    const InputSpec entry{input.name, path};
    const std::optional<Format> format = format_of_entry(entry);
    if (format && format != Format::pcd &&
        std::count(formats.begin(), formats.end(), *format) == 0) {
      sources.push_back({entry, *format, true});
    }
  }
  return sources;
}

std::uint64_t size_of(const Source& source) {
  if (source.input.table != nullptr || source.format == Format::nuscenes) return 0;
  std::error_code error;
  const auto size_or_zero = [](const fs::path& path) {
    std::error_code failed;
    const std::uint64_t size = fs::file_size(path, failed);
    return failed ? 0 : size;
  };
  if (!is_folder(source.input.path)) return size_or_zero(source.input.path);
  constexpr std::size_t kMostVisited = 200'000;  // It only serves a progress bar.
  std::uint64_t total = 0;
  std::size_t visited = 0;
  for (fs::recursive_directory_iterator entry(source.input.path, error);
       !error && entry != fs::recursive_directory_iterator() && ++visited < kMostVisited;
       entry.increment(error)) {
    const fs::path extension = entry->path().extension();
    if (source.format == Format::ros_bag || !source.chunks.empty() || extension == ".h5" ||
        is_scan_extension(extension)) {
      total += size_or_zero(entry->path());
    }
  }
  return total;
}

void read_source(const Source& source, Content content, Sink& sink, RowOrder order,
                 const InputOptions& own) {
  const Request request{source.input.path, source.input.topic, content, own};
  switch (source.format) {
    case Format::csv:
      return read_table(source, request, sink, order);
    case Format::ros_bag:
      return read_ros_bag(request, sink);
    case Format::pcd:
      // A data set's root holds both its scans and its tables.
      if (content == Content::radars || !is_nuscenes(request.path)) return read_pcd(request, sink);
      [[fallthrough]];
    case Format::nuscenes:
      return read_nuscenes(request, sink);
    case Format::radarscenes:
      return read_radarscenes(request, sink);
    case Format::ti_uart:
      return read_ti_uart(request, sink);
    case Format::yaml:
      return read_yaml_mounts(request, sink);
    case Format::json:
      return read_result_mounts(request, sink);
    case Format::urdf:
      return read_urdf(request, sink);
  }
}

void read_in_time_order(const Source& source, const std::function<void(RowOrder)>& read) {
  try {
    read(source.is_stream ? RowOrder::sort : RowOrder::expect_sorted);
  } catch (const RowsOutOfOrder&) {
    read(RowOrder::sort);
  }
}

std::string why_no_radars(const InputSpec& input, const std::vector<PassedOver>& passed_over) {
  constexpr std::size_t kShown = 6;
  std::vector<std::string> reasons;
  for (const auto& [source, reason] : passed_over) {
    if (!source.in_folder) return reason;
    if ((source.format != Format::csv && source.format != Format::yaml) ||
        is_named_like_a_table(source))
      reasons.push_back(reason);
  }
  if (reasons.size() == 1 && passed_over.front().source.input.path == input.path)
    return reasons.front();
  std::string message = input.path + ": the folder holds no radar recording.";
  if (reasons.empty()) message += " If its subfolders are drives, pass each of them.";
  for (std::size_t i = 0; i < std::min(reasons.size(), kShown); ++i) message += "\n  " + reasons[i];
  if (reasons.size() > kShown) message += fmt::format("\n  and {} more", reasons.size() - kShown);
  return message;
}

bool is_named_like_a_table(const Source& source) {
  const std::string path = lower_case(source.input.path);
  return path.ends_with(".csv") || path.ends_with(".csv.gz") || path.ends_with(".tsv");
}

}  // namespace radarcal::io
