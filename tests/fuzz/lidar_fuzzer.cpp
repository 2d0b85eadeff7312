// The input is a lidar's cloud: a PCD file if it starts like one, and otherwise both a message, as
// OneTopic takes it, and a .bin file.
#include <unistd.h>

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "fuzz/one_topic.hpp"
#include "read/lidar/lidar.hpp"
#include "read/pcd/pcd_file.hpp"
#include "read/ros/collector.hpp"

namespace radarcal {

// In place of the odometry, which is not linked, each cloud is checked.
struct LidarOdometry::Impl {};
LidarOdometry::LidarOdometry(const Drive& /*drive*/) {}
LidarOdometry::~LidarOdometry() = default;
bool LidarOdometry::wants(double /*time*/) const { return true; }

void LidarOdometry::add(const Cloud& cloud) {
  const std::size_t points = cloud.x.size();
  if (!std::isfinite(cloud.time) || cloud.y.size() != points || cloud.z.size() != points ||
      (!cloud.delay.empty() && cloud.delay.size() != points)) {
    std::abort();
  }
  for (std::size_t i = 0; i < points; ++i) {
    if (!std::isfinite(cloud.x[i] + cloud.y[i] + cloud.z[i])) std::abort();
  }
}

namespace {

void read_as_file(std::string_view content, const char* name, LidarOdometry& odometry) {
  namespace fs = std::filesystem;
  const fs::path folder = fs::temp_directory_path() / ("clouds-" + std::to_string(::getpid()));
  fs::create_directory(folder);
  std::ofstream(folder / name, std::ios::binary) << content;
  try {
    testing::Collector sink;
    io::read_file_clouds(folder, {}, sink, odometry);
  } catch (const InputError&) {
    // A refusal is a right answer.
  }
  fs::remove_all(folder);
}

void read_as_message(io::ros::Bytes input, LidarOdometry& odometry) {
  try {
    testing::OneTopic bag(input);
    testing::Collector sink;
    io::read_bag_clouds(bag, {.content = io::Content::poses}, sink, odometry);
  } catch (const InputError&) {
    return;
  } catch (const io::ros::Corrupt&) {
    return;
  }
}

}  // namespace
}  // namespace radarcal

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace radarcal;
  LidarOdometry odometry{Drive()};
  const std::string_view text = io::ros::as_text({data, size});
  const bool is_pcd = io::starts_like_pcd(text);
  if (!is_pcd) read_as_message({data, size}, odometry);
  // Other sizes are no whole number of a .bin file's points.
  if (is_pcd || size % 16 == 0)
    read_as_file(text, is_pcd ? "1700000000.pcd" : "1700000000.bin", odometry);
  return 0;
}
