#include "radarcal/check.hpp"

#include <algorithm>
#include <utility>

#include "assess/velocity_error.hpp"
#include "check/recheck.hpp"
#include "check/reframe.hpp"
#include "sync/clock_search.hpp"

namespace radarcal {

Check check(const Calibration& stored, const Recording& recording, const CheckOptions& options) {
  validate(stored, options.tolerance);
  Recheck again = recheck(stored, recording, options, Margin::one_check);
  Check result = concluded(std::move(again.comparison), options.tolerance, std::move(again.fresh),
                           Against::drive);
  // The measure is a planar one.
  if (!is_of_a_sensor(stored)) result.mean_velocity_error = mean_velocity_error(stored, recording);
  return result;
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
