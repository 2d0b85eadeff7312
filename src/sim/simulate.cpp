#include "radarcal/simulate.hpp"

#include <algorithm>

#include "sim/options.hpp"
#include "sim/platform.hpp"
#include "sim/radar.hpp"

namespace radarcal {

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
    due->take_scan(platform, output);
    on_scan(output);
  }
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
