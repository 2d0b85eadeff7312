// A sink that keeps all it is given, and a bag in memory. The tests and the fuzzers share them.
#pragma once

#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "read/ros/container/formats.hpp"
#include "read/ros/content/content.hpp"
#include "read/source.hpp"

namespace radarcal::testing {

struct CollectedRadar final : io::RadarSink {
  void add(const Scan& scan) override { scans.push_back(scan); }
  void add(const EgoVelocity& /*velocity*/) override {}

  io::RadarInfo info;
  std::vector<Scan> scans;
};

struct Collector final : io::Sink {
  io::InputOptions options_for(const std::string& /*name*/) const override { return options; }
  std::vector<std::string> radars_named() const override { return named; }
  bool names_every_radar() const override { return !named.empty(); }
  io::RadarSink& open_radar(const io::RadarInfo& info) override {
    radars[info.name].info = info;
    return radars[info.name];
  }
  void add(const YawRate& yaw_rate) override { yaw_rates.push_back(yaw_rate); }
  void add(const Pose& pose) override { poses.push_back(pose); }
  void add(std::vector<ImuSample> samples) override { imu = std::move(samples); }
  void add(const Mount& mount) override { mounts[mount.name] = mount; }
  void name_frame(const std::string& name) override { frame = name; }
  void warn(const Finding& finding) override { warnings.push_back(finding.code); }
  void advance(std::uint64_t count) override { bytes += count; }

  io::InputOptions options;
  std::map<std::string, CollectedRadar> radars;
  std::vector<YawRate> yaw_rates;
  std::vector<Pose> poses;
  std::vector<ImuSample> imu;
  std::vector<std::string> named;
  std::map<std::string, Mount> mounts;
  std::vector<std::string> warnings;
  std::string frame;
  std::uint64_t bytes = 0;
};

class BagInMemory final : public io::ros::Bag {
 public:
  using Container = void (*)(io::ros::FileStream&, io::ros::Player&);

  BagInMemory(Container container, std::string_view bytes)
      : container_(container), bytes_(std::string(bytes)) {}

  void play(io::ros::Player& player) override {
    io::ros::FileStream file(bytes_);
    container_(file, player);
    player.finish();
  }

 private:
  Container container_;
  std::istringstream bytes_;
};

}  // namespace radarcal::testing
