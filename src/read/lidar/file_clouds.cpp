// Clouds from a folder of PCD or .bin files.
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <numeric>
#include <system_error>

#include "read/input/file_bytes.hpp"
#include "read/input/file_stamps.hpp"
#include "read/input/folders.hpp"
#include "read/input/text.hpp"
#include "read/lidar/cloud_columns.hpp"
#include "read/lidar/lidar.hpp"
#include "read/pcd/scan_file.hpp"

namespace radarcal::io {
namespace {

namespace fs = std::filesystem;

bool has_extension(const fs::path& path, const char* extension) {
  return lower_case(path.extension().string()) == extension;
}

std::vector<fs::path> cloud_files(const std::string& folder) {
  std::vector<fs::path> files;
  const std::error_code error = visit_entries(folder, [&](const fs::path& path) {
    if (has_extension(path, ".pcd") || has_extension(path, ".bin")) files.push_back(path);
    return true;
  });
  if (error) throw InputError(fmt::format("{}: cannot be read: {}", folder, error.message()));
  if (files.empty()) {
    throw InputError(
        folder + ": holds no PCD or .bin file; give --lidar the folder of the clouds themselves");
  }
  std::ranges::sort(files);
  return files;
}

// KITTI's .bin files have an intensity, and nuScenes' .pcd.bin files a ring too.
ScanFile load_cloud_file(const fs::path& path, const InputOptions& options) {
  if (!has_extension(path, ".bin")) return load_scan_file(path, options);
  const char* usual = has_extension(path.stem(), ".pcd") ? "x,y,z,_,_" : "x,y,z,_";
  return scan_from_bin(whole_file(path, kMaxPcdBytes), options.fields.value_or(usual), path);
}

// The options of the same names without "lidar=" would be the radars'.
constexpr const char* kAimAtLidar = " (For the lidar, put lidar= before the value.)";

template <typename Read>
auto aimed_at_lidar(const Read& read) {
  try {
    return read();
  } catch (const InputError& fault) {
    const std::string message = fault.what();
    throw InputError(message.find(" --") == std::string::npos ? message : message + kAimAtLidar);
  }
}

}  // namespace

void read_file_clouds(const std::string& folder, const ReadOptions& options, Sink& sink,
                      LidarOdometry& odometry) {
  const std::vector<fs::path> files = cloud_files(folder);
  std::vector<std::string> stems;
  stems.reserve(files.size());
  for (const fs::path& file : files)
    stems.push_back(has_extension(file.stem(), ".pcd") ? file.stem().stem() : file.stem());
  FileStamps stamps =
      aimed_at_lidar([&] { return stamps_from_names(stems, options.lidar, folder); });
  // The unit that was given for all inputs is better than a guess.
  if (stamps.unit_guessed && options.all.units.contains("t"))
    stamps = stamps_from_names(stems, {.units = options.all.units}, folder);
  if (stamps.unit_guessed) {
    Finding guess = stamps.guess(folder, {});
    guess.message += kAimAtLidar;
    sink.warn(guess);
  }
  std::vector<std::size_t> order(files.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t k) { return stamps.times[k]; });

  for (const std::size_t k : order) {
    std::error_code unknown;
    const std::uintmax_t bytes = fs::file_size(files[k], unknown);
    sink.advance(unknown ? 0 : bytes);
    if (!odometry.wants(stamps.times[k])) continue;
    const ScanFile file = aimed_at_lidar([&] { return load_cloud_file(files[k], options.lidar); });
    if (!file.header) throw InputError(files[k].string() + ": is cut short; remove it");
    if (file.header->points == 0) continue;
    const std::vector<std::string> names = file.header->field_names();
    const std::vector<std::size_t> fields = cloud_fields(names);
    if (fields.empty()) {
      throw InputError(fmt::format("{}: its fields are {}, and a lidar's cloud needs x, y and z",
                                   files[k].string(), listed(names)));
    }
    const PcdColumns columns = decode_pcd(*file.header, file.content, fields, files[k]);
    if (columns.cut_short) throw InputError(files[k].string() + ": is cut short; remove it");
    odometry.add(cloud_of(columns.values, stamps.times[k]));
  }
}

}  // namespace radarcal::io
