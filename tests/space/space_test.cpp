// Calibration against a trajectory or an IMU, end to end on seeded drives.
#include <gtest/gtest.h>

#include "drives.hpp"
#include "space/rigs.hpp"

namespace radarcal::testing {
namespace {

Calibration in_frame(Frame frame, const Recording& recording) {
  return calibrate(recording, {.frame = frame, .threads = 1, .refine = false});
}
Calibration in_frame(Frame frame, const SimulateOptions& drive) {
  return in_frame(frame, simulate_recording(drive));
}

SimulateOptions quick(SimulateOptions drive) {
  drive.detections = false;
  for (SimulatedRadar& radar : drive.radars) radar.noise.velocity = 0.02;
  return drive;
}

// Whatever is given is near the truth, by its own interval.
void expect_honest(const Calibration& result, const SimulateOptions& drive) {
  for (std::size_t k = 0; k < drive.radars.size(); ++k) {
    const MountMisses misses = misses_of(result, drive, k);
    for (const auto& three : {misses.position, misses.angles, misses.about_axes,
                              std::array{misses.time, Miss{}, Miss{}}}) {
      for (const Miss& miss : three)
        EXPECT_FALSE(miss.error > 2 * miss.half_width + 1e-9)
            << k << ": " << miss.error << " of " << miss.half_width;
    }
  }
}

void expect_found(const Calibration& result, const SimulateOptions& drive, double angle_deg,
                  double metres) {
  EXPECT_EQ(result.status, Status::ok) << ::testing::PrintToString(result.advice);
  expect_honest(result, drive);
  for (std::size_t k = 0; k < drive.radars.size(); ++k) {
    const MountMisses misses = misses_of(result, drive, k);
    EXPECT_LT(degrees(result.radars[k].pitch ? misses.angle() : misses.angles[2].error), angle_deg);
    EXPECT_LT(drive.trajectory == Trajectory::carried ? misses.distance() : misses.across(),
              metres);
  }
}

class AgainstAnAid : public ::testing::TestWithParam<Frame> {};

TEST_P(AgainstAnAid, FindsACarriedRadarInAnyAxes) {
  const SimulateOptions drive = only_for(GetParam(), carried_rig(1, 40));
  const Calibration result = in_frame(GetParam(), drive);
  expect_found(result, drive, 0.3, 0.02);
  EXPECT_LT(misses_of(result, drive, 0).time.error, 0.005);
  EXPECT_EQ(result.solver.value().termination, Termination::converged);
}

TEST_P(AgainstAnAid, FindsACarriedRadarWithoutElevation) {
  const SimulateOptions drive = quick(only_for(GetParam(), without_elevation(carried_rig(2, 40))));
  expect_found(in_frame(GetParam(), drive), drive, 0.6, 0.03);
}

TEST_P(AgainstAnAid, LeavesTheHeightOpenOnFlatGround) {
  const SimulateOptions drive = quick(only_for(GetParam(), on_flat_ground(car_on_hills(3, 60))));
  const Calibration result = in_frame(GetParam(), drive);
  expect_found(result, drive, 1, 0.1);
  EXPECT_FALSE(result.radars[0].z);
  EXPECT_TRUE(has_finding(result, "height_open"));
  EXPECT_TRUE(std::isnan(result.covariance.at(2)));
  EXPECT_NEAR(1.96 * std::sqrt(result.covariance.at(0)), width(result.radars[0].x), 1e-6);
}

TEST_P(AgainstAnAid, RefusesThatOfAnotherDrive) {
  for (const bool carried : {false, true}) {
    const auto drive = [&](std::uint64_t seed) {
      return simulate_recording(
          quick(only_for(GetParam(), carried ? carried_rig(seed, 30) : car_on_hills(seed, 40))));
    };
    Recording mixed = drive(4);
    mixed.drives[0].radars = drive(5).drives[0].radars;
    const Calibration result = in_frame(GetParam(), mixed);
    EXPECT_EQ(result.status, Status::undetermined);
    EXPECT_TRUE(has_finding(result, GetParam() == Frame::imu ? "imu_unused" : "poses_unused"));
    EXPECT_FALSE(result.radars[0].yaw);
  }
}

TEST_P(AgainstAnAid, FindsAClockThatIsFarOff) {
  SimulateOptions drive = quick(only_for(GetParam(), carried_rig(6, 30)));
  drive.radars[0].time_offset = GetParam() == Frame::imu ? -37 : 1e6;
  expect_found(in_frame(GetParam(), drive), drive, 0.6, 0.03);
}

INSTANTIATE_TEST_SUITE_P(Space, AgainstAnAid, ::testing::Values(Frame::poses, Frame::imu));

TEST(Space, TakesATrajectoryThatDriftsJumpsAndHasGaps) {
  SimulateOptions drive = quick(only_for(Frame::poses, car_on_hills(1)));
  drive.poses->position_drift = 0.01;
  drive.poses->angle_drift = radians(0.03);
  drive.poses->jump_time = 30;
  drive.poses->jump = 2;
  drive.poses->gap_start = 50;
  drive.poses->gap_end = 55;
  const Calibration result = in_frame(Frame::poses, drive);
  expect_found(result, drive, 0.4, 0.05);
  EXPECT_TRUE(has_finding(result, "poses_jump"));
  EXPECT_NEAR(value(result.drives[0].poses_scale) / drive.poses->scale, 1, 0.002);
}

TEST(Space, TakesPosesAnImuAndWheelsEachOnItsClock) {
  SimulateOptions drive = quick(car_on_hills(2, 60));
  drive.gyro = {.bias = 0.004, .time_offset = 0.4, .wheel_speed = true, .wheel_speed_factor = 1.03};
  const Calibration result = in_frame(Frame::poses, drive);
  expect_found(result, drive, 0.4, 0.05);
  EXPECT_NEAR(value(result.drives[0].imu_time_offset), drive.imu->time_offset, 0.01);
  EXPECT_NEAR(value(result.drives[0].gyro_time_offset), 0.4, 0.01);
  EXPECT_NEAR(value(result.wheel_speed_factor), 1.03, 0.003);
}

TEST(Space, FollowsAClockThatJumpsAndNamesAKnock) {
  SimulateOptions drive = quick(only_for(Frame::poses, carried_rig(9, 120)));
  drive.radars[0].clock_jump_time = drive.radars[0].knock_time = 70;
  drive.radars[0].clock_jump = 0.1;
  const Calibration jumped = in_frame(Frame::poses, drive);
  expect_found(jumped, drive, 0.4, 0.02);
  EXPECT_NEAR(value(jumped.drives[0].clocks.at("radar").at(1).offset), 0.1, 0.01);
  drive.radars[0].clock_jump = 0;
  drive.radars[0].knock = radians(3);
  const Calibration knocked = in_frame(Frame::poses, drive);
  EXPECT_EQ(knocked.status, Status::undetermined);
  EXPECT_TRUE(has_finding(knocked, "mount_changed"));
}

TEST(Space, FindsAClocksJumpInAShortDrive) {
  SimulateOptions drive = quick(only_for(Frame::poses, carried_rig(9, 50)));
  drive.radars[0].clock_jump_time = 30;
  drive.radars[0].clock_jump = 0.1;
  const Calibration result = in_frame(Frame::poses, drive);
  EXPECT_TRUE(has_finding(result, "clock_jump"));
  expect_found(result, drive, 0.4, 0.02);
}

TEST(Space, TellsARadarThatIsUpsideDownByItsTargets) {
  SimulateOptions drive =
      only_for(Frame::poses, without_elevation(on_flat_ground(car_on_hills(4, 40))));
  drive.radars[1].mount.roll = kPi;
  const Calibration result = in_frame(Frame::poses, drive);
  expect_found(result, drive, 0.3, 0.1);
  EXPECT_FALSE(result.radars[0].pitch);
}

TEST(Space, GivesALevelRadarsRotationInACamerasFrame) {
  SimulateOptions drive =
      quick(only_for(Frame::poses, without_elevation(on_flat_ground(car_on_hills(5, 60)))));
  drive.poses->mount = {"camera", 2, 0, -kPi / 2, 1.3, -kPi / 2};
  const Calibration result = in_frame(Frame::poses, drive);
  EXPECT_EQ(result.status, Status::ok);
  expect_honest(result, drive);
  const MountMisses misses = misses_of(result, drive, 0);
  EXPECT_LT(degrees(misses.about_axes[1].error), 0.1);
  EXPECT_LT(std::hypot(misses.position[0].error, misses.position[2].error), 0.05);
  EXPECT_FALSE(result.radars[0].y);
}

TEST(Space, GivesNoPositionOnAStraightRoadOrOnOneCircle) {
  for (const Trajectory trajectory : {Trajectory::straight, Trajectory::circle}) {
    SimulateOptions drive = quick(only_for(Frame::poses, on_flat_ground(car_on_hills(6, 40))));
    drive.trajectory = trajectory;
    drive.tyre_slip = 0;
    const Calibration result = in_frame(Frame::poses, drive);
    EXPECT_EQ(result.status, Status::undetermined);
    EXPECT_TRUE(
        has_finding(result, trajectory == Trajectory::circle ? "constant_curvature" : "no_turns"));
    expect_honest(result, drive);
  }
}

TEST(Space, NamesAMirroredRadarAndItsCure) {
  SimulateOptions drive = quick(only_for(Frame::imu, carried_rig(7, 30)));
  drive.radars[0].reading.azimuth_sign = -1;
  const Calibration result = in_frame(Frame::imu, drive);
  EXPECT_EQ(result.status, Status::undetermined);
  EXPECT_TRUE(mentions(result.advice, "--azimuth-sign radar=1"));
}

TEST(Space, MotionInSpaceNeedsAnAidAndTakesEither) {
  SimulateOptions drive = quick(carried_rig(8, 30));
  drive.radars.push_back(drive.radars[0]);
  drive.radars[1].mount = {"second", 0.3, -0.2, 2, 1.3, 0.2, -0.3};
  const Calibration alone = in_frame(Frame::reference, only_for(Frame::reference, drive));
  EXPECT_EQ(alone.status, Status::undetermined);
  EXPECT_TRUE(mentions(alone.advice, "--imu"));
  EXPECT_TRUE(has_finding(alone, "moves_in_space"));
  expect_honest(alone, drive);
  for (const Frame aid : {Frame::poses, Frame::imu})
    expect_found(in_frame(Frame::reference, only_for(aid, drive)), drive, 0.6, 0.03);
}

TEST(Space, AnAidInAnyAxesGivesTheVehiclesFrame) {
  for (const Frame aid : {Frame::poses, Frame::imu}) {
    SimulateOptions drive = quick(without_elevation(car_on_hills(9, 60)));
    drive.poses->mount = {"camera", 2, 0, -kPi / 2, 1.3, -kPi / 2};
    const Calibration result = in_frame(Frame::vehicle, only_for(aid, drive));
    EXPECT_EQ(result.status, Status::ok);
    EXPECT_EQ(result.turn_signal, aid == Frame::imu ? TurnSignal::imu : TurnSignal::poses);
    EXPECT_NEAR(value(result.radars[0].x), drive.radars[0].mount.x, 0.1);
    EXPECT_NEAR(value(result.radars[0].yaw), drive.radars[0].mount.yaw, radians(0.1));
  }
}

TEST(Space, TargetsShowThatATrajectorysZPointsDown) {
  SimulateOptions drive = only_for(Frame::poses, without_elevation(car_on_hills(10, 40)));
  drive.poses->mount = {"ins", 0, 0, 0, 0.5, kPi};
  const Calibration result = in_frame(Frame::vehicle, drive);
  EXPECT_EQ(result.turn_signal, TurnSignal::poses);
  EXPECT_NEAR(value(result.radars[0].x), drive.radars[0].mount.x, 0.1);
}

}  // namespace
}  // namespace radarcal::testing
