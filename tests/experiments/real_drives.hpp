// Reading the real recordings, whole or edited.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "experiments.hpp"
#include "radarcal/io/read.hpp"

namespace radarcal::experiments {

inline constexpr const char* kRadarScenes = "radarscenes-108";

inline std::string path_of(const std::string& relative) {
  return recordings_folder() + "/" + relative;
}

inline std::string code(std::string_view text) { return fmt::format("`{}`", text); }

inline Recording read_drive(const std::string& drive, bool with_gyro = false, bool paper = false) {
  const std::string gyro = with_gyro ? path_of(drive + "/reference/yaw_rate.csv") : "";
  return io::read_recording({{{path_of(drive)}, gyro}}, {.paper = paper});
}

inline void for_each_scan(const std::string& drive,
                          const std::function<void(const std::string&, const Scan&)>& on_scan) {
  io::replay({path_of(drive)}, {}, on_scan, [](const std::string&, const EgoVelocity&) {});
}

// `edit` may change a scan, and says whether to keep it.
inline Recording read_edited(const std::string& drive, const io::ReadOptions& reading,
                             const std::function<bool(const std::string&, Scan&)>& edit) {
  std::map<std::string, TrackBuilder> builders;
  for_each_scan(drive, [&](const std::string& radar, Scan scan) {
    if (!edit(radar, scan)) return;
    const RadarOptions options = io::radar_options(reading, radar);
    builders.try_emplace(radar, radar, options).first->second.add(scan);
  });
  Recording recording{{Drive{}}};
  for (auto& [name, builder] : builders) recording.drives[0].radars.push_back(builder.finish());
  return recording;
}

inline Recording velocities_only(Recording recording) {
  for (Track& track : recording.drives[0].radars) {
    TrackBuilder builder(track.name);
    for (const EgoVelocity& velocity : track.velocities) builder.add(velocity);
    track = builder.finish();
  }
  return recording;
}

inline Recording only_pair(const Recording& recording, std::size_t a, std::size_t b) {
  const Drive& drive = recording.drives[0];
  return {{Drive{{drive.radars[a], drive.radars[b]}, drive.yaw_rate}}};
}

/// A drive's published mounts, in the order of its radars.
inline std::vector<Mount> published(const std::string& drive) {
  std::vector<Mount> mounts = io::read_mounts(path_of(drive + "/reference/mounts.csv"));
  std::ranges::sort(mounts, {}, &Mount::name);
  return mounts;
}

}  // namespace radarcal::experiments
