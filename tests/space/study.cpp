// The figures of docs/space.md: space_study [DRIVES [PART OF A ROW'S NAME]].
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <string>

#include "space/aid_errors.hpp"
#include "space/standing.hpp"
#include "support/statistics.hpp"

namespace radarcal::testing {
namespace {

struct Scenario {
  std::string name;
  Frame frame;
  std::function<SimulateOptions(std::uint64_t)> drive;
};

// Drawn at about the sizes that real radars and real odometry have.
SimulateOptions with_real_errors(SimulateOptions drive) {
  Random random(derive_seed(drive.seed, "errors"));
  for (SimulatedRadar& radar : drive.radars) {
    radar.noise.slow = radar.noise.slow_vertical = 0.03;
    radar.speed_factor = 1 + 0.003 * random.normal();
    radar.errors = {.doppler_bias = 0.02 * random.normal(),
                    .azimuth_scale = 1 + 0.005 * random.normal(),
                    .azimuth_curve = radians(0.15)};
  }
  if (!drive.poses) return drive;
  drive.poses->position_drift = 0.01;
  drive.poses->angle_drift = radians(0.03);
  drive.poses->jump = 1;
  drive.poses->jump_time = drive.duration / 3;
  drive.poses->gap_start = drive.duration / 2;
  drive.poses->gap_end = drive.duration / 2 + 3;
  return drive;
}

std::vector<Scenario> scenarios() {
  using Make = std::function<SimulateOptions(std::uint64_t)>;
  const std::vector<std::pair<std::string, Make>> rigs = {
      {"carried", [](auto seed) { return carried_rig(seed); }},
      {"carried with real errors", [](auto seed) { return with_real_errors(carried_rig(seed)); }},
      {"hills", [](auto seed) { return car_on_hills(seed); }},
      {"hills with real errors", [](auto seed) { return with_real_errors(car_on_hills(seed)); }},
      {"flat", [](auto seed) { return on_flat_ground(car_on_hills(seed)); }},
      {"flat and 2D",
       [](auto seed) { return without_elevation(on_flat_ground(car_on_hills(seed))); }}};
  std::vector<Scenario> all;
  for (const auto& [name, make] : rigs) {
    all.push_back({name + ", trajectory", Frame::poses, make});
    all.push_back({name + ", IMU", Frame::imu, make});
  }
  all.push_back({"hills, radars alone", Frame::reference, rigs[2].second});
  return all;
}

/// The 95th percentile, and the share that is given where that is not all.
std::string summary(std::vector<double> errors, double unit, int digits) {
  const auto all = static_cast<double>(errors.size());
  std::erase_if(errors, [](double error) { return std::isnan(error); });
  if (errors.empty()) return "null";
  const double given = 100 * static_cast<double>(errors.size()) / all;
  std::array<char, 40> text{};
  std::snprintf(text.data(), text.size(), given < 100 ? "%.*f (%.0f%%)" : "%.*f", digits,
                quantile(errors, 0.95) / unit, given);
  return text.data();
}

struct Coverage {
  double covered = 0;
  double count = 0;
  double worst = 0;  // in half-widths

