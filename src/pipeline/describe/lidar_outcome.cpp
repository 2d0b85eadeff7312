#include "pipeline/describe/lidar_outcome.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include "assess/limits.hpp"
#include "explain/lidar.hpp"
#include "lidar/overlay.hpp"
#include "lidar/revision.hpp"
#include "lidar/standing.hpp"
#include "lidar/view.hpp"
#include "pipeline/fit/lidar_points.hpp"

namespace radarcal {
namespace {

using LidarMounts = std::vector<std::optional<lidar::Rigid>>;

// Where the lidar travels and still was not fitted, the fit has found a fault. Aligning on the raw
// stamps would then turn a clock offset into a position error.
bool has_travel(const Setup& setup) {
  constexpr double kEnoughToFit = 10;  // s
  return std::ranges::any_of(setup.recording.drives, [](const Drive& drive) {
    return drive.lidar && drive.lidar->travel_time > kEnoughToFit;
  });
}

Calibration with_overlays(Calibration calibration, const lidar::View& view,
                          const LidarMounts& nominal, const LidarMounts& fitted) {
  auto diagnostics = std::make_shared<Diagnostics>(*calibration.diagnostics);
  for (std::size_t radar = 0; radar < fitted.size(); ++radar) {
    auto overlay = overlay_of(view.detections_of(radar), view.up(), nominal[radar], fitted[radar]);
    if (!overlay) continue;
    overlay->radar = calibration.radars[radar].name;
    diagnostics->overlays.push_back(std::move(*overlay));
  }
  calibration.diagnostics = std::move(diagnostics);
  return calibration;
}

Calibration with_fitted_overlays(Calibration calibration, const Setup& setup,
                                 const Estimation& estimation, const lidar::Drawing& drawing) {
  const RigEstimate& estimate = *estimation.estimate;
  const Parameters& parameters = estimate.posterior.parameters();
  const Signals& drives = estimation.fit.drives();
  LidarMounts fitted(setup.names.size());
  for (const std::size_t radar : estimate.solution.placed_radars())
    fitted[radar] = lidar::mount_of(parameters, drives, radar);
  // Mounts that do not place the lidar may well be in the vehicle's frame.
  return with_overlays(std::move(calibration),
                       {setup.recording, drives, &estimate, lidar::up_of(parameters)},
                       drawing.is_assumed ? LidarMounts(fitted.size()) : drawing.radars, fitted);
}

Outcome standing_outcome(Outcome of_motion, const Setup& setup, const Estimation& estimation,
                         const lidar::Drawing& drawing) {
  const CalibrateOptions& options = setup.options;
  lidar::Standing standing = lidar::align_standing(
      setup.blank(Frame::lidar, setup.index_of(of_motion.calibration.reference)), setup.recording,
      setup.drives, drawing, alignable_radars(setup, estimation.screening), options.threads);
  Outcome outcome = std::move(of_motion);
  Calibration& calibration = outcome.calibration;
  if (!standing.calibration.posterior.mounts.empty()) {
    const Vertical vertical{drawing.up, false};
    outcome.notes = setup.notes;
    outcome.notes += estimation.screening.notes;
    // A radar whose Doppler was left out may still have its positions right.
    outcome.notes += {.remarks = estimation.screening.selection.notes({}).faults};
    if (outcome.notes.faults.empty() &&
        meets(standing.calibration, options.require, options.limits, vertical)) {
      standing.calibration.status = Status::ok;
    }
    standing.calibration.diagnostics = calibration.diagnostics;
    calibration = with_standing_explained(
        explained(within_limits(std::move(standing.calibration), options.limits, vertical),
                  outcome.notes, setup.context()),
        drawing.is_assumed);
  }
  calibration = with_lidar_findings(std::move(calibration), setup.recording, standing.verdicts);
  if (calibration.diagnostics) {
    calibration =
        with_overlays(std::move(calibration), {setup.recording, setup.drives, nullptr, drawing.up},
                      drawing.radars, standing.mounts);
  }
  return outcome;
}

}  // namespace

Outcome with_lidar_described(Outcome outcome, const Setup& setup, const Estimation& estimation) {
  if (!has_lidar(setup)) return outcome;
  Calibration& calibration = outcome.calibration;
  for (DriveCalibration& drive : calibration.drives)
    drive.lidar_time_offset = std::exchange(drive.poses_time_offset, std::nullopt);
  const lidar::Drawing drawing = lidar::drawing_of(
      setup.nominal, setup.options.nominal, setup.blank(Frame::lidar, setup.reference).frame_id);
  if (!has_fitted_lidar(estimation) && !has_travel(setup) && calibration.frame == Frame::lidar &&
      setup.options.refine && !setup.options.paper) {
    return standing_outcome(std::move(outcome), setup, estimation, drawing);
  }
  calibration =
      with_lidar_findings(std::move(calibration), setup.recording, estimation.lidar_verdicts);
  if (calibration.diagnostics && has_fitted_lidar(estimation))
    calibration = with_fitted_overlays(std::move(calibration), setup, estimation, drawing);
  return outcome;
}

}  // namespace radarcal
