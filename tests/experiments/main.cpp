// Runs the experiments and rewrites docs/accuracy.md.
#include <fmt/core.h>

#include <cstdio>
#include <ctime>
#include <exception>
#include <filesystem>
#include <string>
#include <vector>

#include "experiments.hpp"

namespace radarcal::experiments {
namespace {

constexpr const char* kUsage = R"(Usage: experiments [OPTION]
With no option, runs all but the soak and rewrites docs/accuracy.md.
  --quick       a subset that writes nothing
  --soak        only the monitor's ten simulated hours
  --only NAME   one section, named as in the markers of docs/accuracy.md
  --drive SEED  shows one of the mixed drives
)";

enum class Kind { simulated, lengthy, recorded, slow };

struct Experiment {
  const char* name;
  void (*run)(Section&);
  Kind kind = Kind::simulated;
};

constexpr Experiment kExperiments[] = {
    {"radarscenes-pairs", radarscenes_pairs, Kind::recorded},
    {"radarscenes-rig", radarscenes_rig, Kind::recorded},
    {"radarscenes-yaw-rate", radarscenes_yaw_rate, Kind::recorded},
    {"nuscenes-rig", nuscenes_rig, Kind::recorded},
    {"nuscenes-check", nuscenes_check, Kind::recorded},
    {"delphi", delphi, Kind::recorded},
    {"excerpts", real_excerpts, Kind::recorded},
    {"mixed-up", mixed_up_drives, Kind::recorded},
    {"held-out", held_out_error, Kind::recorded},
    {"monitor-recordings", monitor_recordings, Kind::recorded},
    {"mixed", mixed_drives},
    {"errors", radars_errors},
    {"priors", errors_from_priors},
    {"two-answers", two_answers},
    {"five-radars", five_radars},
    {"check", check_knocks},
    {"history", history_fortnights, Kind::lengthy},
    {"monitor", monitor_knocks},
    {"soak", monitor_soak, Kind::slow},
    {"grid", noise_grid},
    {"fusion", fused_velocities},
    {"starts", far_starts},
    {"scale", scale_from_poses},
    {"standing", standing_alignment},
};

// The quick run is simulated alone, so that it is the same test on every machine.
std::vector<Experiment> choose(const std::vector<std::string>& arguments) {
  using Words = std::vector<std::string>;
  std::vector<Experiment> chosen;
  for (const Experiment& experiment : kExperiments) {
    if ((arguments.empty() && experiment.kind != Kind::slow) ||
        (arguments == Words{"--quick"} && experiment.kind == Kind::simulated) ||
        (arguments == Words{"--soak"} && experiment.kind == Kind::slow) ||
        arguments == Words{"--only", experiment.name}) {
      chosen.push_back(experiment);
    }
  }
  return chosen;
}

// Returns the targets that were missed, one to a line.
std::string run_one(const Experiment& experiment, bool quick) {
  if (experiment.kind == Kind::recorded && !std::filesystem::exists(recordings_folder())) {
    fmt::print("== {}: SKIPPED, and its table kept: no recordings in {}\n", experiment.name,
               recordings_folder());
    return {};
  }
  const std::clock_t start = std::clock();
  Section section(quick);
  experiment.run(section);
  fmt::print("== {} ({:.1f} CPU s)\n{}\n", experiment.name,
             static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC, section.markdown());
  std::fflush(stdout);
  if (!quick) section.write(RADARCAL_SOURCE_DIR "/docs", experiment.name);
  std::string misses;
  for (const std::string& miss : section.misses()) {
    misses += fmt::format("MISSED in {}: {}\n", experiment.name, miss);
  }
  return misses;
}

int run(const std::vector<std::string>& arguments) {
  if (arguments.size() == 2 && arguments[0] == "--drive") {
    fmt::print("{}", describe_mixed_drive(std::stoull(arguments[1])));
    return 0;
  }
  const std::vector<Experiment> chosen = choose(arguments);
  if (chosen.empty()) {
    std::fputs(kUsage, stderr);
    return 2;
  }
  const bool quick = !arguments.empty() && arguments[0] == "--quick";
  std::string misses;
  for (const Experiment& experiment : chosen) misses += run_one(experiment, quick);
  std::fputs(misses.c_str(), stderr);
  return misses.empty() ? 0 : 1;
}

}  // namespace
}  // namespace radarcal::experiments

int main(int argc, char** argv) try {
  return radarcal::experiments::run({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::fprintf(stderr, "experiments: %s\n", error.what());
  return 2;
}