  void add(const Miss& miss) {
    if (!(miss.half_width > 0)) return;
    ++count;
    covered += miss.error <= miss.half_width ? 1 : 0;
    worst = std::max(worst, miss.error / miss.half_width);
  }
};

void run(const Scenario& scenario, std::uint64_t drives) {
  std::vector<std::vector<double>> errors(7);
  std::array<Coverage, 3> coverage;
  std::uint64_t ok = 0;
  for (std::uint64_t seed = 1; seed <= drives; ++seed) {
    const SimulateOptions drive = only_for(scenario.frame, scenario.drive(seed));
    const Calibration result =
        calibrate(simulate_recording(drive),
                  {.frame = scenario.frame, .motion = false, .threads = 1, .refine = false});
    ok += result.status == Status::ok ? 1 : 0;
    for (std::size_t k = 0; k < drive.radars.size(); ++k) {
      const MountMisses misses = misses_of(result, drive, k);
      const std::array values = {misses.angle(),
                                 misses.angles[2].error,
                                 std::max(misses.angles[0].error, misses.angles[1].error),
                                 misses.distance(),
                                 misses.across(),
                                 misses.position[2].error,
                                 misses.time.error};
      for (std::size_t i = 0; i < values.size(); ++i) errors[i].push_back(values[i]);
      for (const Miss& miss : result.radars[k].rotation ? misses.about_axes : misses.angles)
        coverage[0].add(miss);
      for (const Miss& miss : misses.position) coverage[1].add(miss);
      if (k == 0) coverage[2].add(misses.time);
    }
  }
  std::printf("| %s | %s |", scenario.name.c_str(), std::to_string(ok).c_str());
  for (std::size_t i = 0; i < errors.size(); ++i) {
    std::printf(" %s |", summary(errors[i],
                                 i < 3   ? radians(1)
                                 : i < 6 ? 0.01
                                         : 0.001,
                                 i < 3 ? 3 : 1)
                             .c_str());
  }
  for (const Coverage& one : coverage)
    std::printf(" %.0f%% |", 100 * one.covered / std::max(one.count, 1.0));
  std::printf(" %.1f |\n", std::ranges::max(coverage, {}, &Coverage::worst).worst);
  std::fflush(stdout);
}

void compare_with_standing(std::uint64_t drives) {
  std::vector<std::vector<double>> errors(6);
  for (std::uint64_t seed = 1; seed <= drives; ++seed) {
    SimulateOptions drive =
        only_for(Frame::poses, without_elevation(on_flat_ground(car_on_hills(seed))));
    drive.radars.resize(1);
    drive.poses->mount->roll = drive.poses->mount->pitch = 0;
    for (std::size_t rough = 0; rough < 2; ++rough) {
      const Vector2 missed = rough == 0 ? align_standing(drive, radians(1), 0.1)
                                        : align_standing(drive, radians(10), 1);
      for (Index k = 0; k < 2; ++k) errors[2 * rough + k].push_back(missed[k]);
    }
    const MountMisses misses = misses_of(
        calibrate(simulate_recording(drive), {.frame = Frame::poses, .threads = 1}), drive, 0);
    errors[4].push_back(misses.angles[2].error);
    errors[5].push_back(misses.across());
  }
  std::printf(
      "\n| method | yaw (°), median | 95%% | x and y (cm), median | 95%% "
      "|\n|---|---|---|---|---|\n");
  const std::array names = {"standing, from a guess 1° and 0.1 m off",
                            "standing, from a guess 10° and 1 m off", "driving, with no guess"};
  for (std::size_t k = 0; k < names.size(); ++k) {
    std::printf("| %s | %.3f | %s | %.1f | %s |\n", names[k], degrees(median(errors[2 * k])),
                summary(errors[2 * k], radians(1), 3).c_str(), 100 * median(errors[2 * k + 1]),
                summary(errors[2 * k + 1], 0.01, 1).c_str());
  }
}

void run_aid_errors(std::uint64_t drives, const std::string& part) {
  std::printf(
      "\n| error | ok | values | covered | wrong | worst (half-widths) "
      "|\n|---|---|---|---|---|---|\n");
  for (const AidError& error : aid_errors()) {
    if (("errors: " + error.name).find(part) == std::string::npos) continue;
    Judgement judgement;
    int ok = 0;
    for (std::uint64_t seed = 1; seed <= drives; ++seed) {
      const Calibration result = error.calibrated(seed);
      ok += result.status == Status::ok ? 1 : 0;
      judgement.add(result, error.truth(seed));
    }
    std::printf("| %s | %d | %d | %d | %d | %.1f |\n", error.name.c_str(), ok, judgement.values,
                judgement.covered, judgement.wrong, judgement.worst);
    std::fflush(stdout);
  }
}

}  // namespace
}  // namespace radarcal::testing

int main(int count, char** arguments) {
  using namespace radarcal::testing;
  const std::uint64_t drives = count > 1 ? std::strtoull(arguments[1], nullptr, 10) : 40;
  const std::string part = count > 2 ? arguments[2] : "";
  std::printf(
      "| drive | ok | rotation (°) | yaw | tilt | position (cm) | x and y | z | time (ms) | angles "
      "covered | positions | times | worst (half-widths) |\n"
      "|---|---|---|---|---|---|---|---|---|---|---|---|---|\n");
  for (const Scenario& scenario : scenarios()) {
    if (scenario.name.find(part) != std::string::npos) run(scenario, drives);
  }
  run_aid_errors(drives, part);
  if (part.empty() || part == "standing") compare_with_standing(drives);
}
