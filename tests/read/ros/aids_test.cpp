// The bags of writers/aids.py: a circle of 10 m, at 5 m/s and 0.5 rad/s.
#include <cmath>

#include "read/ros/fixtures.hpp"
#include "support/angles.hpp"

namespace radarcal::testing {
namespace {

using io::Content;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

TEST(RosFrames, TfIsComposedUpToOdom) {
  const Collector read = read_bag({fixture("frames.mcap"), "/tf/lidar", Content::poses});
  ASSERT_EQ(read.poses.size(), 20U);
  const Pose& pose = read.poses[10];
  EXPECT_NEAR(pose.time, 1700000001, 1e-6);
  EXPECT_NEAR(pose.x, 10 * std::sin(0.5) + std::cos(0.5), 1e-9);
  EXPECT_NEAR(pose.y, -10 * std::cos(0.5) + std::sin(0.5), 1e-9);
  EXPECT_NEAR(pose.z, 0.01, 1e-7);
  EXPECT_NEAR(pose.yaw, 0.5 + kPi / 2, 1e-9);
  EXPECT_EQ(read.frame, "lidar");
}

TEST(RosFrames, OnlyFramesThatTravelAreOfferedAndNoMarkers) {
  const std::string bag = fixture("frames.mcap");
  EXPECT_EQ(read_bag({bag, "/tf", Content::poses}).frame, "base_footprint");
  const Collector unasked = read_bag({bag, "", Content::poses});
  EXPECT_EQ(unasked.frame, "base_footprint");
  EXPECT_THAT(unasked.warnings, ElementsAre("topic_chosen"));
  EXPECT_THAT(io::inspect({bag}), AllOf(Not(HasSubstr(":/tf/wheel")), Not(HasSubstr(":/tf/odom")),
                                        Not(HasSubstr(":/marks"))));
  EXPECT_THAT(refusal({bag, "/other/tf", Content::poses}),
              AllOf(HasSubstr(":/other/tf/a"), HasSubstr(":/other/tf/b")));
  EXPECT_THAT(refusal({bag, "/tf/typo", Content::poses}),
              AllOf(HasSubstr("'typo' neither moves"), HasSubstr(":/tf/base_footprint")));
}

TEST(RosFrames, WhatIsConstantOnTfPlacesAMount) {
  for (const char* topic : {"", "/tf"}) {
    const Collector read = read_bag({fixture("frames.mcap"), topic, Content::mounts});
    const Mount& radar = read.mounts.at("radar");
    EXPECT_NEAR(std::hypot(radar.x - 3, radar.y - 0.4, radar.z - 2), 0, 1e-12);
    EXPECT_FALSE(read.mounts.contains("wheel"));
  }
}

TEST(RosFrames, ASpeedCountsOnlyWhereItsFrameIsPlacedOnTheVehicle) {
  for (const char* topic : {"/ins", "/velocity_status"}) {
    const Collector read = read_bag({fixture("frames.mcap"), topic, Content::yaw_rate});
    EXPECT_EQ(read.yaw_rates.at(3).yaw_rate, 0.5);
    EXPECT_EQ(read.yaw_rates.at(3).speed, 5);
    EXPECT_THAT(read.warnings, IsEmpty());
  }
  const Collector loose = read_bag({fixture("frames.mcap"), "/loose", Content::yaw_rate});
  EXPECT_EQ(loose.yaw_rates.at(3).yaw_rate, 0.5);
  EXPECT_EQ(loose.yaw_rates.at(3).speed, std::nullopt);
  EXPECT_THAT(loose.warnings, ElementsAre("speed_not_placed"));
}

TEST(RosImu, AGyroAndAnAccelerometerThatComeApartAreJoined) {
  for (const auto& [topic, frame] : {std::pair("/both", "both"),
                                     {"/camera/gyro", "camera_gyro"},
                                     {"/camera/accel", "camera_gyro"},
                                     {"/camera/gyro+/camera/accel", "camera_gyro"}}) {
    const Collector read = read_bag({fixture("imus.mcap"), topic, Content::imu});
    ASSERT_EQ(read.imu.size(), 10U) << topic;
    for (std::size_t i = 0; i < read.imu.size(); ++i) {
      EXPECT_EQ(read.imu[i].wz, 0.5);
      EXPECT_NEAR(read.imu[i].ax, static_cast<double>(i) + 0.5, 1e-5);
    }
    EXPECT_EQ(read.frame, frame);
  }
  EXPECT_THAT(refusal({fixture("imus.mcap"), "/lone", Content::imu}),
              HasSubstr("no accelerometer"));
}

TEST(RosImu, WhatIsMarkedAsAbsentIsNoYawRateAndNoGravity) {
  const Collector read = read_bag({fixture("imus.mcap"), "/both", Content::yaw_rate});
  ASSERT_EQ(read.yaw_rates.size(), 10U);
  for (const YawRate& rate : read.yaw_rates) EXPECT_EQ(rate.yaw_rate, 0.5);
}

TEST(RosFixes, WithAnImusOrientationTheyAreItsPoses) {
  for (const char* topic : {"", "/fix", "/imu", "/fix+/imu"}) {
    const Collector read = read_bag({fixture("fixes.mcap"), topic, Content::poses});
    ASSERT_EQ(read.poses.size(), 20U) << topic;
    EXPECT_NEAR(read.poses[10].x - read.poses[0].x, 10 * std::sin(0.5), 1e-4);
    EXPECT_NEAR(read.poses[10].y - read.poses[0].y, 10 - 10 * std::cos(0.5), 1e-4);
    EXPECT_NEAR(read.poses[10].yaw, 0.5, 1e-5);
    EXPECT_EQ(read.frame, "imu");
  }
  EXPECT_THAT(refusal({fixture("fixes_alone.mcap"), "", Content::poses}), HasSubstr("no attitude"));
}

TEST(RosFrames, ADriveKnowsTheFramesOfItsAids) {
  const Drive drive = io::read_recording({{.radars = {fixture("drive")},
                                           .poses = fixture("aiding.mcap:/odom"),
                                           .imu = fixture("imus.mcap:/both")}})
                          .drives.at(0);
  EXPECT_EQ(drive.poses_frame_id, "wheel");
  EXPECT_EQ(drive.imu_frame_id, "both");
}

TEST(RosInspect, ListsLidarsAidsAndFixedTransformsWithOrWithoutRadars) {
  EXPECT_THAT(io::inspect({fixture("frames.mcap")}),
              AllOf(HasSubstr("lidar /points: sensor_msgs/PointCloud2"),
                    HasSubstr("for the yaw rate of /velocity_status"),
                    HasSubstr(":/tf/base_footprint --frame poses"),
                    HasSubstr("radar: x 3.000 m, y 0.400 m"), HasSubstr("holds no radar")));
  EXPECT_THAT(io::inspect({fixture("imus.mcap")}),
              AllOf(HasSubstr(":/camera/gyro+/camera/accel --frame imu"),
                    Not(HasSubstr(":/lone --frame imu"))));
  EXPECT_THAT(io::inspect({fixture("kinds.mcap")}),
              AllOf(HasSubstr("lidar /lidar"), Not(HasSubstr("lidar /front"))));
  EXPECT_THAT(io::inspect({fixture("aiding.mcap")}), HasSubstr("front_link: x 3.000 m"));
}

}  // namespace
}  // namespace radarcal::testing
