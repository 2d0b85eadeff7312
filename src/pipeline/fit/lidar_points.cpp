#include "pipeline/fit/lidar_points.hpp"

#include <algorithm>
#include <utility>

#include "lidar/revision.hpp"

namespace radarcal {

bool has_lidar(const Setup& setup) {
  return std::ranges::any_of(setup.recording.drives,
                             [](const Drive& drive) { return drive.lidar != nullptr; });
}

bool has_fitted_lidar(const Estimation& estimation) {
  return estimation.estimate && estimation.fit.has_mounts() &&
         estimation.estimate->solution.has_aid(kPoses);
}

// On real radars that have no elevation or that track, the points did not beat the motion.
std::vector<bool> alignable_radars(const Setup& setup, const Screening& screening) {
  std::vector<bool> alignable;
  for (std::size_t radar = 0; radar < setup.names.size(); ++radar)
    alignable.push_back(setup.tracks[radar]->statistics.has_elevation && !screening.tracked[radar]);
  return alignable;
}

Estimation with_lidar_points(Estimation estimation, const Setup& setup) {
  if (!has_lidar(setup) || !has_fitted_lidar(estimation)) return estimation;
  RigEstimate& estimate = *estimation.estimate;
  const Signals& drives = estimation.fit.drives();
  estimate.posterior = lidar::with_odometry_errors(estimate, setup.recording, drives);
  if (!setup.options.refine) return estimation;
  const std::vector<bool> alignable = alignable_radars(setup, estimation.screening);
  std::vector<std::size_t> radars = estimate.solution.placed_radars();
  std::erase_if(radars, [&](std::size_t radar) { return !alignable[radar]; });
  lidar::Revision revision =
      lidar::revise_on_points(setup.recording, drives, estimate, radars, setup.options.threads);
  estimate.posterior = std::move(revision.posterior);
  estimation.lidar_verdicts = std::move(revision.verdicts);
  return estimation;
}

}  // namespace radarcal
