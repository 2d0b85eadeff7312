#include "radarcal/calibrate.hpp"

#include <algorithm>
#include <utility>

#include "pipeline/levelling.hpp"
#include "pipeline/outcome.hpp"
#include "pipeline/refinement.hpp"
#include "pipeline/space.hpp"
#include "pipeline/vehicle_frame.hpp"

namespace radarcal {
namespace {

// The targets need the radars' y relative to one another, even where the centre line is unknown.
Calibration describe_refined(const Setup& setup, const Fit& fit, Answer answer,
                             const Final& final) {
  const bool has_y = answer.viewpoint.has_y(answer.solution.parameters);
  if (!has_y) answer.viewpoint.centre_line = {{answer.solution.anchor, 0}};
  Calibration calibration =
      refined(describe(setup, fit, answer, final), setup.recording, setup.options);
  for (RadarCalibration& radar : calibration.radars) {
    if (!has_y) radar.y.reset();
  }
  return calibration;
}

Outcome run_in_plane(const Setup& setup, const Screening& screening) {
  const Fit fit = fit_rig(setup, screening);
  if (!fit.found()) return conclude(setup.blank(), setup, screening, fit, nullptr);

  Answer answer{fit.solution, setup.viewpoint};
  if (fit.has_mounts())
    answer = with_vehicle(with_baseline(std::move(answer), setup), setup, fit.drives());
  const Final final = finish(answer.solution);
  answer.solution = final.solution;

  Calibration calibration = setup.options.refine ? describe_refined(setup, fit, answer, final)
                                                 : describe(setup, fit, answer, final);
  return conclude(std::move(calibration), setup, screening, fit, &answer);
}

}  // namespace

Calibration calibrate(const Recording& recording, const CalibrateOptions& options) {
  return run(set_up(recording, options)).calibration;
}

Outcome run(const Setup& setup) {
  if (setup.options.paper) return run_as_in_paper(setup);
  const Screening screening = screen(setup);
  if (std::optional<Outcome> outcome = run_in_space(setup, screening)) return std::move(*outcome);
  const std::optional<Recording> level = levelled(setup.recording, setup.drives);
  return level ? run_in_plane(set_up(*level, setup.options), screening)
               : run_in_plane(setup, screening);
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
  const Final final = finish(with_errors_free(
      fit_known_positions(drives, sample_instants(drives, {.aiding = {}}), anchor, placements),
      drives));
  fit.candidates = {{final.solution}};
  fit.choice = {};
  const Answer answer{
      final.solution, setup.viewpoint, {.assumptions = {{Assumption::Kind::stored_positions}}}};
  Calibration calibration = describe(setup, fit, answer, final);
  for (RadarCalibration& radar : calibration.radars) radar.axis = radar.theta_t = std::nullopt;
  return conclude(std::move(calibration), setup, screening, fit, &answer);
}

}  // namespace radarcal
