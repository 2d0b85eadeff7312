// The model, its two forms, and the starts.
#include <array>

#include "drives.hpp"
#include "model/elimination.hpp"
#include "solve/pair.hpp"
#include "solve/search.hpp"
#include "solve/vehicle.hpp"
#include "sync/clock_search.hpp"

namespace radarcal {
namespace {

using namespace testing;

std::vector<DriveSignals> signals_of(const Recording& recording) {
  std::vector<std::string> names;
  for (const Track& track : recording.drives[0].radars) names.push_back(track.name);
  std::vector<DriveSignals> drives = {make_signals(recording.drives[0], names, false)};
  align_radar_clocks(drives[0], std::vector<std::optional<double>>(names.size()));
  align_aiding_clock(drives[0]);
  return drives;
}

// A car with every kind of observation in its model.
Solution car_with_everything() {
  SimulateOptions options = town_drive(car_rig(), false);
  options.gyro = SimulatedGyro{.bias = 0.004, .time_offset = 0.1, .wheel_speed = true};
  const Recording recording = simulate_recording(options);
  std::vector<DriveSignals> drives = signals_of(recording);
  options.gyro = SimulatedGyro{.rate = 10};
  drives[0].own_yaw_rate =
      make_signals(simulate_recording(options).drives[0], {"front"}, false).gyro;
  drives[0].clocks.fixed[drives[0].clocks.own_yaw_rate()] = false;
  Solution solution = search_with_yaw_rate(drives, sample_instants(drives, {}), 1, TurnSignal::gyro)
                          .solutions.at(0);
  assume_no_side_slip(solution, drives, usual_heading(solution), 1);
  solution.model.distance = Distance{0, 3, 4.4, 0.05};
  settle(solution, drives);
  return solution;
}

void expect_derivatives(const Solution& solution, const Instant& instant, std::size_t index) {
  constexpr double kStep = 1e-6;
  const auto blocks =
      blocks_of(solution.parameters, instant, solution.model.instants.observations[index]);
  std::vector<double> values = solution.parameters.values;
  State state = {7, -2, 0.3};
  const auto rows = [&] {
    return evaluate(solution.model, instant, index, state, &values[blocks[0].start],
                    &values[blocks[1].start], turn(-values[blocks[0].start]));
  };
  const auto expect_slope = [&](double& variable, Vec2 analytic) {
    variable += kStep;
    const Vec2 above = rows().residual;
    variable -= 2 * kStep;
    const Vec2 below = rows().residual;
    variable += kStep;
    EXPECT_LT(length((above - below) / (2 * kStep) - analytic), 1e-6 * length(analytic) + 1e-5);
  };
  const Rows analytic = rows();
  for (int a = 0; a < 3; ++a) expect_slope(state[a], analytic.by_state[a]);
  std::size_t column = 0;
  for (const Block& block : blocks) {
    for (std::size_t k = 0; k < block.size; ++k)
      expect_slope(values[block.start + k], analytic.by_parameter[column++]);
  }
}

TEST(Model, JacobiansOfEverySourceAgreeWithFiniteDifferences) {
  const Solution solution = car_with_everything();
  const std::vector<Instant>& instants = solution.model.instants.list;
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
  const Columns columns(solution.parameters);
  for (std::size_t c = 0; c < columns.count(); ++c)
    solution.parameters.values[columns.parameter(c)] += 1e-3;
  const auto equations = [&](std::size_t column, double step) {
    Parameters moved = solution.parameters;
    moved.values[columns.parameter(column)] += step;
    return eliminate(solution.model, moved, columns, solution.weights);
  };
  const std::vector<double> gradient = equations(0, 0).gradient;
  for (std::size_t c = 0; c < columns.count(); ++c) {
    const double numeric = (equations(c, 1e-6).cost - equations(c, -1e-6).cost) / 4e-6;
    EXPECT_NEAR(gradient[c], numeric, 1e-5 * std::abs(numeric) + 0.05) << c;
  }
}

TEST(Batch, HasTheOptimumOfTheEliminatedForm) {
  Solution eliminated = car_with_everything();
  Solution batch = eliminated;
  for (int round = 0; round < 5; ++round) minimise_eliminated(eliminated, 40, 1e-7);
  batch.parameters.values[Parameters::mount(0, kYaw)] += 0.002;
  batch.parameters.values[Parameters::mount(3, kX)] += 0.05;
  minimise_batch(batch, BatchStart::afar);
  for (std::size_t i = 0; i < batch.parameters.values.size(); ++i) {
    EXPECT_NEAR(batch.parameters.values[i], eliminated.parameters.values[i], 1e-6) << i;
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
    const std::vector<DriveSignals> drives = {make_signals(recording.drives[0], {"a", "b"}, true)};
    const Solution batch =
        search_as_in_paper(sample_instants(drives, {.scans_of = 0}), 0).solutions.at(0);
    Solution eliminated = batch;
    minimise_eliminated(eliminated, 50, 1e-8);
    EXPECT_NEAR(batch.parameters.yaw(1), eliminated.parameters.yaw(1), 1e-6);
    EXPECT_NEAR(std::arg(batch.parameters.position(1) / eliminated.parameters.position(1)), 0,
                1e-6);
    EXPECT_NEAR(wrap_angle(batch.parameters.yaw(1) - mounts[1].yaw + mounts[0].yaw), 0,
                radians(1.5));
  }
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

TEST(Observability, ACircleAtVaryingSpeedFailsAndASteadyYawRateAtVaryingSpeedPasses) {
  const Vec2 baseline(0.6, 0.8);
  EXPECT_NEAR(observability_determinant({10, 1, 0.5}, {2, 0.2, 0.1}, baseline), 0, 1e-12);
  EXPECT_NEAR(observability_determinant({10, 1, 0.5}, {2, 0, 0}, baseline), -0.8, 1e-12);
}

TEST(Clocks, OffsetsUpToASecondAreFoundWithNoGuess) {
  for (const double offset : {-1.0, -0.37, 0.0, 0.61, 1.0}) {
    Recording recording = drive_along(wander, {{"a", 0, 0, 0.3}, {"b", 1, -1, 2}});
    for (EgoVelocity& velocity : recording.drives[0].radars[1].velocities) velocity.time -= offset;
    const Clocks clocks = signals_of(recording)[0].clocks;
    EXPECT_NEAR(clocks.offsets[1] - clocks.offsets[0], offset, 0.03);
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
