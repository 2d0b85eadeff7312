// Right answers.
#include "drives.hpp"

namespace radarcal {
namespace {

using namespace testing;

constexpr double kMicroradianInDegrees = degrees(1e-6);

TEST(Calibrate, NoiseFreeVelocitiesGiveTheMountsAllRoundTheCircle) {
  Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    SCOPED_TRACE(trial);
    const std::vector<Mount> mounts = random_pair(random);
    const Calibration result = calibrate(drive_along(wander, mounts), {.paper = trial % 4 == 0});
    EXPECT_EQ(result.status, Status::ok);
    expect_mounts(result, mounts, {kMicroradianInDegrees, 0, kMicroradianInDegrees});
    const RadarCalibration& b = result.radars[1];
    EXPECT_NEAR(wrap_angle(value(b.theta_ba) + value(b.yaw)), 0, 1e-12);
    EXPECT_NEAR(axis_difference(value(b.theta_t), value(b.axis) + kPi / 2), 0, 1e-12);
    EXPECT_FALSE(b.x);
  }
}

TEST(Calibrate, StampsSince1970LoseNothing) {
  const std::vector<Mount> mounts = {{"a", 0, 0, 1}, {"b", 2, 1, -2}};
  Recording recording = drive_along(wander, mounts);
  for (Track& track : recording.drives[0].radars) {
    for (EgoVelocity& velocity : track.velocities) velocity.time += 1.8e9;
  }
  const Calibration result = calibrate(recording);
  expect_mounts(result, mounts, {kMicroradianInDegrees, 0, kMicroradianInDegrees});
  const EgoVelocity truth = velocity_along(wander, mounts[0], 5);
  EXPECT_NEAR(result.motion.at(100).time, 1.8e9 + 5, 1e-6);
  EXPECT_NEAR(result.motion.at(100).vx, truth.vx, 1e-5);
  EXPECT_NEAR(result.motion.at(100).vy, truth.vy, 1e-5);
}

TEST(Calibrate, CarsGetTheTrueAnswerOfTheTwo) {
  int right = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    Random random(seed);
    SimulateOptions options = town_drive(pair_rig(), false, seed);
    options.tyre_slip = 0.004;
    const std::vector<Mount> mounts = random_pair(random);
    for (int k = 0; k < 2; ++k) {
      options.radars[k].mount = mounts[k];
      options.radars[k].noise.slow = 0.03;
      options.radars[k].speed_factor = random.uniform(0.997, 1.003);
    }
    const double yaw = value(calibrate(simulate_recording(options)).radars[1].yaw);
    right += std::abs(wrap_angle(yaw - mounts[1].yaw + mounts[0].yaw)) < radians(1) ? 1 : 0;
  }
  EXPECT_GE(right, 99);
}

TEST(Calibrate, RigsComeInMetresFromDetectionsAlone) {
  for (const Trajectory trajectory : {Trajectory::town, Trajectory::robot}) {
    SimulateOptions options =
        town_drive(trajectory == Trajectory::town ? car_rig() : robot_rig(), true, 2, 120);
    options.trajectory = trajectory;
    options.radars[2].time_offset = -0.9;
    options.radars[4].time_offset = 0.35;
    const Calibration result = calibrate(simulate_recording(options));
    EXPECT_EQ(result.status, Status::ok);
    EXPECT_EQ(result.turn_signal, TurnSignal::radars);
    expect_mounts(result, mounts_of(options), {0.05, 0.03});
    for (std::size_t k = 0; k < 5; ++k) {
      EXPECT_NEAR(value(result.radars[k].time_offset), options.radars[k].time_offset, 0.01);
    }
  }
}

TEST(Calibrate, NeitherTheReferenceNorTheThreadsChangeTheGeometry) {
  SimulateOptions options = town_drive(car_rig(), true);
  options.radars[0].dropout_start = 10;
  options.radars[0].dropout_end = 40;
  const Recording recording = simulate_recording(options);
  const Calibration first = calibrate(recording, {.threads = 1});
  expect_mounts(first, mounts_of(options), {0.05, 0.04});
  std::vector<Mount> found;
  for (const RadarCalibration& radar : first.radars) {
    found.push_back({radar.name, value(radar.x), value(radar.y), value(radar.yaw)});
  }
  expect_mounts(calibrate(recording, {.reference = "rear_left"}), found, {1e-9, 1e-9});
  const Calibration threaded = calibrate(recording, {.threads = 5});
  for (std::size_t k = 0; k < found.size(); ++k) {
    EXPECT_EQ(value(threaded.radars[k].x), found[k].x);
    EXPECT_EQ(width(threaded.radars[k].yaw), width(first.radars[k].yaw));
  }
}

