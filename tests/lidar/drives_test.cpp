// Simulated drives with a lidar, against their truth.
#include <gmock/gmock.h>

#include <algorithm>
#include <string>
#include <vector>

#include "rigs.hpp"

namespace radarcal::testing {
namespace {

using ::testing::AnyOf;
using ::testing::Contains;
using ::testing::Not;

std::vector<std::string> codes_of(const Calibration& result) {
  std::vector<std::string> codes;
  for (const Finding& finding : result.findings) codes.push_back(finding.code);
  return codes;
}

SimulateOptions with_few_columns(SimulateOptions drive) {
  drive.lidar->columns = 450;
  return drive;
}

void expect_covered(const MountMisses& misses) {
  for (const auto& three : {misses.position, misses.angles}) {
    for (const Miss& miss : three) EXPECT_LT(miss.error, 1.5 * miss.half_width);
  }
}

TEST(LidarDrive, PointsGiveTheHeightOfARadarWithElevationAlone) {
  SimulateOptions drive = with_few_columns(car_with_lidar(2, 35));
  drive.radars[1] = without_elevation(drive).radars[1];
  const Recording recording = simulate_recording(drive);
  const Calibration result = calibrate(recording, {.frame = Frame::lidar});
  ASSERT_EQ(result.status, Status::ok);
  const MountMisses misses = misses_of(result, drive, 0);
  expect_covered(misses);
  // Among walls and posts only the ground and their tops show a height.
  EXPECT_LT(misses.position[2].half_width, 0.4);
  EXPECT_LT(misses.across(), 0.05);
  EXPECT_LT(misses.time.error, 0.01);
  EXPECT_FALSE(result.drives[0].poses_time_offset);

  const Calibration of_motion = calibrate(recording, {.frame = Frame::lidar, .refine = false});
  EXPECT_FALSE(of_motion.radars[0].z);
  EXPECT_FALSE(result.radars[1].z);
  ASSERT_TRUE(result.radars[1].yaw && of_motion.radars[1].yaw);
  EXPECT_NEAR(result.radars[1].yaw->value, of_motion.radars[1].yaw->value, radians(0.02));
  EXPECT_NEAR(result.radars[0].yaw->value, of_motion.radars[0].yaw->value, radians(0.02));
}

TEST(LidarDrive, PointsGiveThePositionOnAStraightRoad) {
  const SimulateOptions drive = with_few_columns(car_with_lidar(2, 25, Trajectory::straight));
  const Calibration result = calibrate(simulate_recording(drive), {.frame = Frame::lidar});
  for (std::size_t k = 0; k < drive.radars.size(); ++k) {
    expect_covered(misses_of(result, drive, k));
    EXPECT_LT(misses_of(result, drive, k).distance(), 0.25);
  }
}

TEST(LidarDrive, ATunnelIsLeftOut) {
  SimulateOptions drive = with_few_columns(car_with_lidar(3, 9, Trajectory::straight));
  drive.lidar->time_offset = 0;
  drive.lidar->tunnel_start = 3;
  drive.lidar->tunnel_end = 6;
  const Recording recording = simulate_recording(drive);
  const auto poses_in = [&](double from, double to) {
    return std::ranges::count_if(recording.drives[0].poses, [&](const Pose& pose) {
      return pose.time > from && pose.time < to;
    });
  };
  EXPECT_EQ(poses_in(0, 3), 30);
  EXPECT_EQ(poses_in(3.2, 6), 0);
  EXPECT_GE(poses_in(6, 9), 15);
  EXPECT_THAT(codes_of(calibrate(recording, {.frame = Frame::lidar})),
              Contains(AnyOf("lidar_degenerate", "lidar_speed")));
}

TEST(LidarDrive, ATrajectoryWithAnotherSpeedThanTheRadarsIsLeftOut) {
  SimulateOptions drive = with_few_columns(car_with_lidar(3, 3, Trajectory::straight));
  Recording recording = simulate_recording(drive);
  Drive& fast = recording.drives[0];
  ASSERT_EQ(fast.poses.size(), 30U);
  LidarOdometry odometry(fast);
  drive.trajectory = Trajectory::standstill;
  simulate_lidar(drive, [&](const Cloud& cloud) { odometry.add(cloud); });
  odometry.finish(fast);
  EXPECT_EQ(fast.poses.size(), 0U);
}

TEST(LidarDrive, CloudsThatAreDeskewedOrHaveNoTimesAreTold) {
  const auto codes_with = [](bool deskewed, bool point_times) {
    SimulateOptions drive = with_few_columns(car_with_lidar(4, 6, Trajectory::straight));
    drive.lidar->deskewed = deskewed;
    drive.lidar->point_times = point_times;
    return codes_of(calibrate(simulate_recording(drive), {.frame = Frame::lidar, .refine = false}));
  };
  EXPECT_THAT(codes_with(true, true), Contains("lidar_deskewed"));
  EXPECT_THAT(codes_with(false, true), Not(Contains("lidar_deskewed")));
  EXPECT_THAT(codes_with(false, false), Contains("lidar_no_times"));
}

TEST(LidarStanding, NeedsAStartAndGivesNothingFromAWrongOne) {
  SimulateOptions drive = standing_with_lidar(1, 2);
  drive.radars.resize(1);
  const Recording recording = simulate_recording(drive);
  const auto from = [&](std::vector<Mount> nominal) {
    return calibrate(recording, {.frame = Frame::lidar, .nominal = std::move(nominal)});
  };
  const Calibration near = from(drawing_of(drive, radians(2), 0.4));
  const MountMisses misses = misses_of(near, drive, 0);
  for (const Miss& miss : {misses.position[0], misses.position[1], misses.angles[2]})
    EXPECT_LT(miss.error, miss.half_width);
  // Walls and posts look alike at every height.
  EXPECT_FALSE(near.radars[0].z);
  EXPECT_THAT(codes_of(near), Contains("points_no_height"));

  std::vector<Mount> turned = drawing_of(drive, 0, 0);
  turned[1].yaw += 1.5;
  const Calibration far = from(turned);
  EXPECT_EQ(far.status, Status::undetermined);
  EXPECT_FALSE(far.radars[0].yaw || far.radars[0].x);
  EXPECT_THAT(codes_of(far), Contains("points_ambiguous"));
  EXPECT_THAT(codes_of(from({})), Contains("points_need_nominal"));
}

TEST(LidarOdometry, ALongDriveIsFollowedWhereItTurns) {
  Drive drive{.radars = {{.name = "front", .statistics = {.last_time = 3600}}}};
  for (int tenth = 0; tenth < 36000; ++tenth) {
    const double time = tenth / 10.0;
    drive.radars[0].velocities.push_back({time, 10, time > 2000 && time < 2040 ? 1.0 : 0.0});
  }
  LidarOdometry odometry(drive);
  odometry.add({});
  int seconds = 0;
  for (int second = 0; second < 3600; ++second) seconds += odometry.wants(second + 0.5) ? 1 : 0;
  EXPECT_EQ(seconds, 180);
  EXPECT_TRUE(odometry.wants(2001) && odometry.wants(2039));
  EXPECT_THROW(odometry.add({.x = {1}}), InputError);
}

}  // namespace
}  // namespace radarcal::testing
