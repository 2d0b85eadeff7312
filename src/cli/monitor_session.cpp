#include "cli/monitor_session.hpp"

#include <algorithm>

#include "cli/calibrate_options.hpp"
#include "cli/check_options.hpp"
#include "cli/inputs.hpp"
#include "write/output/json.hpp"

namespace radarcal::cli {
namespace {

MonitorOptions monitor_options(const Arguments& arguments, const io::Result& given) {
  const io::ReadOptions& reading = given.read_options;
  MonitorOptions options;
  options.defaults = io::radar_options(reading, "");
  for (const auto& [name, own] : reading.radars) {
    options.radars[name] = io::radar_options(reading, name);
  }
  for (const Mount& mount : reading.nominal) {
    options.radars[mount.name] = io::radar_options(reading, mount.name);
  }
  options.calibrate = calibrate_options(arguments, reading);
  options.tolerance = tolerance(arguments);
  if (const auto history = arguments.find("--history")) options.history = history->positive();
  options.refine = arguments.has("--refine");
  if (arguments.has("--calibration")) options.stored = given.calibration;
  return options;
}

}  // namespace

MonitorSession::MonitorSession(const Arguments& arguments)
    : has_stored_(arguments.has("--calibration")),
      given_(has_stored_ ? stored_calibration(arguments) : io::Result{{}, read_options(arguments)}),
      monitor_(monitor_options(arguments, given_)),
      basis_(given_.calibration) {}

bool MonitorSession::is_unwatched(const std::string& radar) const {
  return has_stored_ &&
         std::ranges::count(given_.calibration.radars, radar, &RadarCalibration::name) == 0;
}

MonitorSession::Update MonitorSession::solve() {
  const std::lock_guard lock(solving_);
  Update update{monitor_.solve()};
  if (update.state.enough_driven) basis_ = update.state.calibration;
  update.line = io::to_json_line(update.state, monitor_.motion(), basis_);
  return update;
}

}  // namespace radarcal::cli
