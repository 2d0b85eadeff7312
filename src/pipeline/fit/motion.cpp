#include "pipeline/fit/motion.hpp"

#include <utility>

#include "model/elimination.hpp"
#include "support/parallel.hpp"
#include "support/plane.hpp"
#include "support/rotation.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// From the platform's twist to vx, vy and the yaw rate at the frame's origin.
Eigen::Matrix<double, 3, 6> twist_to_motion(const Rig& rig) {
  Eigen::Matrix<double, 3, 6> map;
  map << rig.axes.topRows<2>(), -rig.axes.topRows<2>() * skew(rig.origin), 0, 0, 0, rig.axes.row(2);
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
                         IndexRun run) {
  const Eigen::Matrix<double, 3, 6> map = twist_to_motion(rig);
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
    // In a turn, the velocity depends on where it is taken.
    const Matrix2 by_origin{{0, -motion[2]}, {motion[2], 0}};
    Matrix3 covariance = spread * spread.transpose();
    covariance.topLeftCorner<2, 2>() += by_origin * rig.origin_covariance * by_origin.transpose();
    motions.push_back({instant.drive, instant.time, motion[0], motion[1], motion[2],
                       covariance(0, 0), covariance(0, 1), covariance(1, 1), covariance(0, 2),
                       covariance(1, 2), covariance(2, 2)});
  }
  return motions;
}

}  // namespace

Rig rig_of(const RigEstimate& estimate, const OutputFrame& frame) {
  const JointPosterior& posterior = estimate.posterior;
  Rig rig{posterior.parameters(), estimate.solution.placed, frame.axes(posterior.parameters()),
          frame.origin(posterior.parameters())};
  rig.reference = frame.reference;
  rig.levelling = frame.levelling;
  rig.clocks = estimate.solution.clocks().front();
  if (frame.frame != Frame::vehicle) return rig;
  const auto along = [&](Index axis) {
    return [&, axis](const Parameters& p) { return rig.axes.row(axis).dot(frame.origin(p)); };
  };
  rig.origin_covariance = posterior.total(posterior.slopes({along(0), along(1)}));
  return rig;
}

std::vector<Motion> fuse_motion(const Signals& drives, const Rig& rig, const Solution& solution,
                                std::size_t scans_of, bool near_targets) {
  Sampling sampling{.scans_of = scans_of,
                    .aiding = solution.instants().sampling.aiding,
                    .keep_all = true,
                    .aids = solution.instants().sampling.aids,
                    .near_targets = near_targets};
  // Beside a lone radar, an IMU's yaw rate was not fitted, and has its bias still.
  std::erase_if(sampling.aiding, [&](Channel one) {
    return one == kNoSideSlip || one == kWheelSpeed ||
           (one == yaw_rate_of(kImu) && solution.has_aid(kImu) && solution.placed_count() == 1);
  });
  Solution fine = solution;
  fine.parameters = rig.parameters;
  fine =
      with_instants(std::move(fine), sample_instants(drives, solution.clocks(), sampling), drives);

  const std::vector<IndexRun> runs = runs_of(fine.instants().list.size());
  std::vector<std::vector<Motion>> parts(runs.size());
  parallel_for(runs.size(), fine.model.threads, [&](std::size_t run) {
    parts[run] = fuse(fine.model, fine.parameters, rig, runs[run]);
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
  std::vector<Motion> motions = fuse(model, parameters, rig, {0, 1});
  if (motions.empty()) return std::nullopt;
  motions[0].time = signals.origin + signals.clocks.of_radar(rig.reference).stamp_of(time);
  return motions[0];
}

}  // namespace radarcal
