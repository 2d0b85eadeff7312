#include "radarcal/check.hpp"

#include <algorithm>
#include <utility>

#include "assess/velocity_error.hpp"
#include "check/history.hpp"
#include "check/recheck.hpp"
#include "check/reframe.hpp"
#include "pipeline/prepare/setup.hpp"
#include "support/parallel.hpp"
#include "sync/clock_search.hpp"

namespace radarcal {
namespace {

Check check_one_drive(const Calibration& stored, const Recording& recording,
                      const CheckOptions& options) {
  Recheck again = recheck(stored, recording, options, Margin::one_check);
  if (again.fresh.drives.empty()) {
    for (const Drive& drive : recording.drives)
      again.fresh.drives.push_back({.inputs = drive.inputs, .start_time = start_time_of(drive)});
  }
  Check result = concluded(std::move(again.comparison), options.tolerance, std::move(again.fresh),
                           Against::drive);
  // The measure is a planar one.
  if (!is_of_a_sensor(stored)) result.mean_velocity_error = mean_velocity_error(stored, recording);
  return result;
}

}  // namespace

Check check(const Calibration& stored, const Recording& recording, const CheckOptions& options) {
  validate(stored, options.tolerance);
  const std::vector<Drive>& drives = recording.drives;
  if (drives.size() <= 1) return check_one_drive(stored, recording, options);
  std::vector<std::optional<double>> starts(drives.size());
  std::ranges::transform(drives, starts.begin(), start_time_of);
  const std::size_t newest = timeline_of(starts).order.back();
  std::vector<Check> checks(drives.size());
  parallel_for(drives.size(), options.threads, [&](std::size_t d) {
    CheckOptions own = options;
    own.threads = 1;
    own.diagnostics = options.diagnostics && d == newest;
    // An offset may be given for a radar that only the other drives have.
    const auto has = [](const std::string& name) {
      return [&name](const Drive& one) {
        return std::ranges::count(one.radars, name, &Track::name) > 0;
      };
    };
    std::erase_if(own.time_offsets, [&](const auto& given) {
      return !has(given.first)(drives[d]) && std::ranges::any_of(drives, has(given.first));
    });
    checks[d] = check_one_drive(stored, {{drives[d]}, recording.findings}, own);
  });
  return over_time(std::move(checks));
}

std::optional<double> mean_velocity_error(const Calibration& calibration,
                                          const Recording& recording) {
  std::vector<std::string> names;
  names.reserve(calibration.radars.size());
  for (const RadarCalibration& radar : calibration.radars) names.push_back(radar.name);
  const auto reference =
      static_cast<std::size_t>(std::ranges::find(names, calibration.reference) - names.begin());
  if (reference == names.size()) return std::nullopt;
  std::vector<DriveSignals> drives;
  std::vector<Clocks> clocks;
  for (const Drive& drive : recording.drives) {
    // Time offsets belong to a drive, so the stored ones do not carry over.
    const DriveSignals& signals = drives.emplace_back(make_signals(drive, names, false));
    clocks.push_back(
        align_clocks(signals, std::vector<std::optional<double>>(names.size())).clocks);
  }
  return mean_velocity_error(calibration.radars, reference, drives, clocks);
}

}  // namespace radarcal
