#include "workflow/monitor_session.hpp"

#include <algorithm>

#include "read/input/options.hpp"
#include "write/output/json.hpp"

namespace radarcal::workflow {
namespace {

MonitorOptions with_radars(MonitorOptions options, const io::ReadOptions& reading) {
  io::validate(reading);
  options.defaults = io::radar_options(reading, "");
  for (const auto& [name, own] : reading.radars) {
    options.radars[name] = io::radar_options(reading, name);
  }
  for (const Mount& mount : reading.nominal) {
    options.radars[mount.name] = io::radar_options(reading, mount.name);
  }
  return options;
}

}  // namespace

MonitorSession::MonitorSession(const MonitorOptions& options, const io::ReadOptions& reading)
    : stored_(options.stored),
      monitor_(with_radars(options, reading)),
      basis_(stored_.value_or(Calibration())) {}

bool MonitorSession::is_unwatched(const std::string& radar) const {
  return stored_ && std::ranges::count(stored_->radars, radar, &RadarCalibration::name) == 0;
}

MonitorSession::Update MonitorSession::solve() {
  const std::lock_guard lock(solving_);
  Update update{monitor_.solve()};
  if (update.state.enough_driven) basis_ = update.state.calibration;
  update.line = io::to_json_line(update.state, monitor_.motion(), basis_);
  return update;
}

}  // namespace radarcal::workflow
