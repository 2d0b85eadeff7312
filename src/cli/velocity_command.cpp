#include <fmt/core.h>

#include <ostream>

#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "write/output/escape.hpp"
#include "write/output/tables.hpp"

namespace radarcal::cli {
namespace {

std::string describe(const Track& track) {
  const TrackStatistics& statistics = track.statistics;
  const std::string name = io::escape(track.name);
  if (statistics.scans == 0) {
    return fmt::format("{}: {} velocities, as given\n", name, track.velocities.size());
  }
  return fmt::format("{}: {} of {} scans solved, with an inlier threshold of {:.3g} m/s\n", name,
                     statistics.solved_scans, statistics.scans, statistics.inlier_threshold);
}

Exit run_velocity(const Arguments& arguments, const Console& console) {
  const Outputs outputs(arguments, {"--output"}, console);
  const Recording recording = read_drives(arguments, read_options(arguments), console.err);

  std::string summary;
  bool any_solved = false;
  for (const Drive& drive : recording.drives) {
    for (const Track& track : drive.radars) {
      summary += describe(track);
      any_solved = any_solved || !track.velocities.empty();
    }
  }
  for (const Finding& finding : recording.findings) summary += io::escape(finding.message) + "\n";
  if (!any_solved) {
    summary +=
        "No scan was solved: a scan needs several stationary detections in different directions. "
        "See how the input was understood with 'radarcal inspect', or merge scans with --window.\n";
  }

  if (outputs.wanted("--output")) {
    outputs.write({{"--output", io::velocities_csv(recording)}});
    outputs.tell(summary);
  } else {
    print(console.out, io::velocities_csv(recording));
    console.err << summary;
  }
  return any_solved ? Exit::done : Exit::undetermined;
}

}  // namespace

Command velocity_command() {
  const OptionGroup outputs = {
      "Output", {{"--output", "FILE", "the velocities, as CSV (default: standard output)"}}};
  return {.name = "velocity",
          .purpose = "Estimate a radar's own velocity from each scan",
          .operand = "INPUT...",
          .operand_help = kInputHelp,
          .groups = {outputs, input_options()},
          .examples = R"(  radarcal velocity front.csv --output velocities.csv
  radarcal velocity ti_log.csv --axes y-forward --unit t=ms --window 0.2)",
          .run = run_velocity};
}

}  // namespace radarcal::cli
