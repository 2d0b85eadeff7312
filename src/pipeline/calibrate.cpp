#include "radarcal/calibrate.hpp"

#include <algorithm>
#include <utility>

#include "pipeline/outcome.hpp"
#include "pipeline/refinement.hpp"
#include "pipeline/space.hpp"
#include "pipeline/vehicle_frame.hpp"

namespace radarcal {
namespace {

// The targets need the radars' y relative to one another, even where the centre line is unknown.
Calibration describe_refined(const Setup& setup, const Fit& fit, Answer answer) {
  const bool has_y = answer.viewpoint.has_y(answer.solution.parameters);
  if (!has_y) answer.viewpoint.centre_line = {{answer.solution.anchor, 0}};
  Calibration calibration = refined(describe(setup, fit, answer), setup.recording, setup.options);
  for (RadarCalibration& radar : calibration.radars) {
    if (!has_y) radar.y.reset();
  }
  return calibration;
}

}  // namespace

Calibration calibrate(const Recording& recording, const CalibrateOptions& options) {
  return run(set_up(recording, options)).calibration;
}

Outcome run(const Setup& setup) {
  if (setup.options.paper) return run_as_in_paper(setup);
  const Screening screening = screen(setup);
  if (std::optional<Outcome> outcome = run_in_space(setup, screening)) return std::move(*outcome);
  const Fit fit = fit_rig(setup, screening);
  if (!fit.found()) return conclude(setup.blank(), setup, screening, fit, nullptr);

  Answer answer{fit.best(), setup.viewpoint};
  const bool tracked = std::ranges::count(screening.tracked, true) > 0;
  answer.solution.position_doubt = std::max(fit.alignment.position_doubt, tracked ? 0.2 : 0);
  if (fit.has_mounts())
    answer = with_vehicle(with_baseline(std::move(answer), setup), setup, fit.drives());
  if (fit.candidates.excitation == Excitation::free_motion) {
    answer.solution = with_idle_speed_factors_held(std::move(answer.solution));
  }
  answer.solution = minimise_batch(minimise_eliminated(std::move(answer.solution), 20, 0.1));

  Calibration calibration =
      setup.options.refine ? describe_refined(setup, fit, answer) : describe(setup, fit, answer);
  return conclude(std::move(calibration), setup, screening, fit, &answer);
}

Outcome run_for_yaws(const Setup& setup, const std::vector<Mount>& known) {
  const Screening screening = screen(setup);
  Fit fit = fit_rig(setup, screening);
  const auto mount_of = [&](std::size_t radar) {
    return std::ranges::find(known, setup.names[radar], &Mount::name);
  };
  if (!fit.found() || mount_of(fit.best().anchor) == known.end()) {
    return conclude(setup.blank(), setup, screening, fit, nullptr);
  }
  const std::size_t anchor = fit.best().anchor;
  Placements placements(setup.names.size());
  for (std::size_t radar = 0; radar < placements.size(); ++radar) {
    if (mount_of(radar) == known.end() || !fit.best().placed[radar]) {
      for (DriveSignals& drive : fit.alignment.drives) drive.velocities[radar] = {};
      continue;
    }
    const Mount mount = relative_mount(*mount_of(anchor), *mount_of(radar));
    placements[radar] = Placement{mount.yaw, {mount.x, mount.y}};
  }
  const Signals& drives = fit.drives();
  fit.candidates = {{minimise_batch(
      fit_known_positions(drives, sample_instants(drives, {.aiding = {}}), anchor, placements))}};
  fit.choice = {};
  const Answer answer{
      fit.best(), setup.viewpoint, {.assumptions = {{Assumption::Kind::stored_positions}}}};
  Calibration calibration = describe(setup, fit, answer);
  for (RadarCalibration& radar : calibration.radars) radar.axis = radar.theta_t = std::nullopt;
  return conclude(std::move(calibration), setup, screening, fit, &answer);
}

}  // namespace radarcal
