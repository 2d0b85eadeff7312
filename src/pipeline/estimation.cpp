#include "pipeline/estimation.hpp"

#include <algorithm>
#include <utility>

#include "model/mount.hpp"
#include "model/radar_errors.hpp"
#include "pipeline/against_lidar.hpp"
#include "pipeline/motion.hpp"
#include "refine/refine.hpp"
#include "solve/vehicle.hpp"
#include "support/priors.hpp"

namespace radarcal {
namespace {

// Each radar sees another end of a tracked object. Nothing else in the model explains why targets
// and Doppler would disagree, so neither is believed.
void doubt_contradicted(Estimation& estimation) {
  std::erase_if(estimation.verdicts, [&](const refine::Verdict& verdict) {
    const DriveSignals& drive = estimation.fit.drives().front();
    if (verdict.match != refine::Match::contradicts ||
        error_model_of(drive, verdict.radar).lever_sigma > 0)
      return false;
    estimation.notes.faults.emplace_back(FitIssue{FitCode::not_rigid, verdict.radar});
    for (const Field& field : {kX, kY})
      estimation.estimate->posterior.consider(field, Block::radar(verdict.radar), usual::kPosition);
    return true;
  });
}

}  // namespace

Estimation estimate_rig(const Setup& setup) {
  if (setup.options.paper) return estimate_as_in_paper(setup);
  const Screening screening = screen(setup);
  return finish_fit(setup, screening, fit_rig(setup, screening));
}

Estimation finish_fit(const Setup& setup, const Screening& screening, Fit fit) {
  Estimation estimation{screening, std::move(fit)};
  const Fit& fitted = estimation.fit;
  if (!fitted.found()) return estimation;
  RigEstimate& estimate = estimation.estimate.emplace(
      finish(fitted.has_mounts() ? with_baseline(fitted.solution, setup, estimation.notes)
                                 : fitted.solution,
             fitted.drives()));
  if (!setup.options.refine || !fitted.has_mounts() || estimate.solution.placed_count() < 2)
    return with_lidar_points(std::move(estimation), setup);

  if (const std::optional<refine::Start> start = start_of_targets(fitted.drives(), estimate)) {
    refine::Refinement refinement = refine::refine_on_targets(*start, setup.options.threads);
    estimate.posterior = std::move(refinement.posterior);
    estimation.verdicts = std::move(refinement.verdicts);
    doubt_contradicted(estimation);
    if (!refinement.converged)
      estimation.notes.remarks.emplace_back(FitIssue{FitCode::solver_unfinished});
  }
  return with_lidar_points(std::move(estimation), setup);
}

std::optional<refine::Start> start_of_targets(const Signals& drives, const RigEstimate& estimate) {
  const Solution& solution = estimate.solution;
  const auto has_targets = [](const DriveSignals& drive) {
    return std::ranges::any_of(drive.tracks, [](const Track* track) {
      return track != nullptr && !track->targets.empty();
    });
  };
  if (!solution.metric || !solution.level || std::ranges::none_of(drives, has_targets))
    return std::nullopt;
  return refine::Start{
      drives, estimate,
      fuse_motion(drives, {solution.parameters, solution.placed}, solution, solution.anchor),
      straight_ahead(solution).angle};
}

}  // namespace radarcal
