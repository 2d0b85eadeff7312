// The input is five of nuScenes' tables, each ended by a zero.
#include <unistd.h>

#include <cstdint>
#include <filesystem>
#include <fstream>

#include "read/nuscenes/nuscenes.hpp"
#include "read/ros/collector.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace radarcal;
  const std::filesystem::path folder =
      std::filesystem::temp_directory_path() / ("radarcal-fuzz-" + std::to_string(::getpid()));
  std::filesystem::create_directory(folder);
  std::istringstream input(std::string(reinterpret_cast<const char*>(data), size));
  for (const std::string name : {"sensor", "calibrated_sensor", "sample_data", "ego_pose", "log"}) {
    std::string table;
    std::getline(input, table, '\0');
    std::ofstream(folder / (name + ".json")) << table;
  }
  for (const io::Content content : {io::Content::mounts, io::Content::poses}) {
    try {
      testing::Collector sink;
      io::read_nuscenes({folder, size % 2 == 0 ? "/n001-2020-01" : "", content}, sink);
    } catch (const InputError&) {
      continue;  // A refusal is a right answer.
    }
  }
  std::filesystem::remove_all(folder);
  return 0;
}
