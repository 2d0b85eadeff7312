// Each finding about the drive, the aiding or a clock, on a drive that deserves it.
#include "drives.hpp"

namespace radarcal {
namespace {

using namespace testing;

Recording velocities_with_gyro(std::vector<SimulatedRadar> radars,
                               Trajectory trajectory = Trajectory::town, double duration = 60) {
  SimulateOptions options = town_drive(std::move(radars), false, 3, duration);
  options.trajectory = trajectory;
  options.gyro = SimulatedGyro{.wheel_speed = true};
  return simulate_recording(options);
}

TEST(Findings, ATapeThatTheDriveContradictsIsNotUsed) {
  const Calibration result =
      calibrate(velocities_with_gyro(pair_rig()), {.baseline = Baseline{"left", "right", 4}});
  EXPECT_TRUE(has_finding(result, "baseline_disagrees"));
  EXPECT_EQ(result.status, Status::undetermined);
  expect_mounts(result, mounts_of({pair_rig()}), {0.2, 0.1});
}

TEST(Findings, ARadarThatTheNominalMountsLack) {
  const Calibration result =
      calibrate(velocities_with_gyro(pair_rig()), {.nominal = {pair_rig()[0].mount}});
  EXPECT_TRUE(has_finding(result, "no_nominal_mount", "right"));
  EXPECT_EQ(result.status, Status::ok);
}

TEST(Findings, ARadarThatFallsSilentAtOnce) {
  std::vector<SimulatedRadar> radars = car_rig();
  radars[2].dropout_start = 0.7;
  radars[2].dropout_end = 100;
  const Calibration result = calibrate(velocities_with_gyro(radars));
  EXPECT_TRUE(has_finding(result, "no_overlap", "front_right"));
  EXPECT_FALSE(result.radars[2].yaw);
  EXPECT_TRUE(result.radars[3].x);
}

TEST(Findings, EachLackOfTheDriveHasItsOwnReason) {
  EXPECT_TRUE(
      has_finding(calibrate(velocities_with_gyro(pair_rig(), Trajectory::straight)), "no_turns"));
  EXPECT_TRUE(has_finding(calibrate(velocities_with_gyro(pair_rig()), {.limits = {.yaw = 1e-6}}),
                          "weak_excitation"));

  const Path sliding = [](double t) {
    return Pose{t, t + 2 * std::sin(0.42 * t), 1.5 * std::cos(0.84 * t), 0};
  };
  const Calibration never_turning =
      calibrate(drive_along(sliding, {{"a", 0, 0, 1}, {"b", 1, 1, 2}}));
  EXPECT_TRUE(has_finding(never_turning, "no_turns"))
      << ::testing::PrintToString(never_turning.advice);

  const Calibration lone =
      calibrate(drive_along(wander, {{"a", 1, 0, 1}}), {.frame = Frame::vehicle});
  EXPECT_TRUE(has_finding(lone, "never_straight"));
  EXPECT_FALSE(lone.radars[0].yaw);

  SimulateOptions one_side = town_drive(pair_rig(), false);
  one_side.radars[1].mount = {"right", -0.8, one_side.radars[0].mount.y, 2};
  EXPECT_TRUE(has_finding(calibrate(simulate_recording(one_side), {.limits = {.axis = 1e-6}}),
                          "radars_in_line"));
}

TEST(Findings, PosesThatAreTooFew) {
  Recording recording = simulate_recording(town_drive(pair_rig(), false));
  recording.drives[0].poses = {{1}, {30}};
  EXPECT_TRUE(has_finding(calibrate(recording), "poses_unused"));
}

TEST(Findings, AWheelSpeedThatDoesNotFitDecidesNothing) {
  Recording recording = velocities_with_gyro(car_rig());
  // As from odometry whose velocity is in the world's axes.
  for (YawRate& one : recording.drives[0].yaw_rate)
    one.speed = -one.speed.value_or(0) * std::cos(one.time / 25);
  const Calibration result = calibrate(recording, {.frame = Frame::vehicle});
  EXPECT_TRUE(has_finding(result, "wheel_speed_unused"));
  expect_mounts(result, mounts_of({car_rig()}), {0.2});
}

TEST(Findings, AnAxleThatWandersLeavesXOpenOrCovered) {
  SimulateOptions options = town_drive(pair_rig(), false, 3, 120);
  options.gyro = SimulatedGyro{};
  options.tyre_slip = 0.004;
  const CalibrateOptions on_vehicle{.frame = Frame::vehicle, .nominal = mounts_of(options)};
  const Calibration steady = calibrate(simulate_recording(options), on_vehicle);
  EXPECT_FALSE(has_finding(steady, "axle_wanders"));
  // A y from nominal mounts is no surer than they are.
  EXPECT_GT(width(steady.radars[0].y), 0.09);
  options.tyre_slip = 0;
  options.axle_wander = 0.8;
  const Calibration result = calibrate(simulate_recording(options), on_vehicle);
  EXPECT_TRUE(has_finding(result, "axle_wanders"));
  EXPECT_FALSE(std::abs(value(result.radars[0].x) - options.radars[0].mount.x) >
               width(result.radars[0].x));
}

TEST(Findings, ARadarThatSeesTooLittleIsNotBlamedForItsMount) {
  const std::vector<SimulatedRadar> car = car_rig();
  Random random(1);
  // All that it sees are a few vehicles that keep to a speed of their own.
  const Calibration result = calibrate(with_changed_scans(
      town_drive({car[0], car[1], car[3]}, true), 1,
      [&](Scan& scan, const SimulatedScan& /*truth*/) {
        for (auto* column : {&scan.x, &scan.y, &scan.doppler}) column->resize(3);
        for (std::size_t i = 0; i < 3; ++i) {
          const double ahead =
              (3 * scan.x[i] + std::sin(scan.time) * scan.y[i]) / std::hypot(scan.x[i], scan.y[i]);
          scan.doppler[i] = static_cast<float>(0.04 * random.normal() - ahead);
        }
      }));
  EXPECT_EQ(result.status, Status::undetermined);
  EXPECT_TRUE(has_finding(result, "sees_too_little", "front_left"))
      << ::testing::PrintToString(result.advice);
}

TEST(Clocks, AMinuteApartAreFoundAndNamed) {
  for (const double offset : {-59.0, 8.0, 37.0}) {
    std::vector<SimulatedRadar> radars = pair_rig();
    radars[1].time_offset = offset;
    const Calibration result = calibrate(velocities_with_gyro(radars));
    EXPECT_TRUE(has_finding(result, "clock_apart", "right")) << offset;
    EXPECT_NEAR(value(result.radars[1].time_offset), offset, 0.01);
    expect_mounts(result, mounts_of({radars}), {0.2, 0.1});
  }
}

TEST(Clocks, AJumpGetsAnOffsetForEachSide) {
  for (const double jump : {-0.2, 0.15, -4.0}) {
    for (const std::size_t radar : {0, 3}) {
      SCOPED_TRACE(std::to_string(jump) + " s on radar " + std::to_string(radar));
      std::vector<SimulatedRadar> radars = car_rig();
      radars[radar].clock_jump = jump;
      radars[radar].clock_jump_time = 50;
      const Calibration result = calibrate(velocities_with_gyro(radars, Trajectory::town, 120));
      const std::string& name = radars[radar].mount.name;
      EXPECT_EQ(result.status, Status::ok);
      ASSERT_TRUE(has_finding(result, "clock_jump", name))
          << ::testing::PrintToString(result.advice);
      const std::vector<ClockSpan>& spans = result.drives[0].clocks.at(name);
      ASSERT_EQ(spans.size(), 2U);
      EXPECT_NEAR(value(spans[0].offset), 0, 0.015);
      EXPECT_NEAR(value(spans[1].offset), jump, 0.015);
      EXPECT_NEAR(spans[1].from, 50, jump < 0 ? 1 : 10);
      expect_mounts(result, mounts_of({radars}), {0.15, 0.06});
    }
  }
}

TEST(Clocks, AJumpIsFoundInItsOwnDriveOfSeveral) {
  Recording recording;
  for (std::uint64_t d = 0; d < 3; ++d) {
    SimulateOptions options = town_drive(car_rig(), false, 3 + d, 90);
    options.gyro = SimulatedGyro{};
    options.radars[3].clock_jump = d == 1 ? -0.2 : 0;
    options.radars[3].clock_jump_time = 40;
    recording.drives.push_back(simulate_recording(options).drives[0]);
  }
  const Calibration result = calibrate(recording);
  EXPECT_EQ(result.status, Status::ok);
  EXPECT_TRUE(result.drives[0].clocks.empty());
  EXPECT_TRUE(result.drives[2].clocks.empty());
  const std::vector<ClockSpan>& spans = result.drives[1].clocks.at("rear_left");
  ASSERT_EQ(spans.size(), 2U);
  EXPECT_NEAR(value(spans[1].offset), -0.2, 0.015);
  EXPECT_NEAR(spans[1].from, 40, 1);
}

TEST(Clocks, ADriftIsEstimated) {
  std::vector<SimulatedRadar> radars = car_rig();
  radars[2].clock_drift = 1e-3;
  const Calibration result = calibrate(velocities_with_gyro(radars, Trajectory::town, 180));
  ASSERT_TRUE(has_finding(result, "clock_drift", "front_right"));
  const ClockSpan span = result.drives[0].clocks.at("front_right").at(0);
  EXPECT_NEAR(value(span.drift), 1e-3, 1e-4);
  EXPECT_NEAR(value(span.offset), 0, 0.01);
}

TEST(Errors, AreEstimatedReportedAndKeptOutOfTheMounts) {
  SimulateOptions options = town_drive(pair_rig(), true, 2, 120);
  options.radars[1].errors = {.doppler_bias = 0.05, .azimuth_scale = 1.02};
  options.gyro = SimulatedGyro{.scale = 1.02};
  const Recording recording = simulate_recording(options);
  const Calibration result = calibrate(recording, {.refine = false});
  expect_mounts(result, mounts_of(options), {0.1, 0.03});
  EXPECT_NEAR(value(result.radars[1].errors.doppler_bias), 0.05, 0.01);
  EXPECT_NEAR(value(result.radars[1].errors.azimuth_scale), 1.02, 0.003);
  EXPECT_NEAR(value(result.radars[0].errors.azimuth_scale), 1, 0.003);
  EXPECT_NEAR(value(result.drives[0].gyro_scale), 1.02, 0.01);
  // The user's word that there are no such errors is believed.
  const Calibration trusting = calibrate(recording, {.priors = ideal_radars(), .refine = false});
  EXPECT_FALSE(trusting.radars[1].errors.azimuth_scale);
  EXPECT_GT(std::abs(value(trusting.radars[1].yaw) - value(result.radars[1].yaw)), radians(0.2));
}

}  // namespace
}  // namespace radarcal
