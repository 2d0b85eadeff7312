#include "pipeline/fit/estimation.hpp"

#include <algorithm>
#include <utility>

#include "model/mount.hpp"
#include "model/radar_errors.hpp"
#include "pipeline/fit/hinges.hpp"
#include "pipeline/fit/lidar_points.hpp"
#include "pipeline/fit/motion.hpp"
#include "pipeline/prepare/error_models.hpp"
#include "refine/refine.hpp"
#include "solve/vehicle.hpp"
#include "support/priors.hpp"

namespace radarcal {
namespace {

// Records the fault, and widens the radar's position to its prior.
void add_fault_of_position(const FitIssue& fault, Estimation& estimation) {
  // A hinge also makes the landmarks contradict the Doppler, and is the more exact finding.
  std::erase_if(estimation.notes.faults, [&](const Issue& earlier) {
    return is(earlier, FitCode::not_rigid) && std::get<FitIssue>(earlier).radar == fault.radar;
  });
  estimation.notes.faults.emplace_back(fault);
  for (const Field& field : {kX, kY}) {
    estimation.estimate->posterior.consider(field, Block::radar(fault.radar.value_or(0)),
                                            usual::kPosition);
  }
}

// A radar whose landmarks contradict its Doppler gets a fault. Trackers are excused, since each
// radar sees another end of a tracked object, and so are rigs whose points may have an origin of
// their own.
void flag_contradicted(Estimation& estimation) {
  const DriveSignals& drive = estimation.fit.drives().front();
  if (std::ranges::any_of(drive.errors->radars, may_have_points_offset)) return;
  std::erase_if(estimation.verdicts, [&](const refine::Verdict& verdict) {
    if (verdict.match != refine::Match::contradicts ||
        error_model_of(drive, verdict.radar).lever_sigma > 0)
      return false;
    add_fault_of_position({FitCode::not_rigid, verdict.radar}, estimation);
    return true;
  });
}

void refine_by_targets(Estimation& estimation, int threads) {
  RigEstimate& estimate = *estimation.estimate;
  const std::optional<refine::Start> start = start_of_targets(estimation.fit.drives(), estimate);
  if (!start) return;
  refine::Refinement refinement = refine::refine_on_targets(*start, threads);
  estimate.posterior = std::move(refinement.posterior);
  estimation.verdicts = std::move(refinement.verdicts);
  flag_contradicted(estimation);
  if (!refinement.converged)
    estimation.notes.remarks.emplace_back(FitIssue{FitCode::solver_unfinished});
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
  if (fitted.has_mounts() && estimate.solution.placed_count() > 1) {
    if (setup.options.refine) refine_by_targets(estimation, setup.options.threads);
    for (const FitIssue& fault : radars_beyond_a_hinge(fitted))
      add_fault_of_position(fault, estimation);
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
      fuse_motion(drives, {solution.parameters, solution.placed}, solution, solution.anchor, true),
      straight_ahead(solution).angle};
}

}  // namespace radarcal