TEST(Calibrate, DrivesShareOnlyTheMounts) {
  SimulateOptions straight = town_drive(pair_rig(), true, 1, 30);
  straight.trajectory = Trajectory::straight;
  SimulateOptions circle = straight;
  circle.trajectory = Trajectory::circle;
  circle.radars[1].time_offset = 0.5;
  const Calibration result =
      calibrate({{simulate_recording(straight).drives[0], simulate_recording(circle).drives[0]}});
  expect_mounts(result, mounts_of(straight), {0.1, 0.05});
  EXPECT_NEAR(value(result.drives[0].time_offsets.at("right")), 0, 0.01);
  EXPECT_NEAR(value(result.drives[1].time_offsets.at("right")), 0.5, 0.01);
}

TEST(Calibrate, ClocksHoursApartAreNamedAndCanBeFixed) {
  SimulateOptions options = town_drive(pair_rig(), false);
  Recording recording = simulate_recording(options);
  for (EgoVelocity& velocity : recording.drives[0].radars[1].velocities) velocity.time -= 7200;
  try {
    calibrate(recording);
    ADD_FAILURE();
  } catch (const InputError& error) {
    EXPECT_TRUE(mentions({error.what()}, "2.0 hours apart")) << error.what();
  }
  const Calibration result = calibrate(recording, {.time_offsets = {{"right", 7200}}});
  expect_mounts(result, mounts_of(options), {0.2, 0, 3});
  EXPECT_EQ(value(result.radars[1].time_offset), 7200);
}

TEST(Aiding, AGyroGivesMetresWithItsBiasAndOffset) {
  SimulateOptions options = town_drive(pair_rig(), false, 3, 120);
  options.gyro = SimulatedGyro{.bias = 0.008, .time_offset = -0.4};
  const Calibration result = calibrate(simulate_recording(options));
  expect_mounts(result, mounts_of(options), {0.1, 0.04});
  EXPECT_NEAR(value(result.drives[0].gyro_bias), 0.008, 0.003);
  EXPECT_NEAR(value(result.drives[0].gyro_time_offset), -0.4, 0.03);
}

TEST(Aiding, CoarsePosesGiveMetresByDefaultAndAsInThePaper) {
  SimulateOptions options = town_drive(pair_rig(), false);
  options.trajectory = Trajectory::periodic;
  options.poses = SimulatedPoses{};
  for (const bool paper : {false, true}) {
    const Calibration result = calibrate(simulate_recording(options), {.paper = paper});
    EXPECT_EQ(result.turn_signal, TurnSignal::poses);
    expect_mounts(result, mounts_of(options), {1, 0.06});
  }
}

TEST(Aiding, ATapedBaselineGivesMetresOnlyWhereTheSideIsKnown) {
  const SimulateOptions car = town_drive(car_rig(), false);
  const std::vector<Mount> truth = mounts_of(car);
  const double apart = std::hypot(truth[3].x - truth[0].x, truth[3].y - truth[0].y);
  expect_mounts(
      calibrate(simulate_recording(car), {.baseline = Baseline{"front", "rear_left", apart}}),
      truth, {0.15, 0.06});

  const std::vector<Mount> pair = {{"a", 0, 0, 1}, {"b", 3, 4, 2}};
  CalibrateOptions options{.baseline = Baseline{"a", "b", 5}};
  const Calibration open = calibrate(drive_along(wander, pair), options);
  EXPECT_FALSE(open.radars[1].x);
  EXPECT_TRUE(mentions(open.advice, "--nominal"));
  options.nominal = {{"a", 0, 0, 1.1}, {"b", 2, 5, 1.9}};
  expect_mounts(calibrate(drive_along(wander, pair), options), pair, {1e-3, 1e-3});
}

TEST(Mounting, TheTiltOfARadarWithElevationIsFoundWithNoNominalOne) {
  SimulateOptions options = town_drive(pair_rig(), true, 1, 120);
  for (SimulatedRadar& radar : options.radars) radar.elevation = true;
  options.radars[1].mount.pitch = radians(-15);
  options.radars[1].mount.roll = radians(6);
  options.radars[0].mount.roll = kPi;
  options.radars[0].reading.roll = kPi;
  for (const bool nominal : {false, true}) {
    if (nominal) options.radars[1].reading.pitch = radians(-15);
    const Calibration result = calibrate(simulate_recording(options));
    EXPECT_EQ(result.status, Status::ok);
    expect_mounts(result, mounts_of(options), {0.1, 0.06});
    for (std::size_t k = 0; k < 2; ++k) {
      EXPECT_NEAR(wrap_angle(value(result.radars[k].roll) - options.radars[k].mount.roll), 0,
                  radians(0.5));
      EXPECT_NEAR(value(result.radars[k].pitch), options.radars[k].mount.pitch, radians(0.5));
      EXPECT_TRUE(result.radars[k].rotation);
    }
  }
}

TEST(Mounting, ABareTunnelFallsBackToTheScaleFreeAnswer) {
  SimulateOptions options = town_drive(pair_rig(), true);
  options.persistent_targets = false;
  const Calibration result = calibrate(simulate_recording(options));
  EXPECT_TRUE(has_finding(result, "no_yaw_rate_from_targets"));
  EXPECT_FALSE(result.radars[1].x);
  expect_mounts(result, mounts_of(options), {0.1, 0, 2});
}

}  // namespace
}  // namespace radarcal
