#include "io/input/sources.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <optional>

#include "io/input/file_bytes.hpp"
#include "io/input/text.hpp"
#include "io/pcd/pcd.hpp"
#include "io/radarscenes/radarscenes.hpp"
#include "io/ros/ros.hpp"
#include "io/urdf/urdf.hpp"

namespace radarcal::io {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMostFilesInFolder = 10'000;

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

/// Empty for a folder in no format of its own. Any other file is tried as a table.
std::optional<Format> format_of(const std::string& path) {
  if (is_ros_bag(path)) return Format::ros_bag;
  if (is_radarscenes(path)) return Format::radarscenes;
  if (is_pcd_input(path)) return Format::pcd;
  if (is_folder(path)) return std::nullopt;
  return is_urdf(path) ? Format::urdf : Format::csv;
}

/// Hidden files, backups, and texts that may quote a table. PCD files are read by the folder.
bool is_never_a_source(const std::string& name) {
  const auto endings = {"~", ".bak", ".md", ".rst", ".html", ".py", ".ipynb", ".pcd"};
  return name.starts_with('.') || std::any_of(endings.begin(), endings.end(),
                                              [&](const char* end) { return name.ends_with(end); });
}

std::vector<std::string> entries_of(const std::string& folder) {
  std::vector<std::string> paths;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const std::string name = lower_case(entry->path().filename().string());
    if (is_never_a_source(name)) continue;
    if (paths.size() == kMostFilesInFolder) {
      throw InputError(fmt::format("{}: has over {} files, the limit; pass the radars' own files",
                                   folder, kMostFilesInFolder));
    }
    paths.push_back(entry->path().string());
  }
  if (error) throw InputError(fmt::format("{}: cannot be read: {}", folder, error.message()));
  std::sort(paths.begin(), paths.end());
  return paths;
}

void add_entry(const InputSpec& entry, std::vector<Source>& sources) {
  std::error_code ignored;
  if (is_folder(entry.path)) {
    if (is_ros_bag(entry.path)) sources.push_back({entry, Format::ros_bag, true});
    return;
  }
  const bool is_dangling_link = !fs::exists(entry.path, ignored);
  if (!is_dangling_link && !fs::is_regular_file(entry.path, ignored)) return;
  const Source table{entry, Format::csv, true};
  if (is_named_like_a_table(table)) require_readable(entry);
  if (::access(entry.path.c_str(), R_OK) != 0) return;
  const Format format = format_of(entry.path).value_or(Format::csv);
  if (format != Format::pcd) sources.push_back({entry, format, true});
}

void read_table(const Source& source, const Request& request, Sink& sink, RowOrder order) {
  try {
    read_csv(request, sink, {.order = order, .in_folder = source.in_folder});
  } catch (const NothingToRead&) {
    if (!source.in_folder || !is_named_like_a_table(source)) throw;
    const std::string start = file_start(request.path, 4096);
    const bool is_packed_or_wide = start.starts_with("\x1F\x8B") || start.starts_with("\xFF\xFE") ||
                                   start.starts_with("\xFE\xFF");
    if (is_packed_or_wide || !is_binary(start)) throw;
    throw InputError(request.path +
                     ": is corrupt, as it holds no text; restore it, or move it out of the folder");
  }
}

}  // namespace

Source find_source(const InputSpec& input) {
  require_readable(input);
  std::error_code ignored;
  if (input.path == "-" || !(is_folder(input.path) || fs::is_regular_file(input.path, ignored))) {
    return {.input = input, .is_stream = true};
  }
  const std::optional<Format> format = format_of(input.path);
  if (!format) throw InputError(input.path + ": is a folder; name the file in it");
  return {input, *format};
}

std::vector<Source> find_sources(const InputSpec& input) {
  require_readable(input);
  if (!is_folder(input.path)) return {find_source(input)};
  const std::optional<Format> format = format_of(input.path);
  if (format && (format != Format::pcd || !input.topic.empty())) return {{input, *format}};
  if (!input.topic.empty()) {
    throw InputError(
        fmt::format("{}: is no bag and has no topics; name a file in it instead of ':{}'",
                    input.path, input.topic));
  }
  std::vector<Source> sources;
  if (format) sources.push_back({input, *format, true});
  for (const std::string& path : entries_of(input.path)) add_entry({input.name, path}, sources);
  return sources;
}

std::uint64_t size_of(const Source& source) {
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
    if (source.format == Format::ros_bag || extension == ".pcd" || extension == ".h5") {
      total += size_or_zero(entry->path());
    }
  }
  return total;
}

void read_source(const Source& source, Content content, Sink& sink, RowOrder order) {
  const Request request{source.input.path, source.input.topic, content};
  switch (source.format) {
    case Format::csv:
      return read_table(source, request, sink, order);
    case Format::ros_bag:
      return read_ros_bag(request, sink);
    case Format::pcd:
      return read_pcd(request, sink);
    case Format::radarscenes:
      return read_radarscenes(request, sink);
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

std::string folder_without_radars(const InputSpec& input, const std::vector<std::string>& reasons) {
  constexpr std::size_t kShown = 6;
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
