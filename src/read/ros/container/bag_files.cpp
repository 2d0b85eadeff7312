#include "read/ros/container/bag_files.hpp"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <optional>

#include "read/input/folders.hpp"
#include "read/input/text.hpp"
#include "read/ros/container/codec.hpp"
#include "read/ros/container/formats.hpp"

namespace radarcal::io::ros {
namespace {

namespace fs = std::filesystem;

enum class Format { none, mcap, ros1, sqlite, compressed_mcap, compressed_sqlite };

bool ends_with_any(std::string_view name, std::initializer_list<std::string_view> endings) {
  return std::any_of(endings.begin(), endings.end(),
                     [&](std::string_view ending) { return name.ends_with(ending); });
}

bool has_bag_extension(std::string_view name) {
  return ends_with_any(name, {".mcap", ".db3", ".bag", ".bag.active", ".mcap.zstd", ".db3.zstd"});
}

std::vector<std::uint8_t> start_of(Stream& stream) {
  std::vector<std::uint8_t> start;
  read_up_to(stream, kSqliteMagic.size(), start);
  return start;
}

Format format_inside_zstd(FileStream& file, std::string_view path) {
  try {
    const std::vector<std::uint8_t> start = start_of(*decompress("zstd", file));
    if (as_text(start).starts_with(kMcapMagic)) return Format::compressed_mcap;
    if (as_text(start).starts_with(kSqliteMagic)) return Format::compressed_sqlite;
  } catch (const std::runtime_error&) {
    // Going by the name lets the reader say what is wrong with the file, or with the build.
    if (path.ends_with(".mcap.zstd")) return Format::compressed_mcap;
    if (path.ends_with(".db3.zstd")) return Format::compressed_sqlite;
  }
  return Format::none;
}

/// Leaves the file at its start.
Format format_of(FileStream& file, std::string_view path) {
  const std::vector<std::uint8_t> start = start_of(file);
  file.seek(0);
  if (as_text(start).starts_with(kMcapMagic)) return Format::mcap;
  if (as_text(start).starts_with(kRos1Magic)) return Format::ros1;
  if (as_text(start).starts_with(kSqliteMagic)) return Format::sqlite;
  if (!is_zstd(start)) return Format::none;
  const Format inside = format_inside_zstd(file, path);
  file.seek(0);
  return inside;
}

const char* name_of(Format format) {
  if (format == Format::ros1) return "ROS 1 bag";
  return format == Format::mcap || format == Format::compressed_mcap ? "MCAP" : "sqlite3 bag";
}

const char* cure_for(Format format) {
  if (format == Format::ros1) return "`rosbag reindex`";
  return format == Format::mcap || format == Format::compressed_mcap ? "`mcap recover`"
                                                                     : "sqlite3's `.recover`";
}

bool is_bag_file(const fs::path& path) {
  std::error_code error;
  if (!fs::is_regular_file(path, error)) return false;
  try {
    std::ifstream file(path, std::ios::binary);
    FileStream stream(file);
    return format_of(stream, path.string()) != Format::none;
  } catch (const std::runtime_error&) {
    return false;
  }
}

/// The number of a split bag's part: 12 for "drive_12.mcap.zstd".
std::optional<std::uint64_t> trailing_number(const std::string& name) {
  const std::size_t underscore = name.rfind('_');
  if (underscore == std::string::npos) return std::nullopt;
  const std::string digits =
      name.substr(underscore + 1, name.find('.', underscore) - underscore - 1);
  if (digits.empty() || !std::all_of(digits.begin(), digits.end(), is_digit)) return std::nullopt;
  return std::strtoull(digits.c_str(), nullptr, 10);
}

/// The same in newer releases, which put it first: 12 for "12_drive_2025_01_31-10_00_00.mcap".
std::optional<std::uint64_t> leading_number(const std::string& name) {
  const std::size_t end = name.find_first_not_of("0123456789");
  if (end == 0 || end == std::string::npos || name[end] != '_') return std::nullopt;
  return std::strtoull(name.c_str(), nullptr, 10);
}

/// What the names of one bag's parts share, although each may hold the time that it was begun.
std::string stem_of(std::string name) {
  std::erase_if(name, is_digit);
  for (const std::string_view ending : {".active", ".zstd"}) {
    if (name.ends_with(ending)) name.resize(name.size() - ending.size());
  }
  return name;
}

using NumberedParts = std::map<std::uint64_t, std::string>;

/// Whether each part begins when the one before has ended. A part may be missing, or unreadable.
bool follow_one_another(const NumberedParts& parts) {
  constexpr double kLongestOverlap = 2;  // s, of messages that were queued at the split
  constexpr double kLongestPause = 10;   // s
  constexpr std::uint64_t kMostMissing = 10;
  std::optional<std::uint64_t> previous;
  double end = 0;
  double longest = 0;
  for (const auto& [number, path] : parts) {
    Player span({}, nullptr);
    try {
      BagFiles(path).play(span);
    } catch (const InputError&) {
      continue;  // The real reading says what is wrong with it.
    }
    if (span.first_time() > span.last_time()) continue;
    longest = std::max(longest, span.last_time() - span.first_time());
    if (previous) {
      const auto missing = static_cast<double>(std::min(number - *previous - 1, kMostMissing));
      const double pause = span.first_time() - end;
      if (pause < -kLongestOverlap || pause > kLongestPause + 2 * missing * longest) return false;
    }
    previous = number;
    end = span.last_time();
  }
  return true;
}

/// The files in the order of their numbers, if they are the parts of one bag; else none. The first
/// need not be zero, as a recorder that limits their count deletes the oldest.
std::vector<std::string> as_parts(const std::vector<fs::path>& files) {
  for (const auto number_of : {leading_number, trailing_number}) {
    NumberedParts parts;
    for (const fs::path& file : files) {
      const std::optional<std::uint64_t> number = number_of(file.filename());
      if (number && stem_of(file.filename()) == stem_of(files.front().filename()))
        parts[*number] = file;
    }
    if (parts.size() < files.size() || !follow_one_another(parts)) continue;
    std::vector<std::string> paths;
    paths.reserve(parts.size());
    for (const auto& part : parts) paths.push_back(part.second);
    return paths;
  }
  return {};
}

/// The files that metadata.yaml lists. Nothing else in it is needed, and it is often missing.
std::vector<std::string> listed_parts(const fs::path& folder) {
  std::error_code error;
  const fs::path metadata = folder / "metadata.yaml";
  if (!fs::is_regular_file(metadata, error)) return {};
  if (fs::file_size(metadata, error) > 16 * kMiB) return {};
  std::vector<std::string> parts;
  std::vector<std::string> entries;
  try {
    entries = YAML::LoadFile(metadata)["rosbag2_bagfile_information"]["relative_file_paths"]
                  .as<std::vector<std::string>>();
  } catch (const YAML::Exception&) {
    return {};
  }
  for (const std::string& entry : entries) {
    // Early versions put the folder's name in front.
    const fs::path part = folder / fs::path(entry).filename();
    const fs::path unpacked = fs::path(part).replace_extension();
    const bool was_unpacked =
        part.extension() == ".zstd" && !fs::exists(part, error) && fs::exists(unpacked, error);
    parts.push_back(was_unpacked ? unpacked : part);
  }
  return parts;
}

std::vector<fs::path> bag_files_in(const fs::path& folder) {
  return entries_in(folder, [](const fs::path& file) { return has_bag_extension(file.native()); });
}

/// The bag files in a folder, in order; none unless they are all of its recordings and one bag.
std::vector<std::string> found_parts(const fs::path& folder) {
  std::error_code ignored;
  bool holds_more = false;
  visit_entries(folder, [&](const fs::directory_entry& entry) {
    holds_more =
        entry.is_directory(ignored) ||
        ends_with_any(lower_case(entry.path().native()), {".csv", ".tsv", ".gz", ".pcd", ".h5"});
    return !holds_more;
  });
  if (holds_more) return {};
  std::vector<fs::path> files = bag_files_in(folder);
  // Playing a compressed bag leaves an unpacked copy beside each part.
  std::erase_if(files,
                [&](const fs::path& file) { return fs::exists(file.string() + ".zstd", ignored); });
  return files.size() == 1 ? std::vector<std::string>{files.front()} : as_parts(files);
}

/// Empty if `path` is no bag.
std::vector<std::string> parts_of(const std::string& path) {
  std::error_code error;
  if (!fs::is_directory(path, error)) {
    return is_bag_file(path) ? std::vector{path} : std::vector<std::string>();
  }
  for (const auto find : {listed_parts, found_parts}) {
    std::vector<std::string> parts = find(path);
    if (std::any_of(parts.begin(), parts.end(), is_bag_file)) return parts;
  }
  return {};
}

std::span<std::uint8_t> unpack(Stream& content, TemporaryFile& file) {
  std::vector<std::uint8_t> block(kMiB);
  bool is_empty = true;
  try {
    while (const std::size_t count = content.read_some(block)) {
      file.write(std::span(block).first(count));
      is_empty = false;
    }
  } catch (const CutShort&) {
    // The database's own header will show that it lacks pages.
  }
  if (is_empty) throw CutShort();
  return file.map();
}

}  // namespace

std::string first_part_in(const std::string& folder) {
  const std::vector<fs::path> files = bag_files_in(folder);
  if (files.empty()) return {};
  return std::ranges::min(files, {}, [](const fs::path& file) {
    return std::pair(leading_number(file.filename()), trailing_number(file.filename()));
  });
}

std::string part_after(const std::string& part, bool in_own_folder) {
  constexpr std::chrono::seconds kToClose(5);
  const std::string name = fs::path(part).filename();
  for (const fs::path& file : bag_files_in(fs::path(part).parent_path())) {
    std::error_code error;
    if (stem_of(file.filename()) != stem_of(name) ||
        (!in_own_folder &&
         fs::last_write_time(file, error) + kToClose < fs::last_write_time(part, error))) {
      continue;
    }
    for (const auto number_of : {leading_number, trailing_number}) {
      const std::optional<std::uint64_t> number = number_of(name);
      if (number && number_of(file.filename()) == *number + 1) return file;
    }
  }
  return {};
}

bool BagFiles::is_bag(const std::string& path) { return !parts_of(path).empty(); }

BagFiles::BagFiles(const std::string& path) : parts_(parts_of(path)) {
  if (parts_.empty()) {
    throw InputError(path +
                     ": it is not a ROS bag; give a .mcap, .db3 or .bag file, or its folder");
  }
}

void BagFiles::play(Player& player) {
  play_parts(player);
  player.finish();
}

void BagFiles::play_parts(Player& player) {
  for (const std::string& part : parts_) {
    if (player.stopped()) return;
    try {
      play_part(part, player);
    } catch (const Unsupported& lack) {
      throw InputError(fmt::format("{}: {}", part, lack.what()));
    } catch (const NotABag& other) {
      throw NothingToRead(fmt::format("{}: {}", part, other.what()));
    }
  }
}

void BagFiles::play_part(const std::string& path, Player& player) {
  std::error_code error;
  if (!fs::is_regular_file(path, error) || fs::file_size(path, error) == 0) {
    player.begin_file(path, {}, 0);
    player.warn_cut_short("is missing or empty, so that part of the bag is left out");
    return;
  }
  std::ifstream opened(path, std::ios::binary);
  FileStream file(opened);
  play_by_content(path, file, player);
  player.reach(file.size());
}

void BagFiles::play_by_content(const std::string& path, FileStream& file, Player& player) {
  Format format = Format::none;
  try {
    format = format_of(file, path);
    player.begin_file(path, name_of(format), file.size());
    switch (format) {
      case Format::none:
        throw Unsupported("it does not start as a bag does; copy it again, or remove it");
      case Format::mcap:
        return play_mcap(file, player);
      case Format::compressed_mcap:
        return play_compressed_mcap(file, player);
      case Format::ros1:
        return play_ros1_bag(file, player);
      case Format::sqlite:
        return play_sqlite_bag(path, player);
      case Format::compressed_sqlite:
        if (unpacked_part_ != path) {
          unpacked_part_.clear();
          image_ = unpack(*decompress("zstd", file), unpacked_.emplace());
          unpacked_part_ = path;
        }
        return play_sqlite_image(image_, player);
    }
  } catch (const Corrupt& fault) {
    const std::string place = file.position() > 0 && file.position() < file.size()
                                  ? fmt::format(" near byte {}", file.position())
                                  : std::string();
    throw InputError(fmt::format("{} is corrupt{}: {}. Copy it again, or repair it with {}", path,
                                 place, fault.what(), cure_for(format)));
  }
}

}  // namespace radarcal::io::ros
