#include <utility>
#include <vector>

#include "radarcal/lidar.hpp"
#include "radarcal/recording.hpp"
#include "radarcal/simulate.hpp"

namespace radarcal {

Recording simulate_recording(const SimulateOptions& options) {
  std::vector<TrackBuilder> builders;
  builders.reserve(options.radars.size());
  for (const SimulatedRadar& radar : options.radars)
    builders.emplace_back(radar.mount.name, radar.reading);
  simulate(options, [&](const SimulatedScan& output) {
    if (options.detections) {
      builders[output.radar].add(output.scan);
    } else {
      builders[output.radar].add(output.velocity);
    }
  });
  Drive drive{.yaw_rate = simulate_gyro(options),
              .poses = simulate_poses(options),
              .inputs = {"simulation"},
              .imu = simulate_imu(options)};
  for (TrackBuilder& builder : builders) drive.radars.push_back(builder.finish());
  if (options.lidar) {
    LidarOdometry odometry(drive);
    simulate_lidar(options, [&](const Cloud& cloud) { odometry.add(cloud); });
    odometry.finish(drive);
  }
  Recording recording;
  recording.drives.push_back(std::move(drive));
  return recording;
}

}  // namespace radarcal
