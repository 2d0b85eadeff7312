// Where an input's PCD files are, and which radar and drive each belongs to.
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace radarcal::io {

/// One sensor's folder, or its two folders in samples/ and sweeps/.
struct PcdFolder {
  std::string name;
  std::vector<std::filesystem::path> paths;
  bool in_data_set = false;  ///< laid out as nuScenes is, so it may hold many drives
};

/// The folders at or just below `root` that hold PCD files, by name. Those below it that are named
/// as lidars or cameras are left out.
std::vector<PcdFolder> find_pcd_folders(const std::filesystem::path& root);

/// The sensor's folder in samples/ or sweeps/ that the input leaves out; empty if there is none.
std::filesystem::path other_half(const PcdFolder& folder);

/// In name order. A file that is in both samples/ and sweeps/ counts once.
std::vector<std::string> list_pcd_files(const PcdFolder& folder);

struct PcdScanFile {
  std::string path;
  std::size_t radar = 0;  ///< index of its folder
  double time = 0;        ///< s
};

/// By name, each in time order. An input that is a single drive has an empty name.
using PcdDrives = std::map<std::string, std::vector<PcdScanFile>>;

/// nuScenes names a drive in each file's name; other data sets show theirs by long pauses.
PcdDrives split_into_drives(std::vector<PcdScanFile> files, const std::vector<PcdFolder>& radars);

/// "n015" for the nuScenes drive "n015-2018-07-24-11-22-45+0800"; empty for other names.
std::string vehicle_of(const std::string& drive);

}  // namespace radarcal::io
