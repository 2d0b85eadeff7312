// What loses nothing of a simulated drive changes nothing of its rig.
#include <gtest/gtest.h>

#include "drives.hpp"
#include "invariance/same_rig.hpp"

namespace radarcal::testing {
namespace {

SimulateOptions three_radars(std::uint64_t seed) {
  std::vector<SimulatedRadar> radars = car_rig();
  radars.erase(radars.begin() + 2, radars.begin() + 3);
  radars.pop_back();
  for (SimulatedRadar& radar : radars) radar.noise.slow = 0.02;
  return town_drive(radars, true, seed, 45);
}

SimulateOptions with_every_aid(SimulateOptions drive) {
  drive.gyro = SimulatedGyro{.bias = 0.002, .wheel_speed = true};
  drive.poses = {.position_noise = 0.01, .yaw_noise = 0.001, .mount = Mount{"", 1, 0.2, 0.4, 1.5}};
  drive.imu = {.mount = {"", 0.5, 0, -1, 0.4}};
  return drive;
}

TEST(Invariance, OfTheReferenceTheOrderAndTheClocks) {
  const Recording recording = simulate_recording(three_radars(1));
  const Calibration expected = calibrate(recording);
  ASSERT_EQ(expected.status, Status::ok);
  expect_any_reference_gives(expected, recording);
  expect_same_result(expected, calibrate(in_reverse_order(recording)));
  for (const double seconds : {-0.37, 4.2})
    expect_same_result(expected, calibrate(with_clock_shifted(recording, 1, seconds)));
}

TEST(Invariance, OfTheFrame) {
  const Recording recording = simulate_recording(with_every_aid(three_radars(2)));
  const Calibration expected = calibrate(recording);
  ASSERT_EQ(expected.status, Status::ok);
  for (const Frame frame : {Frame::vehicle, Frame::poses, Frame::imu}) {
    const Calibration other = calibrate(recording, {.frame = frame});
    expect_same_result(expected, other);
    EXPECT_EQ(other.solver.value().final_cost, expected.solver.value().final_cost);
  }
}

TEST(Invariance, OfTheSensorThatThePosesFollow) {
  SimulateOptions drive = with_every_aid(three_radars(3));
  drive.gyro.reset();
  drive.imu.reset();
  const Recording recording = simulate_recording(drive);
  const Calibration expected = calibrate(recording);
  for (const Mount& sensor : {Mount{"camera", 0.6, 0, -kPi / 2, -0.3, -kPi / 2},
                              Mount{"lidar", -1, 0.4, 2.5, 0.2, 0.1, -0.2}}) {
    SCOPED_TRACE(sensor.name);
    expect_same_result(expected, calibrate(with_poses_of(sensor, recording)));
  }
}

TEST(Invariance, OfTheOrderOfADriveWithAGyroAndOneWithPoses) {
  SimulateOptions first = town_drive(pair_rig(), false, 4, 45);
  SimulateOptions second = town_drive(pair_rig(), false, 5, 45);
  first.gyro = SimulatedGyro{.scale = 1.01};
  second.poses = SimulatedPoses{};
  const Recording recording{
      {simulate_recording(first).drives[0], simulate_recording(second).drives[0]}};
  const Calibration expected = calibrate(recording);
  const Calibration swapped = calibrate(in_reverse_order(recording), {.reference = "left"});
  expect_same_result(expected, swapped);
  EXPECT_NEAR(width(radar_named(swapped, "right").y) / width(expected.radars[1].y), 1, 0.01);
}

// Roll and pitch, in degrees.
class TurnedRadar : public ::testing::TestWithParam<std::pair<double, double>> {};

TEST_P(TurnedRadar, IsFoundAsItIsMounted) {
  SimulateOptions drive = town_drive(pair_rig(), true, 0, 60);
  for (SimulatedRadar& radar : drive.radars) radar.elevation = true;
  drive.radars[1].mount.roll = radians(GetParam().first);
  drive.radars[1].mount.pitch = radians(GetParam().second);
  const Calibration result = calibrate(simulate_recording(drive));
  EXPECT_EQ(result.status, Status::ok);
  const MountMisses misses = misses_of(result, drive, 1);
  for (const Miss& miss : {misses.angles[2], misses.position[0], misses.position[1]})
    EXPECT_LT(miss.error, 1.5 * miss.half_width);
  EXPECT_LT(degrees(misses.angles[2].error), 0.5);
  EXPECT_LT(misses.across(), 0.1);
  for (const Miss& tilt : {misses.angles[0], misses.angles[1]})
    EXPECT_FALSE(tilt.error > 1.5 * tilt.half_width);
}

INSTANTIATE_TEST_SUITE_P(Invariance, TurnedRadar,
                         ::testing::Values(std::pair(60, 0), std::pair(90, 0), std::pair(120, 0),
                                           std::pair(150, 0), std::pair(180, 0),
                                           std::pair(-100, -15)));

TEST(EveryFrame, NamesAWheelSpeedInKilometresPerHour) {
  SimulateOptions drive = with_every_aid(town_drive(pair_rig(), false, 6, 45));
  drive.imu.reset();
  Recording recording = simulate_recording(drive);
  for (YawRate& sample : recording.drives[0].yaw_rate) sample.speed = 3.6 * sample.speed.value();
  for (const Frame frame : {Frame::reference, Frame::vehicle, Frame::poses}) {
    const Calibration result = calibrate(recording, {.frame = frame});
    EXPECT_EQ(result.status, Status::ok);
    EXPECT_TRUE(has_finding(result, "wheel_speed_unused"));
    EXPECT_FALSE(has_finding(result, "poses_unused"));
  }
}

TEST(EveryFrame, FollowsAClockThatJumpsBySeconds) {
  SimulateOptions drive = with_every_aid(town_drive(pair_rig(), false, 7, 90));
  drive.gyro.reset();
  drive.imu.reset();
  drive.radars[1].clock_jump_time = 50;
  drive.radars[1].clock_jump = -3;
  const Recording recording = simulate_recording(drive);
  for (const Frame frame : {Frame::reference, Frame::poses}) {
    const Calibration result = calibrate(recording, {.frame = frame});
    EXPECT_EQ(result.status, Status::ok);
    ASSERT_TRUE(has_finding(result, "clock_jump", "right"));
    EXPECT_NEAR(value(result.drives[0].clocks.at("right").at(1).offset), -3, 0.02);
  }
}

TEST(EveryFrame, TestsTheBaseline) {
  const Recording recording = simulate_recording(with_every_aid(town_drive(pair_rig(), false, 8)));
  for (const Frame frame : {Frame::reference, Frame::poses, Frame::imu}) {
    EXPECT_TRUE(has_finding(
        calibrate(recording, {.frame = frame, .baseline = Baseline{"left", "right", 3}}),
        "baseline_disagrees"));
  }
}

TEST(Motion, IsThatOfTheVehiclesOriginWithinItsCovarianceWithNoCentreLine) {
  const SimulateOptions drive = three_radars(9);
  const Calibration result = calibrate(simulate_recording(drive), {.frame = Frame::vehicle});
  const Motion turning =
      std::ranges::max(result.motion, {}, [](const Motion& one) { return std::abs(one.yaw_rate); });
  EXPECT_NEAR(turning.vx, true_motion(drive, {turning.time})[0].vx, 2 * std::sqrt(turning.cov_xx));
}

TEST(Motion, RestsOnTheRefinedMounts) {
  const Recording recording = simulate_recording(three_radars(10));
  const std::vector<Motion> refined = calibrate(recording).motion;
  const std::vector<Motion> plain = calibrate(recording, {.refine = false}).motion;
  EXPECT_NE(refined.at(refined.size() / 2).vy, plain.at(plain.size() / 2).vy);
}

TEST(Priors, TheDocumentedDefaultsChangeNothing) {
  const Recording recording = simulate_recording(three_radars(11));
  const Priors documented{.all = {0.03, 0.01, 0.03, 0.005, radians(0.25), 1.4, radians(2)},
                          .gyro_scale = 0.01};
  const RadarCalibration usual = calibrate(recording).radars[2];
  const RadarCalibration given = calibrate(recording, {.priors = documented}).radars[2];
  EXPECT_EQ(value(given.x), value(usual.x));
  EXPECT_EQ(width(given.y), width(usual.y));
}

}  // namespace
}  // namespace radarcal::testing
