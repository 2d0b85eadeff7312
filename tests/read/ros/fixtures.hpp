// The bags in fixtures/, which other programs wrote from fixtures/drive (see writers/write.sh).
#pragma once

#include <gmock/gmock.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "read/ros/collector.hpp"
#include "read/ros/ros.hpp"

namespace radarcal::testing {

namespace fs = std::filesystem;

inline std::string fixture(const std::string& name) {
  return RADARCAL_SOURCE_DIR "/tests/read/ros/fixtures/" + name;
}

inline std::string contents(const std::string& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

inline Collector read_bag(const io::Request& request, const io::InputOptions& options = {}) {
  Collector sink;
  sink.options = options;
  io::read_ros_bag(request, sink);
  return sink;
}

/// Why reading fails, after "nothing: " for a bag that a folder would pass over.
inline std::string refusal(const io::Request& request, const io::InputOptions& options = {}) {
  try {
    read_bag(request, options);
  } catch (const io::NothingToRead& error) {
    return std::string("nothing: ") + error.what();
  } catch (const InputError& error) {
    return error.what();
  }
  return "it was read";
}

/// The scans of "front" or "left", as the writers were given them.
inline std::vector<Scan> true_scans(const std::string& radar) {
  std::istringstream file(contents(fixture("drive/" + radar + ".csv")));
  std::string line;
  std::getline(file, line);
  const bool has_z = line.find('z') != std::string::npos;
  std::vector<Scan> scans;
  while (std::getline(file, line)) {
    std::replace(line.begin(), line.end(), ',', ' ');
    std::istringstream row(line);
    double time = 0;
    row >> time;
    if (scans.empty() || scans.back().time != time) scans.push_back({.time = time});
    Scan& scan = scans.back();
    row >> scan.x.emplace_back() >> scan.y.emplace_back();
    if (has_z) row >> scan.z.emplace_back();
    row >> scan.doppler.emplace_back();
  }
  return scans;
}

/// That `scans` are the first `count` of that radar.
inline void expect_scans(const std::vector<Scan>& scans, const std::string& radar,
                         std::size_t count, float tolerance = 0, double delay = 0) {
  using ::testing::FloatNear;
  using ::testing::Pointwise;
  const std::vector<Scan> truth = true_scans(radar);
  ASSERT_EQ(scans.size(), count);
  for (std::size_t i = 0; i < count; ++i) {
    EXPECT_NEAR(scans[i].time, truth.at(i).time + delay, 1e-6);
    for (const auto values : {&Scan::x, &Scan::y, &Scan::z, &Scan::doppler}) {
      EXPECT_THAT(scans[i].*values, Pointwise(FloatNear(tolerance), truth.at(i).*values));
    }
  }
}

class ScratchFolder {
 public:
  // SQLite would read the odd signs as parts of a URI.
  ScratchFolder() : path_(fs::temp_directory_path() / ("bag ?#%41 " + std::to_string(getpid()))) {
    fs::create_directory(path_);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  std::string path() const { return path_; }
  std::string write(const std::string& name, std::string_view bytes) const {
    std::ofstream(path_ / name, std::ios::binary) << bytes;
    return path_ / name;
  }

 private:
  fs::path path_;
};

}  // namespace radarcal::testing
