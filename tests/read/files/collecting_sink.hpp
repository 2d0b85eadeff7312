// What the tests of the file readers share.
#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <deque>
#include <filesystem>
#include <fstream>
#include <functional>
#include <string>
#include <vector>

#include "read/input/file_bytes.hpp"
#include "read/source.hpp"
#include "support/random.hpp"

namespace radarcal::io::files_testing {

struct CollectedRadar : RadarSink {
  void add(const Scan& scan) override { scans.push_back(scan); }
  void add(const EgoVelocity& /*velocity*/) override { ADD_FAILURE() << "a velocity"; }

  RadarInfo info;
  std::vector<Scan> scans;
};

struct CollectingSink : Sink {
  InputOptions options_for(const std::string& /*name*/) const override { return options; }
  RadarSink& open_radar(const RadarInfo& info) override {
    radars.emplace_back().info = info;
    return radars.back();
  }
  void add(const YawRate& yaw_rate) override { yaw_rates.push_back(yaw_rate); }
  void add(const Pose& pose) override { poses.push_back(pose); }
  void add(std::vector<ImuSample> /*samples*/) override { ADD_FAILURE() << "an IMU sample"; }
  void add(const Mount& mount) override { mounts.push_back(mount); }
  void warn(const Finding& finding) override { warnings.push_back(finding.code); }
  void advance(std::uint64_t /*bytes*/) override {}

  /// "DRIVE/NAME:SCANS" for each radar.
  std::vector<std::string> overview() const {
    std::vector<std::string> lines;
    lines.reserve(radars.size());
    for (const CollectedRadar& radar : radars) {
      lines.push_back(radar.info.drive + "/" + radar.info.name + ":" +
                      std::to_string(radar.scans.size()));
    }
    return lines;
  }

  InputOptions options;
  std::deque<CollectedRadar> radars;
  std::vector<YawRate> yaw_rates;
  std::vector<Pose> poses;
  std::vector<Mount> mounts;
  std::vector<std::string> warnings;  ///< their codes
};

class ScratchFolder {
 public:
  ScratchFolder() { std::filesystem::create_directories(root_); }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(root_, ignored);
  }

  std::string path(const std::string& relative = {}) const { return root_ / relative; }

  std::string write(const std::string& relative, const std::string& content) const {
    std::filesystem::create_directories((root_ / relative).parent_path());
    std::ofstream(root_ / relative, std::ios::binary) << content;
    return path(relative);
  }

 private:
  std::filesystem::path root_ =
      std::filesystem::temp_directory_path() / ("radarcal_files_" + std::to_string(getpid()));
};

inline std::string fixture_path(const std::string& name) {
  return RADARCAL_SOURCE_DIR "/tests/read/files/data/" + name;
}

inline std::string fixture(const std::string& name) {
  return whole_file(fixture_path(name), 1 << 20);
}

/// The message of the InputError that `work` throws; empty if it throws none.
inline std::string refusal(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return {};
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

/// With up to three of its first `span` bytes changed.
inline std::string mutated(std::string bytes, std::uint32_t span, Random& random) {
  for (std::uint32_t left = 1 + random.below(3); left > 0; --left) {
    bytes.at(random.below(span)) =
        static_cast<char>(random.below(2) == 0 ? random.below(256) : '0' + random.below(10));
  }
  return bytes;
}

}  // namespace radarcal::io::files_testing
