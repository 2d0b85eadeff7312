#include "pipeline/motion.hpp"

#include "model/elimination.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

// The motion of the viewpoint's origin, from that of the anchor.
Motion seen_from(const Viewpoint& viewpoint, const Parameters& parameters, const State& state,
                 const Matrix3& covariance) {
  const Vec2 to_frame = turn(-viewpoint.heading(parameters));
  const std::array<Vec2, 3> columns = {to_frame, left_of(to_frame),
                                       to_frame * left_of(viewpoint.origin(parameters))};
  Vec2 velocity;
  Vec2 with_yaw_rate;
  Motion motion;
  for (int a = 0; a < 3; ++a) {
    velocity += state[a] * columns[a];
    with_yaw_rate += covariance[a][2] * columns[a];
    for (int b = 0; b < 3; ++b) {
      motion.cov_xx += covariance[a][b] * columns[a].real() * columns[b].real();
      motion.cov_xy += covariance[a][b] * columns[a].real() * columns[b].imag();
      motion.cov_yy += covariance[a][b] * columns[a].imag() * columns[b].imag();
    }
  }
  motion.vx = velocity.real();
  motion.vy = velocity.imag();
  motion.yaw_rate = state[2];
  motion.cov_xw = with_yaw_rate.real();
  motion.cov_yw = with_yaw_rate.imag();
  motion.cov_ww = covariance[2][2];
  return motion;
}

std::vector<Motion> fuse(const Model& model, const Rig& rig, std::span<const DriveSignals> drives) {
  std::vector<double> weights(model.instants.observations.size(), 1);
  std::vector<Motion> motions;
  motions.reserve(model.instants.list.size());
  Eliminator eliminator(model, rig.parameters, weights);
  for (const Instant& instant : model.instants.list) {
    std::size_t usable = 0;
    for (std::size_t i = instant.first; i < instant.first + instant.count; ++i) {
      const Observation& observation = model.instants.observations[i];
      const bool unplaced = observation.source == Source::radar && !rig.placed[observation.radar];
      weights[i] = unplaced ? 0 : 1;
      usable += unplaced ? 0 : 1;
    }
    if (usable < 2) continue;  // one radar alone does not show the turning
    eliminator.solve(instant);
    for (int round = 0; round < 3 && model.robust; ++round) {
      bool changed = false;
      for (std::size_t i = 0; i < instant.count; ++i) {
        const double size = std::norm(eliminator.residual(i)) / square(kRobustScale);
        if (size < 1 || weights[instant.first + i] == 0) continue;
        weights[instant.first + i] = 1 / size;
        changed = true;
      }
      if (!changed) break;
      eliminator.solve(instant);
    }
    Motion& motion = motions.emplace_back(
        seen_from(rig.viewpoint, rig.parameters, eliminator.state(), eliminator.covariance()));
    const double offset = model.instants.clocks[instant.drive].offsets[rig.viewpoint.reference];
    motion.drive = instant.drive;
    motion.time = drives[instant.drive].origin + (instant.time - offset);
  }
  return motions;
}

}  // namespace

std::vector<Motion> fuse_motion(const std::vector<DriveSignals>& drives, const Rig& rig,
                                const Solution& solution) {
  Sampling sampling;
  sampling.scans_of = rig.viewpoint.reference;
  sampling.yaw_rates = solution.model.instants.sampling.yaw_rates;
  sampling.keep_all = true;
  Model model{sample_instants(drives, clocks_of(solution), sampling)};
  model.robust = solution.model.robust;
  solution.noise.apply(model);
  return fuse(model, rig, drives);
}

std::optional<Motion> motion_at(const DriveSignals& signals, const Rig& rig, double time) {
  Model model{{rig.names.size(), {}, {signals.clocks}, {Instant{0, time}}}};
  for (std::size_t radar = 0; radar < rig.names.size(); ++radar) {
    const auto reading = signals.velocities[radar].read(time - signals.clocks.offsets[radar]);
    if (!reading) continue;
    model.instants.observations.push_back({Source::radar, radar, *reading});
    model.whitening.push_back(reading->covariance.whitening());
    ++model.instants.list[0].count;
  }
  const std::vector<Motion> motions = fuse(model, rig, {&signals, 1});
  return motions.empty() ? std::nullopt : std::optional(motions[0]);
}

}  // namespace radarcal
