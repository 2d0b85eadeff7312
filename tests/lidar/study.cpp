// Prints the table of docs/lidar.md. Usage: lidar_study [TRIALS [ROW]]
#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <string>
#include <vector>

#include "rigs.hpp"
#include "support/statistics.hpp"

namespace radarcal::testing {
namespace {

struct Scene {
  std::string name;
  std::function<SimulateOptions(std::uint64_t)> drive;
};

SimulateOptions town_with(std::uint64_t seed, const std::function<void(SimulatedLidar&)>& change) {
  SimulateOptions drive = car_with_lidar(seed, 60);
  change(*drive.lidar);
  return drive;
}

std::vector<Scene> scenes() {
  return {
      {"town, flat", [](auto seed) { return car_with_lidar(seed, 60); }},
      {"40% in a tunnel",
       [](auto seed) {
         return town_with(seed, [](SimulatedLidar& lidar) {
           lidar.tunnel_start = 18;
           lidar.tunnel_end = 42;
         });
       }},
      {"straight road", [](auto seed) { return car_with_lidar(seed, 60, Trajectory::straight); }},
      {"carried", [](auto seed) { return carried_with_lidar(seed, 60); }},
      {"town, no point times",
       [](auto seed) { return town_with(seed, [](auto& lidar) { lidar.point_times = false; }); }},
      {"town, deskewed already",
       [](auto seed) { return town_with(seed, [](auto& lidar) { lidar.deskewed = true; }); }},
      {"standing for 4 s, from 3° and 0.5 m off",
       [](auto seed) { return standing_with_lidar(seed, 4); }},
  };
}

void print_row(const Scene& scene, int trials) {
  std::array<std::vector<double>, 4> errors;  // rotation, yaw, x and y, z
  int ok = 0;
  int given = 0;
  int covered = 0;
  for (int seed = 1; seed <= trials; ++seed) {
    const SimulateOptions drive = scene.drive(static_cast<std::uint64_t>(seed));
    CalibrateOptions options{.frame = Frame::lidar, .motion = false, .threads = 1};
    if (drive.trajectory == Trajectory::standstill)
      options.nominal = drawing_of(drive, radians(3), 0.5);
    const Calibration result = calibrate(simulate_recording(drive), options);
    ok += result.status == Status::ok ? 1 : 0;
    for (std::size_t k = 0; k < drive.radars.size(); ++k) {
      const MountMisses misses = misses_of(result, drive, k);
      const std::array found = {degrees(misses.angle()), degrees(misses.angles[2].error),
                                100 * misses.across(), 100 * misses.position[2].error};
      // What is not given counts as infinitely wrong.
      for (std::size_t i = 0; i < found.size(); ++i)
        errors[i].push_back(std::isnan(found[i]) ? HUGE_VAL : found[i]);
      std::fprintf(stderr, "seed %d:", seed);
      for (const auto& three : {misses.position, misses.angles}) {
        for (const Miss& miss : three) {
          given += std::isnan(miss.error) ? 0 : 1;
          covered += miss.error <= miss.half_width ? 1 : 0;
          std::fprintf(stderr, " %.4f (%.4f)", miss.error, miss.half_width);
        }
      }
      for (const Finding& finding : result.findings)
        std::fprintf(stderr, " %s", finding.code.c_str());
      std::fprintf(stderr, "\n");
    }
  }
  std::printf("| %s | %d of %d | %.2f | %.2f | %.1f | %.1f | %d of %d |\n", scene.name.c_str(), ok,
              trials, quantile(errors[0], 0.95), quantile(errors[1], 0.95),
              quantile(errors[2], 0.95), quantile(errors[3], 0.95), covered, given);
  std::fflush(stdout);
}

}  // namespace
}  // namespace radarcal::testing

int main(int count, char** arguments) {
  const auto number = [&](int k, long usual) {
    return k < count ? std::strtol(arguments[k], nullptr, 10) : usual;
  };
  long row = 0;
  for (const auto& scene : radarcal::testing::scenes()) {
    if (++row == number(2, 0) || count < 3) print_row(scene, static_cast<int>(number(1, 20)));
  }
}
