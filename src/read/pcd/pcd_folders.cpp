#include "read/pcd/pcd_folders.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string_view>
#include <tuple>
#include <utility>

#include "radarcal/types.hpp"
#include "read/input/folders.hpp"
#include "read/input/text.hpp"
#include "read/ti/ti.hpp"

namespace radarcal::io {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxFiles = 2'000'000;  // of one radar
constexpr double kPauseBetweenDrives = 60;    // s

bool is_scan_file(const fs::directory_entry& entry, const std::string& extension) {
  std::error_code ignored;
  // Many a .bin or .json file is no scan, but a scan's name has its number or stamp.
  const std::string stem = entry.path().stem().string();
  return lower_case(entry.path().extension().string()) == extension &&
         (extension == ".pcd" || (!stem.empty() && is_digit(stem.back()))) &&
         entry.is_regular_file(ignored);
}

/// That of the folder's scans; empty if it has none. Labels in JSON may lie beside the others.
std::string scan_extension(const fs::path& folder) {
  for (const char* extension : {".pcd", ".bin", ".json"}) {
    bool found = false;
    visit_entries(folder, [&](const fs::directory_entry& entry) {
      found = is_scan_file(entry, extension);
      return !found;
    });
    if (found) return extension;
  }
  return {};
}

bool is_data_set_part(const fs::path& folder) {
  return folder.filename() == "samples" || folder.filename() == "sweeps";
}

/// Some lidars have Doppler too, so the fields alone would not tell.
bool names_another_sensor(const std::string& folder) {
  const std::string name = lower_case(folder);
  return name.find("radar") == std::string::npos &&
         (name.find("lidar") != std::string::npos || name.starts_with("cam_") ||
          name.starts_with("camera"));
}

/// With a name of its own, which "." and "front/" have not.
fs::path named(const fs::path& folder) {
  std::error_code ignored;
  const fs::path whole = fs::absolute(folder, ignored).lexically_normal();
  return whole.has_filename() ? whole : whole.parent_path();
}

std::string_view file_name(std::string_view path) { return path.substr(path.rfind('/') + 1); }

/// The LOG of "LOG__CHANNEL__STAMP.pcd".
std::string log_of(const PcdScanFile& file, const PcdFolder& radar) {
  const std::string_view name = file_name(file.path);
  const std::size_t end = name.find("__" + radar.name + "__");
  return end == std::string_view::npos ? std::string() : std::string(name.substr(0, end));
}

}  // namespace

std::vector<PcdFolder> find_pcd_folders(const fs::path& root) {
  std::map<std::string, PcdFolder> by_name;
  const auto consider = [&](const fs::path& path) {
    const std::string extension = scan_extension(path);
    if (extension.empty() || (extension == ".bin" && is_ti_uart(path))) return;
    const fs::path whole = named(path);
    PcdFolder& folder = by_name[whole.filename().string()];
    folder.name = whole.filename().string();
    folder.paths.push_back(path);
    folder.in_data_set = folder.in_data_set || is_data_set_part(whole.parent_path());
  };
  consider(root);
  for (const fs::path& parent :
       {root, root / "samples", root / "sweeps", root / "sensor" / "radar"}) {
    visit_entries(parent, [&](const fs::directory_entry& entry) {
      std::error_code ignored;
      if (entry.is_directory(ignored) && !names_another_sensor(entry.path().filename().string())) {
        consider(entry.path());
      }
      return true;
    });
  }
  std::vector<PcdFolder> folders;
  folders.reserve(by_name.size());
  for (auto& [name, folder] : by_name) folders.push_back(std::move(folder));
  return folders;
}

fs::path other_half(const PcdFolder& folder) {
  if (!folder.in_data_set || folder.paths.size() > 1) return {};
  const fs::path part = named(folder.paths.front()).parent_path();
  const fs::path other =
      part.parent_path() / (part.filename() == "samples" ? "sweeps" : "samples") / folder.name;
  return scan_extension(other).empty() ? fs::path() : other;
}

std::vector<std::string> list_pcd_files(const PcdFolder& folder) {
  std::vector<std::string> files;
  for (const fs::path& path : folder.paths) {
    const std::string extension = scan_extension(path);
    const std::error_code error = visit_entries(path, [&](const fs::directory_entry& entry) {
      if (is_scan_file(entry, extension)) files.push_back(entry.path().string());
      return files.size() <= kMaxFiles;
    });
    if (error) throw InputError(fmt::format("{}: {}", path.string(), error.message()));
    if (files.size() > kMaxFiles) {
      throw InputError(fmt::format("{}: over the limit of {} files a radar; pass a part of them",
                                   path.string(), kMaxFiles));
    }
  }
  std::stable_sort(files.begin(), files.end(), [](const std::string& a, const std::string& b) {
    return file_name(a) < file_name(b);
  });
  const auto same_name = [](const std::string& a, const std::string& b) {
    return file_name(a) == file_name(b);
  };
  files.erase(std::unique(files.begin(), files.end(), same_name), files.end());
  return files;
}

PcdDrives split_into_drives(std::vector<PcdScanFile> files, const std::vector<PcdFolder>& radars) {
  std::stable_sort(files.begin(), files.end(), [](const PcdScanFile& a, const PcdScanFile& b) {
    return std::tie(a.time, a.radar) < std::tie(b.time, b.radar);
  });
  PcdDrives drives;
  std::string stretch;
  double previous_time = 0;
  for (PcdScanFile& file : files) {
    if (stretch.empty() || file.time - previous_time > kPauseBetweenDrives) {
      stretch = fmt::format("{:.0f}", std::floor(file.time));
    }
    previous_time = file.time;
    const PcdFolder& radar = radars[file.radar];
    std::string drive = log_of(file, radar);
    if (drive.empty() && radar.in_data_set) drive = stretch;
    drives[drive].push_back(std::move(file));
  }
  return drives;
}

std::string vehicle_of(const std::string& drive) {
  const std::size_t end = drive.find('-');
  const bool has_date = end != std::string::npos && drive.size() > end + 8 &&
                        drive.compare(end, 3, "-20") == 0 && drive[end + 5] == '-';
  return has_date ? drive.substr(0, end) : std::string();
}

}  // namespace radarcal::io
