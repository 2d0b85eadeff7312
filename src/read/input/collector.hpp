// The sink that everything but radars ends in.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "read/input/progress.hpp"
#include "read/input/sources.hpp"

namespace radarcal::io {

struct Collected {
  std::vector<YawRate> yaw_rate;
  std::vector<Pose> poses;
  std::vector<ImuSample> imu;
  std::vector<Mount> mounts;
  std::vector<Finding> findings;
  std::string frame_id = {};  ///< that of the poses or of the IMU, likewise
};

/// Keeps aiding, mounts and findings. A sink for radars overrides `open_radar`.
class Collector : public Sink {
 public:
  Collector(const Source& source, Content content, const ReadOptions& options, Progress& progress)
      : source_(source), content_(content), options_(options), progress_(progress) {}

  InputOptions options_for(const std::string& name) const override;
  std::vector<std::string> radars_named() const override;
  bool names_every_radar() const override { return options_.allow_missing_radars; }
  RadarSink& open_radar(const RadarInfo& info) override;
  void add(const YawRate& yaw_rate) override { collected_.yaw_rate.push_back(yaw_rate); }
  void add(const Pose& pose) override { collected_.poses.push_back(pose); }
  void add(std::vector<ImuSample> samples) override { collected_.imu = std::move(samples); }
  void add(const Mount& mount) override;
  void name_frame(const std::string& frame) override { collected_.frame_id = frame; }
  void warn(const Finding& finding) override;
  void advance(std::uint64_t bytes) override { progress_.advance(bytes); }

  /// With the aiding in time order.
  Collected take();

 protected:
  const Source& source() const { return source_; }
  const ReadOptions& options() const { return options_; }

 private:
  const Source& source_;
  Content content_;
  const ReadOptions& options_;
  Progress& progress_;
  Collected collected_;
};

/// Reads one kind of aiding, or mounts. Throws InputError if there are none.
Collected collect(const Source& source, Content content, const ReadOptions& options,
                  Progress& progress);

}  // namespace radarcal::io
