#include <cmath>
#include <utility>

#include "radarcal/pair.hpp"
#include "start/pair.hpp"
#include "start/starts.hpp"
#include "support/angles.hpp"

namespace radarcal {
namespace {

// The signals point into the drive, so the two stay together.
struct Pair {
  Pair(std::vector<EgoVelocity> a, std::vector<EgoVelocity> b)
      : drive{{{.name = "a", .velocities = std::move(a)},
               {.name = "b", .velocities = std::move(b)}}},
        signals{make_signals(drive, {"a", "b"}, true)} {}

  Instants instants() const { return sample_instants(signals, {.scans_of = 0, .aiding = {}}); }

  Drive drive;
  Signals signals;
};

Pair pair_of(const std::vector<PairSample>& samples) {
  std::vector<EgoVelocity> a;
  std::vector<EgoVelocity> b;
  for (const PairSample& sample : samples) {
    a.push_back(sample.a);
    b.emplace_back(sample.b).time = sample.a.time;
  }
  return {std::move(a), std::move(b)};
}

Instants enough_instants(const Pair& pair) {
  Instants instants = pair.instants();
  if (instants.list.size() < 4) throw InputError("a pair needs at least four samples in motion");
  return instants;
}

EgoVelocity velocity_of(double time, const Reading& reading) {
  const Matrix3& covariance = reading.covariance;
  return {time,
          reading.value.x(),
          reading.value.y(),
          0,
          covariance(0, 0),
          covariance(0, 1),
          covariance(1, 1)};
}

}  // namespace

std::vector<PairSample> synchronise(const std::vector<EgoVelocity>& a,
                                    const std::vector<EgoVelocity>& b, double time_offset) {
  Pair pair(a, b);
  pair.signals[0].clocks.listed[Sensor::radar(1)] = Clock::with_offset(time_offset, false);
  const Instants instants = pair.instants();
  std::vector<PairSample> samples;
  for (const Instant& instant : instants.list) {
    const double time = pair.signals[0].origin + instant.time;
    samples.push_back({velocity_of(time, instants.of(instant)[0].reading),
                       velocity_of(time, instants.of(instant)[1].reading)});
  }
  return samples;
}

PairAngles median_start(const std::vector<PairSample>& samples) {
  const PairMount mount = median_start(velocity_pairs(enough_instants(pair_of(samples)), 0, 1));
  return {wrap_axis(mount.axis + kPi / 2), wrap_angle(-mount.yaw)};
}

PairSolution solve_pair(const std::vector<PairSample>& samples, const PairAngles& start) {
  const Pair pair = pair_of(samples);
  const Placements placements = {Placement{},
                                 Placement{-start.theta_ba, unit_vector(start.theta_t - kPi / 2)}};
  const Solution solution = minimise_batch(
      start_as_in_paper(pair.signals, enough_instants(pair), 0, placements), BatchStart::afar);
  const Vector2 lever = left_of(radar_position(solution.parameters, 1));
  PairSolution result{{wrap_axis(angle_of(lever)), wrap_angle(-radar_yaw(solution.parameters, 1))},
                      {},
                      solution.solver.value_or(SolverSummary{})};
  const double length = lever.dot(unit_vector(result.angles.theta_t));
  const std::vector<Twist> twists = solution.twists();
  for (std::size_t j = 0; j < twists.size(); ++j) {
    result.motion.push_back({pair.signals[0].origin + solution.instants().list[j].time,
                             twists[j].x(), twists[j].y(), length * yaw_rate(twists[j])});
  }
  return result;
}

}  // namespace radarcal
