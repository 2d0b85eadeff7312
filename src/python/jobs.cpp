#include "python/jobs.hpp"

#include <sstream>

#include "cli/calibrate_options.hpp"
#include "cli/check_options.hpp"
#include "cli/inputs.hpp"
#include "cli/simulate_options.hpp"
#include "radarcal/io/write.hpp"
#include "write/output/escape.hpp"

namespace radarcal::python {
namespace {

cli::Arguments to_arguments(const Flags& flags) {
  cli::Arguments arguments;
  for (const auto& [flag, value] : flags) arguments.in_order.push_back({flag, value});
  return arguments;
}

void erase_all(std::string& text, const std::string& part) {
  if (part.empty()) return;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at)) {
    text.erase(at, part.size());
  }
}

Table& table_of(Tables& tables, const std::string& radar, const std::string& header = {}) {
  for (auto& [name, table] : tables) {
    if (name == radar) return table;
  }
  return tables.emplace_back(radar, Table(header)).second;
}

int threads(const cli::Arguments& arguments, const Loaded& loaded) {
  return arguments.has("--threads") ? cli::read_options(arguments).threads : loaded.options.threads;
}

Outcome describe(const io::Result& result) {
  Outcome outcome{io::to_json(result), io::summary(result.calibration)};
  for (const Motion& motion : result.calibration.motion) {
    outcome.motion.add(motion, result.calibration.metric);
  }
  return outcome;
}

}  // namespace

Loaded read_recording(const Flags& flags, const std::string& scratch) {
  const cli::Arguments arguments = to_arguments(flags);
  Loaded loaded;
  loaded.options = arguments.has("--calibration") ? cli::stored_calibration(arguments).read_options
                                                  : cli::read_options(arguments);
  std::ostringstream no_terminal;
  loaded.recording = cli::read_drives(arguments, loaded.options, no_terminal);
  for (Drive& drive : loaded.recording.drives) {
    for (std::string& input : drive.inputs) erase_all(input, scratch);
  }
  for (Finding& finding : loaded.recording.findings) erase_all(finding.message, scratch);
  return loaded;
}

Tables velocities(const Loaded& loaded) {
  Tables tables;
  for (const Drive& drive : loaded.recording.drives) {
    for (const Track& track : drive.radars) {
      Table& table = table_of(tables, track.name, kVelocityHeader);
      for (const EgoVelocity& velocity : track.velocities) table.add(velocity);
    }
  }
  return tables;
}

Scans read_scans(const Flags& flags) {
  const cli::Arguments arguments = to_arguments(flags);
  Scans scans;
  const auto add = [&](const std::string& radar, const auto& data) {
    table_of(scans.radars, radar).add(data);
  };
  io::replay(cli::required_inputs(arguments), cli::read_options(arguments), add, add,
             [&](const Finding& finding) { scans.findings.push_back(finding); });
  return scans;
}

std::string inspect(const Flags& flags) {
  const cli::Arguments arguments = to_arguments(flags);
  return io::escape_lines(
      io::inspect(cli::required_inputs(arguments), cli::read_options(arguments)));
}

Outcome calibrate(const Loaded& loaded, const Flags& flags) {
  const cli::Arguments arguments = to_arguments(flags);
  CalibrateOptions options = cli::calibrate_options(arguments, loaded.options);
  options.diagnostics = arguments.has("--report");
  options.threads = threads(arguments, loaded);
  const io::Result result{radarcal::calibrate(loaded.recording, options), loaded.options};
  Outcome outcome = describe(result);
  if (options.diagnostics) outcome.report = io::to_html(result);
  return outcome;
}

Outcome check(const Loaded& loaded, const Flags& flags) {
  const cli::Arguments arguments = to_arguments(flags);
  io::Result stored{cli::read_stored(arguments.text("--calibration")).calibration, loaded.options};
  cli::keep_radar_links(stored, arguments, loaded.recording);
  const CheckOptions options = {.tolerance = cli::tolerance(arguments),
                                .time_offsets = cli::time_offsets(arguments),
                                .diagnostics = arguments.has("--report"),
                                .threads = threads(arguments, loaded)};
  const Check result = radarcal::check(stored.calibration, loaded.recording, options);
  return {io::to_json(result), io::summary(result),
          options.diagnostics ? io::to_html(result, stored) : std::string()};
}

Outcome read_result(const std::string& path) { return describe(io::read_result(path)); }

Simulation simulate(const Flags& flags) {
  const SimulateOptions options = cli::simulate_options(to_arguments(flags));
  Simulation simulation;
  for (const SimulatedRadar& radar : options.radars) {
    simulation.radars.emplace_back(radar.mount.name, Table());
    simulation.mounts.push_back(radar.mount);
  }
  radarcal::simulate(options, [&](const SimulatedScan& scan) {
    Table& table = simulation.radars[scan.radar].second;
    options.detections ? table.add(scan.scan) : table.add(scan.velocity);
  });
  for (const YawRate& yaw_rate : simulate_gyro(options)) simulation.yaw_rate.add(yaw_rate);
  for (const Pose& pose : simulate_poses(options)) simulation.poses.add(pose);
  return simulation;
}

std::unique_ptr<cli::MonitorSession> open_monitor(const Flags& flags) {
  return std::make_unique<cli::MonitorSession>(to_arguments(flags));
}

}  // namespace radarcal::python
