// The model, its two forms, and the starts.
#include "drives.hpp"
#include "model/elimination.hpp"
#include "pipeline/outcome.hpp"
#include "radarcal/pair.hpp"
#include "solve/vehicle.hpp"
#include "start/pair.hpp"
#include "start/search.hpp"
#include "start/starts.hpp"
#include "sync/clock_search.hpp"

namespace radarcal {
namespace {

using namespace testing;

Signals signals_of(const Recording& recording) {
  std::vector<std::string> names;
  for (const Track& track : recording.drives[0].radars) names.push_back(track.name);
  Signals drives = {make_signals(recording.drives[0], names, false)};
  drives[0].clocks =
      align_radar_clocks(drives[0], std::vector<std::optional<double>>(names.size())).clocks;
  drives[0].clocks.listed[kOdometry] = align_odometry_clock(drives[0]);
  return drives;
}

// A car with every kind of observation in its model.
Solution car_with_everything() {
  SimulateOptions options = town_drive(car_rig(), false);
  options.gyro = SimulatedGyro{.bias = 0.004, .time_offset = 0.1, .wheel_speed = true};
  const Recording recording = simulate_recording(options);
  Signals drives = signals_of(recording);
  options.gyro = SimulatedGyro{.rate = 10};
  drives[0].aiding[kOwnYawRate] =
      make_signals(simulate_recording(options).drives[0], {"front"}, false).of(kYawRate);
  drives[0].clocks.listed[kTargets] = Clock::with_offset(0, true);
  Solution solution = search_with_yaw_rate(drives, sample_instants(drives, {}), 1, TurnSignal::gyro)
                          .solutions.at(0);
  solution = assume_no_side_slip(solution, drives, {usual_heading(solution), 1});
  solution.model.distance = Distance{0, 3, 4.4, 0.05};
  return settle(solution, drives);
}

void expect_derivatives(const Solution& solution, const Instant& instant, std::size_t index) {
  constexpr double kStep = 1e-6;
  // Away from zero, where many a wrong term vanishes.
  Vector values = values_of(solution.parameters, solution.model.factor(index).parameters);
  values += Vector::LinSpaced(values.size(), 0.1, 0.02);
  Twist twist = (Twist() << 7, -2, 0.4, 0.1, -0.2, 0.3).finished();
  const auto miss = [&] {
    Prediction result;
    evaluate(solution.model, instant, index, twist, values.data(), result);
    return result;
  };
  const auto expect_slope = [&](double& variable, const Vector3& analytic) {
    variable += kStep;
    const Vector3 above = miss().value;
    variable -= 2 * kStep;
    const Vector3 below = miss().value;
    variable += kStep;
    EXPECT_LT(((above - below) / (2 * kStep) - analytic).norm(), 1e-6 * (analytic.norm() + 1));
  };
  const Prediction analytic = miss();
  for (Index k = 0; k < twist.size(); ++k) expect_slope(twist[k], analytic.by_twist.col(k));
  for (Index k = 0; k < values.size(); ++k) expect_slope(values[k], analytic.by_parameters.col(k));
}

TEST(Model, JacobiansOfEveryFactorAgreeWithFiniteDifferences) {
  const Solution solution = car_with_everything();
  const std::vector<Instant>& instants = solution.instants().list;
  for (std::size_t j = 5; j < instants.size(); j += 20) {
    ASSERT_EQ(instants[j].count, 9U);
    for (std::size_t i = 0; i < instants[j].count; ++i)
      expect_derivatives(solution, instants[j], instants[j].first + i);
  }
}

TEST(Model, EliminatedGradientAgreesWithFiniteDifferences) {
  Solution solution = car_with_everything();
  solution.model.robust = false;
  solution.weights.assign(solution.weights.size(), 1);
  const Columns columns = solution.columns();
  for (Index c = 0; c < columns.count(); ++c)
    solution.parameters[columns.parameter(c)].value += 1e-3;
  const auto equations = [&](Index column, double step) {
    Parameters moved = solution.parameters;
    moved[columns.parameter(column)].value += step;
    return eliminate(solution.model, moved, columns, solution.weights);
  };
  const Vector gradient = equations(0, 0).gradient;
  for (Index c = 0; c < columns.count(); ++c) {
    const double numeric = (equations(c, 1e-6).cost - equations(c, -1e-6).cost) / 4e-6;
    EXPECT_NEAR(gradient[c], numeric, 1e-5 * std::abs(numeric) + 0.05) << c;
  }
}

TEST(Model, WhiteningTurnsACovarianceIntoTheIdentity) {
  const Matrix3 covariance{{4, 1.5, 0.2}, {1.5, 2, -0.3}, {0.2, -0.3, 1}};
  for (const int rows : {1, 2, 3}) {
    const Matrix3 whitening = whitening_of(covariance, rows);
    const Matrix3 expected = Vector3(1, rows > 1 ? 1 : 0, rows > 2 ? 1 : 0).asDiagonal();
    EXPECT_TRUE((whitening * covariance * whitening.transpose()).isApprox(expected, 1e-9));
  }
}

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

// Drives along a sine, facing the way it goes.
Pose weaving_car(double t) {
  const double x = 8 * t + 10 * std::sin(0.3 * t);
  return {t, x, 6 * std::sin(x / 15), std::atan(0.4 * std::cos(x / 15))};
}

TEST(PairCost, ACarHasTwoExactMinimaAndFreeMotionOne) {
  const std::vector<Mount> mounts = {{"a", 3.5, 0.8, 0.7}, {"b", -0.8, -0.6, -2.4}};
  const auto exact_minima = [&](const Path& path) {
    const Recording recording = drive_along(path, mounts);
    const std::vector<DriveSignals> drives = {make_signals(recording.drives[0], {"a", "b"}, true)};
    const PairCost cost(velocity_pairs(sample_instants(drives, {}), 0, 1));
    std::vector<PairMount> minima = cost.minima();
    std::erase_if(minima, [&](const PairMount& mount) { return cost(mount) > 1e-10; });
    EXPECT_EQ(std::ranges::count_if(
                  minima, [](const PairMount& m) { return std::abs(m.yaw + 3.1) < 1e-5; }),
              1);
    return minima.size();
  };
  EXPECT_EQ(exact_minima(weaving_car), 2U);
  EXPECT_EQ(exact_minima(wander), 1U);
}

TEST(Clocks, OffsetsUpToASecondAreFoundWithNoGuess) {
  for (const double offset : {-1.0, -0.37, 0.0, 0.61, 1.0}) {
    Recording recording = drive_along(wander, {{"a", 0, 0, 0.3}, {"b", 1, -1, 2}});
    for (EgoVelocity& velocity : recording.drives[0].radars[1].velocities) velocity.time -= offset;
    const Clocks clocks = signals_of(recording)[0].clocks;
    EXPECT_NEAR(clocks.of_radar(1).offset_at(0) - clocks.of_radar(0).offset_at(0), offset, 0.03);
  }
}

TEST(Instants, SlowPairsAreDropped) {
  const Path stop_and_go = [](double t) { return wander(std::max(t, 10.0)); };
  const Recording recording = drive_along(stop_and_go, {{"a"}, {"b", 1, 1, 1}});
  const Instants instants = sample_instants(signals_of(recording), {.scans_of = 0});
  EXPECT_NEAR(instants.list.front().time, 10, 0.11);
}

}  // namespace
}  // namespace radarcal
