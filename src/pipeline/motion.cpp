#include "pipeline/motion.hpp"

#include <utility>

#include "model/elimination.hpp"
#include "support/parallel.hpp"
#include "support/plane.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// From the platform's twist to vx, vy and the yaw rate at the viewpoint's origin.
Eigen::Matrix<double, 3, 6> twist_to_motion(const Viewpoint& viewpoint,
                                            const Parameters& parameters) {
  const double heading = viewpoint.heading(parameters);
  Eigen::Matrix<double, 3, 6> map = Eigen::Matrix<double, 3, 6>::Zero();
  map.topLeftCorner<2, 2>() << unit_vector(-heading), left_of(unit_vector(-heading));
  map.col(kYawRateComponent) << rotated(left_of(viewpoint.origin(parameters)), -heading), 1;
  return map;
}

// Lowers the weights of the instant's gross outliers. Returns whether it has any.
bool reweigh(const Eliminator& eliminator, const Instant& instant, std::vector<double>& weights) {
  bool changed = false;
  for (std::size_t i = 0; i < instant.count; ++i) {
    const double size = eliminator.residual(i).squaredNorm() / square(kRobustScale);
    if (size < 1 || weights[instant.first + i] == 0) continue;
    weights[instant.first + i] = 1 / size;
    changed = true;
  }
  return changed;
}

std::vector<Motion> fuse(const Model& model, const Parameters& parameters, const Rig& rig,
                         const Signals& drives, IndexRun run) {
  const Eigen::Matrix<double, 3, 6> map = twist_to_motion(rig.viewpoint, parameters);
  std::vector<double> weights(model.instants.observations.size(), 1);
  std::vector<Motion> motions;
  motions.reserve(run.end - run.first);
  Eliminator eliminator(model, parameters, weights);
  for (std::size_t j = run.first; j < run.end; ++j) {
    const Instant& instant = model.instants.list[j];
    std::size_t usable = 0;
    for (std::size_t i = instant.first; i < instant.first + instant.count; ++i) {
      const Observation& observation = model.instants.observations[i];
      const bool unplaced = observation.is_radar() && !rig.placed[observation.radar()];
      weights[i] = unplaced ? 0 : 1;
      usable += unplaced ? 0 : 1;
    }
    if (usable < 2) continue;  // one radar alone does not show the turning
    eliminator.solve(instant);
    for (int round = 0; round < 3 && model.robust && reweigh(eliminator, instant, weights);
         ++round) {
      eliminator.solve(instant);
    }
    const Vector3 motion = map * eliminator.twist();
    const Eigen::Matrix<double, 3, 6> spread = map * eliminator.spread();
    const Matrix3 covariance = spread * spread.transpose();
    const Clock& reference = model.instants.clocks[instant.drive].of_radar(rig.viewpoint.reference);
    motions.push_back({instant.drive,
                       drives[instant.drive].origin + reference.stamp_of(instant.time), motion[0],
                       motion[1], motion[2], covariance(0, 0), covariance(0, 1), covariance(1, 1),
                       covariance(0, 2), covariance(1, 2), covariance(2, 2)});
  }
  return motions;
}

}  // namespace

std::vector<Motion> fuse_motion(const Signals& drives, const Rig& rig, const Solution& solution) {
  Sampling sampling{.scans_of = rig.viewpoint.reference,
                    .aiding = solution.instants().sampling.aiding,
                    .keep_all = true};
  std::erase_if(sampling.aiding,
                [](Channel one) { return one == kNoSideSlip || one == kWheelSpeed; });
  const Solution fine =
      with_instants(solution, sample_instants(drives, solution.clocks(), sampling), drives);
  const std::vector<IndexRun> runs = runs_of(fine.instants().list.size());
  std::vector<std::vector<Motion>> parts(runs.size());
  parallel_for(runs.size(), fine.model.threads, [&](std::size_t run) {
    parts[run] = fuse(fine.model, fine.parameters, rig, drives, runs[run]);
  });
  std::vector<Motion> motions;
  for (const std::vector<Motion>& part : parts)
    motions.insert(motions.end(), part.begin(), part.end());
  return motions;
}

std::optional<Motion> motion_at(const DriveSignals& signals, const Rig& rig, double time) {
  Instants instants{rig.names.size(), {}, {signals.clocks}, {Instant{0, time}}};
  Model model;
  for (std::size_t radar = 0; radar < rig.names.size(); ++radar) {
    const Clock& clock = signals.clocks.of_radar(radar);
    const std::optional<Reading> reading = signals.velocities[radar].read(clock.stamp_of(time));
    if (!reading) continue;
    // Without a rate, the fitted offset is not applied a second time.
    instants.observations.push_back(
        {Channel::radar(radar), {reading->value, Vector3::Zero(), reading->covariance}});
    model.whitening.push_back(whitening_of(reading->covariance, 2));
    ++instants.list[0].count;
  }
  Parameters parameters = rig.parameters;
  set_instants(model, std::move(instants), {signals}, parameters);
  const std::vector<Motion> motions = fuse(model, parameters, rig, {signals}, {0, 1});
  return motions.empty() ? std::nullopt : std::optional(motions[0]);
}

}  // namespace radarcal
