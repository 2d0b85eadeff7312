// The odometry of a 64-beam lidar, against the time that its clouds took to record.
#include <benchmark/benchmark.h>

#include <cmath>
#include <vector>

#include "radarcal/lidar.hpp"
#include "radarcal/simulate.hpp"

namespace radarcal {
namespace {

void lidar_odometry(benchmark::State& state) {
  SimulateOptions options{.radars = pair_rig(), .trajectory = Trajectory::straight, .duration = 15};
  Drive drive = simulate_recording(options).drives.front();
  options.lidar = {.mount = {.x = 1.4, .z = 1.8},
                   .beams = 64,
                   .columns = 2048,
                   .lowest = -0.43,
                   .highest = 0.04};
  std::vector<Cloud> clouds;
  simulate_lidar(options, [&](const Cloud& cloud) { clouds.push_back(cloud); });
  while (state.KeepRunning()) {
    LidarOdometry odometry(drive);
    for (const Cloud& cloud : clouds) odometry.add(cloud);
    odometry.finish(drive);
  }
  if (drive.poses.empty()) return state.SkipWithError("the lidar was not followed");
  const Pose& last = drive.poses.back();
  const std::vector<TrueMotion> ends = true_motion(options, {drive.poses.front().time, last.time});
  const double distance =
      std::hypot(ends[1].pose.x - ends[0].pose.x, ends[1].pose.y - ends[0].pose.y);
  state.counters["recorded_s"] = options.duration;
  state.counters["points"] = static_cast<double>(clouds.front().x.size());
  state.counters["distance_error"] = std::abs(std::hypot(last.x, last.y) / distance - 1);
}
BENCHMARK(lidar_odometry)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace radarcal
