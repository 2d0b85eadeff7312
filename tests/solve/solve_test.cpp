// The batch problem against the eliminated form, and the paper's stages.
#include "pipeline/describe/notes.hpp"
#include "radarcal/pair.hpp"
#include "solutions.hpp"
#include "start/starts.hpp"
#include "support/plane.hpp"

namespace radarcal {
namespace {

using namespace testing;

TEST(Batch, HasTheOptimumOfTheEliminatedForm) {
  Solution eliminated = car_with_everything();
  Solution batch = eliminated;
  for (int round = 0; round < 5; ++round) eliminated = minimise_eliminated(eliminated, 40, 1e-7);
  batch.parameters[batch.parameters.index_of(kYaw, Block::radar(0))].value += 0.002;
  batch.parameters[batch.parameters.index_of(kX, Block::radar(3))].value += 0.05;
  batch = minimise_batch(batch, BatchStart::afar);
  for (std::size_t i = 0; i < batch.parameters.size(); ++i) {
    EXPECT_NEAR(batch.parameters[i].value, eliminated.parameters[i].value, 1e-6) << i;
  }
  EXPECT_NEAR(batch.cost, eliminated.cost, 1e-6 * eliminated.cost);
}

TEST(Batch, ConvergesFromTheMedianStartAloneOnThePapersTrajectory) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    SimulateOptions options = town_drive(pair_rig(), false, seed, 30);
    options.trajectory = Trajectory::periodic;
    Random random(seed);
    const std::vector<Mount> mounts = random_pair(random);
    for (int k = 0; k < 2; ++k) options.radars[k].mount = mounts[k];
    const Recording recording = simulate_recording(options);
    const Signals drives = {make_signals(recording.drives[0], {"a", "b"}, true)};
    const Instants instants = sample_instants(drives, {.scans_of = 0});
    const Solution batch = search_as_in_paper(drives, instants, 0).solutions.at(0);
    // The other solver starts at the truth, so neither sees the other's answer.
    const Mount truth = relative_to(mounts[0], mounts[1]);
    const Solution eliminated = minimise_eliminated(
        start_as_in_paper(drives, instants, 0,
                          {Placement{}, Placement{truth.yaw, {truth.x, truth.y}}}),
        50, 1e-8);
    const auto axis = [](const Solution& one) {
      return angle_of(radar_position(one.parameters, 1));
    };
    EXPECT_NEAR(wrap_angle(radar_yaw(batch.parameters, 1) - radar_yaw(eliminated.parameters, 1)), 0,
                1e-6);
    EXPECT_NEAR(axis_difference(axis(batch), axis(eliminated)), 0, 1e-6);
    EXPECT_NEAR(wrap_angle(radar_yaw(batch.parameters, 1) - truth.yaw), 0, radians(1.5));
  }
}

TEST(Batch, AFailureLeavesTheParametersAndIsAFault) {
  Solution solution = car_with_everything();
  const double yaw = radar_yaw(solution.parameters, 0);
  solution.model.instants.observations[7].reading.value.x() = std::nan("");
  solution = minimise_batch(solution);
  EXPECT_EQ(solution.solver.value_or(SolverSummary{Termination::converged}).termination,
            Termination::failed);
  EXPECT_EQ(radar_yaw(solution.parameters, 0), yaw);
  EXPECT_TRUE(is(notes_on_solver(solution).faults.at(0), FitCode::solver_failed));
  solution.solver = SolverSummary{Termination::iteration_limit};
  EXPECT_TRUE(is(notes_on_solver(solution).remarks.at(0), FitCode::solver_unfinished));
}

TEST(PairStages, GiveThePapersAnglesAndMotion) {
  const std::vector<Mount> mounts = {{"a", 0.5, 0.2, 0.7}, {"b", -1, 1.2, -2.4}};
  std::vector<Track> tracks = drive_along(wander, mounts).drives[0].radars;
  for (EgoVelocity& velocity : tracks[1].velocities) velocity.time -= 2;
  const std::vector<PairSample> samples =
      synchronise(tracks[0].velocities, tracks[1].velocities, 2);
  const PairSolution found = solve_pair(samples, median_start(samples));
  const Mount truth = relative_to(mounts[0], mounts[1]);
  EXPECT_EQ(found.solver.termination, Termination::converged);
  EXPECT_NEAR(wrap_angle(found.angles.theta_ba + truth.yaw), 0, 1e-6);
  EXPECT_NEAR(found.angles.theta_t, wrap_axis(std::atan2(truth.y, truth.x) + kPi / 2), 1e-6);
  // The header's model holds at every sample.
  ASSERT_EQ(found.motion.size(), samples.size());
  for (std::size_t j = 0; j < samples.size(); j += 50) {
    const PairMotion& motion = found.motion[j];
    const Vector2 b = rotated(
        Vector2(motion.vx, motion.vy) + motion.omega_gamma * unit_vector(found.angles.theta_t),
        found.angles.theta_ba);
    EXPECT_LT((b - Vector2(samples[j].b.vx, samples[j].b.vy)).norm(), 1e-5);
  }
  EXPECT_THROW(median_start(std::vector<PairSample>(2)), InputError);
}

}  // namespace
}  // namespace radarcal
