#include "pipeline/derived_doppler.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cues/position_grid.hpp"
#include "cues/range_bias.hpp"
#include "support/text.hpp"

namespace radarcal {

void note_cluster_lists(Job& job) {
  // m. A tracker's error that is proportional to the yaw rate is exactly that of a moved radar, so
  // no drive shows it. This is its size in Continental's ARS408.
  constexpr double kTrackerDoubt = 0.2;
  std::vector<std::string> names;
  double step = 0;
  for (std::size_t radar = 0; radar < job.names.size(); ++radar) {
    for (const DriveSignals& drive : job.drives) {
      if (drive.velocities[radar].empty()) continue;
      const std::optional<double> grid = position_grid(drive.tracks[radar]->samples);
      if (!grid) continue;
      names.push_back(job.names[radar]);
      step = *grid;
      break;
    }
  }
  if (names.empty()) return;
  job.position_doubt = std::max(job.position_doubt, kTrackerDoubt);
  job.result.findings.push_back(
      {"cluster_list", "",
       "The detections of " + listed(names) + " lie on a grid of " + decimal(step, 1) +
           " m, as a tracker's clusters do. Their Doppler is biased in turns, so positions and "
           "axes "
           "are less sure, however long the drive. Record raw detections if the radar has them."});
}

void remove_doppler_lag(Job& job, DriveSignals& drive, std::size_t radar, const RadarView& view) {
  const std::optional<DopplerLag> lag =
      find_doppler_lag(*drive.tracks[radar], view, drive.own_yaw_rate);
  if (!lag) return;
  LagCorrection correction = correct_doppler_lag(view, drive.own_yaw_rate, lag->seconds);
  // The lag differs from target to target, and is only found in some of the radars that have it.
  const double share_left = std::max(0.25, kLeastLag / std::abs(lag->seconds));
  // One that is only suspected stays in, so the interval must hold all of it.
  const double share = lag->clear ? share_left : std::max(0.5, share_left);
  job.position_doubt = std::max(job.position_doubt, share * correction.position);
  if (!lag->clear) return;
  drive.velocities[radar] = std::move(correction.velocity);
  const auto said = [&](const Finding& one) {
    return one.code == "doppler_lag" && one.radar == job.names[radar];
  };
  if (std::ranges::any_of(job.result.findings, said)) return;
  job.result.findings.push_back({"doppler_lag", job.names[radar],
                                 "In turns the Doppler of " + job.names[radar] +
                                     " grows with range, as if it were " +
                                     decimal(1000 * std::abs(lag->seconds), 0) +
                                     " ms out of step with the positions. This was taken "
                                     "out, but positions from such Doppler are less sure."});
}

}  // namespace radarcal
