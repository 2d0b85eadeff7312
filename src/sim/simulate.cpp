#include "radarcal/simulate.hpp"

#include <algorithm>
#include <cstdint>

#include "sim/options.hpp"
#include "sim/platform.hpp"
#include "sim/radar.hpp"
#include "support/angles.hpp"
#include "support/random.hpp"

namespace radarcal {
namespace {

void sample_motion(const SimulateOptions& options, double rate,
                   const std::function<void(const TrueMotion&)>& on_sample) {
  sim::Platform platform(options);
  for (std::int64_t tick = 0; static_cast<double>(tick) / rate <= options.duration; ++tick) {
    on_sample(platform.at(static_cast<double>(tick) / rate));
  }
}

}  // namespace

void simulate(const SimulateOptions& options,
              const std::function<void(const SimulatedScan&)>& on_scan) {
  sim::validate(options);
  if (options.radars.empty()) {
    throw InputError("simulation: there is no radar; give one, or a rig such as car_rig()");
  }
  std::vector<sim::Radar> radars;
  radars.reserve(options.radars.size());
  for (const SimulatedRadar& radar : options.radars) radars.emplace_back(options, radar);
  sim::Platform platform(options);
  SimulatedScan output;
  while (true) {
    const auto due = std::ranges::min_element(radars, {}, &sim::Radar::next_time);
    if (due->next_time() >= options.duration) return;
    output.radar = static_cast<std::size_t>(due - radars.begin());
    output.motion = platform.at(due->next_time());
    due->take_scan(output);
    on_scan(output);
  }
}

std::vector<YawRate> simulate_gyro(const SimulateOptions& options) {
  sim::validate(options);
  if (!options.gyro) return {};
  const SimulatedGyro& gyro = *options.gyro;
  Random gyro_noise(derive_seed(options.seed, "gyro"));
  Random wheel_noise(derive_seed(options.seed, "wheels"));
  std::vector<YawRate> samples;
  sample_motion(options, gyro.rate, [&](const TrueMotion& motion) {
    YawRate& sample = samples.emplace_back();
    sample.time = motion.pose.time - gyro.time_offset;
    sample.yaw_rate = motion.yaw_rate + gyro.bias + gyro.noise * gyro_noise.normal();
    if (gyro.wheel_speed) {
      sample.speed =
          gyro.wheel_speed_factor * motion.vx + gyro.wheel_speed_noise * wheel_noise.normal();
    }
  });
  return samples;
}

std::vector<Pose> simulate_poses(const SimulateOptions& options) {
  sim::validate(options);
  if (!options.poses) return {};
  const SimulatedPoses& source = *options.poses;
  Random random(derive_seed(options.seed, "poses"));
  std::vector<Pose> poses;
  sample_motion(options, source.rate, [&](const TrueMotion& motion) {
    Pose& pose = poses.emplace_back(motion.pose);
    pose.x += source.position_noise * random.normal();
    pose.y += source.position_noise * random.normal();
    pose.yaw = wrap_angle(pose.yaw + source.yaw_noise * random.normal());
  });
  return poses;
}

std::vector<TrueMotion> true_motion(const SimulateOptions& options,
                                    const std::vector<double>& times) {
  sim::validate(options);
  sim::Platform platform(options);
  std::vector<TrueMotion> motion;
  motion.reserve(times.size());
  double previous = 0;
  for (const double stamp : times) {
    const double time = stamp - options.start_time;
    const bool in_order = time >= previous && time <= sim::kLongestDrive;
    if (!in_order) {
      throw InputError("true_motion: give times that ascend from start_time, for at most 1e6 s");
    }
    motion.push_back(platform.at(time));
    previous = time;
  }
  return motion;
}

}  // namespace radarcal
