#include <cmath>
#include <sstream>

#include "read/input/collector.hpp"
#include "read/input/scratch.hpp"
#include "support/angles.hpp"

namespace radarcal::io {
namespace {

using testing::contains;
using testing::refusal;

class Aiding : public testing::ScratchTest {
 protected:
  Collected read(const std::string& text, Content content, const ReadOptions& options = {}) const {
    Progress unwatched({});
    return collect(find_source({.path = write("aid.txt", text)}), content, options, unwatched);
  }
  std::string why_not(const std::string& text, Content content,
                      const ReadOptions& options = {}) const {
    return refusal([&] { read(text, content, options); });
  }
};

// A third of a turn about (1, 1, 1) takes x to y and y to z: a roll and a yaw of 90 degrees.
void expect_the_pose(const Collected& read, double time) {
  ASSERT_FALSE(read.poses.empty());
  const Pose& pose = read.poses.back();
  EXPECT_EQ(std::tie(pose.time, pose.x, pose.y, pose.z), std::tuple(time, 1.0, 2.0, 3.0));
  EXPECT_NEAR(pose.roll, kPi / 2, 1e-9);
  EXPECT_NEAR(pose.pitch, 0, 1e-9);
  EXPECT_NEAR(pose.yaw, kPi / 2, 1e-9);
}

constexpr const char* kEurocPoses =
    "#timestamp [ns], p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], q_RS_w [], q_RS_x [], "
    "q_RS_y [], q_RS_z [], v_RS_R_x [m s^-1]\n250000000,1,2,3,.5,.5,.5,.5,9\n";
constexpr const char* kEurocImu =
    "#timestamp [ns],w_RS_S_x [rad s^-1],w_RS_S_y [rad s^-1],w_RS_S_z [rad s^-1],a_RS_S_x "
    "[m s^-2],a_RS_S_y [m s^-2],a_RS_S_z [m s^-2]\n250000000,0.1,0.2,0.3,0,-9.80665,0\n";
constexpr const char* kMatrices = "1 0 0 0 0 1 0 0 0 0 1 0\n0 0 1 1 1 0 0 2 0 1 0 3.0e+00\n";

TEST_F(Aiding, EveryKindOfTrajectoryGivesTheSamePose) {
  for (const char* text : {
           "0.25 1 2 3 .5 .5 .5 .5\n",
           "# one two three four five six seven eight\n0.25 1 2 3 -.5 -.5 -.5 -.5 \n",
           "# ground truth\n# timestamp tx ty tz qx qy qz qw\n0.25 1 2 3 .5 .5 .5 .5\n",
           "0,25;1;2;3;0,5;0,5;0,5;0,5\r\n",
           "0.25 0 0 1 1 1 0 0 2 0 1 0 3\n",
           kEurocPoses,
           "t,x,y,z,roll_deg,pitch_deg,yaw_deg\n0.25,1,2,3,90,0,90\n",
           "t,x,y,z,roll,pitch,yaw_deg\n0.25,1,2,3,90,0,90\n",
       }) {
    SCOPED_TRACE(text);
    expect_the_pose(read(text, Content::poses), 0.25);
  }
  EXPECT_NEAR(read("0 0 0 0 0 0 0.6 0.8\n", Content::poses).poses.at(0).yaw, 2 * std::asin(0.6),
              1e-12);
  EXPECT_EQ(read("t,x,y,z,yaw\n0,1,2,3,0.5\n", Content::poses).poses.at(0).z, 0);
}

TEST_F(Aiding, KittisPosesTakeTheirTimesFromAFileOrARate) {
  EXPECT_TRUE(contains(why_not(kMatrices, Content::poses), "times.txt"));
  expect_the_pose(read(kMatrices, Content::poses, {.poses = {.rate = 4}}), 0.25);
  write("times.txt", "0.000000e+00\n1.25e-01\n");
  expect_the_pose(read(kMatrices, Content::poses), 0.125);
  write("times.txt", "0\n0.1\n0.2\n");
  EXPECT_TRUE(contains(why_not(kMatrices, Content::poses), "not as many times"));
}

TEST_F(Aiding, WhatIsNoRotationIsRefused) {
  EXPECT_TRUE(contains(why_not("0 1 2 3 4 5 6 7\n", Content::poses), "line 1: qx, qy, qz and qw"));
  EXPECT_TRUE(contains(why_not("0 1 2 3 4 5 6 7 8 9 1 2 3\n", Content::poses), "add a header"));
  EXPECT_TRUE(contains(why_not("1403636580838555648,1,2,3,1,0,0,0,\n", Content::poses),
                       "qw may come first"));
}

TEST_F(Aiding, AnImuComesInItsOwnAxesAndInSiUnits) {
  for (const char* text : {
           "t,wx,wy,wz,ax,ay,az\n0.25,0.1,0.2,0.3,0,-9.80665,0\n",
           kEurocImu,
           "time,acc_x,acc_y,acc_z,gyro_x,gyro_y,gyro_z\n0.25,0,-1,0,0.1,0.2,0.3\n",
       }) {
    const ImuSample s = read(text, Content::imu).imu.at(0);
    EXPECT_EQ(std::tie(s.time, s.wx, s.wy, s.wz, s.ax, s.ay),
              std::tuple(0.25, 0.1, 0.2, 0.3, 0.0, -9.80665))
        << text;
  }
  const char* const fast = "t,wx,wy,wz,ax,ay,az\n0,0,0,90,0,0,9.8\n";
  EXPECT_TRUE(contains(why_not(fast, Content::imu), "--unit imu=wx=deg/s"));
  EXPECT_DOUBLE_EQ(read(fast, Content::imu, {.imu = {.units = {{"wx", "deg/s"}}}}).imu.at(0).wz,
                   kPi / 2);
}

TEST_F(Aiding, TheAdviceOnACompassHeadingReachesOnlyThePoses) {
  std::ostringstream log;
  log << "tick,x,y,heading\n";
  for (int i = 0; i < 200; ++i) {
    const double yaw = 0.04 * i;
    log << 0.1 * i << ',' << 20 * std::sin(yaw) << ',' << -20 * std::cos(yaw) << ','
        << std::fmod(810 - degrees(yaw), 360) << '\n';
  }
  EXPECT_TRUE(contains(why_not(log.str(), Content::poses), "--column poses=t=NAME"));
  ReadOptions options{.poses = {.columns = {{"t", "tick"}}}};
  EXPECT_TRUE(
      contains(why_not(log.str(), Content::poses, options), "--unit poses=yaw=compass-deg"));
  options.poses.units["yaw"] = "compass-deg";
  EXPECT_NEAR(wrap_angle(read(log.str(), Content::poses, options).poses.at(25).yaw), 1, 1e-4);
}

TEST_F(Aiding, ADriveGetsItsImuItsVerticalVelocityAndWhatTheUserStated) {
  const std::string radar = write("radar.csv",
                                  "frame,vx,vy,cov_xx,cov_xy,cov_yy,inliers,vz,cov_xz,cov_yz,cov_"
                                  "zz\n1,1,2,4,0,4,9,3,0.5,-0.5,9\n");
  const std::string imu = write("imu.csv", "t,wx,wy,wz,ax,ay,az\n0.1,0,0,1,0,0,9.8\n");
  const Recording recording = read_recording({{.radars = {radar}, .imu = imu}},
                                             {.all = {.rate = 10, .units = {{"vx", "m/s"}}}});
  const Track& track = recording.drives.at(0).radars.at(0);
  const EgoVelocity& v = track.velocities.at(0);
  EXPECT_EQ(std::tie(v.vz, v.cov_xz, v.cov_yz, v.cov_zz), std::tuple(3.0, 0.5, -0.5, 9.0));
  EXPECT_TRUE(track.options.unit_stated);
  EXPECT_EQ(track.options.rate, 10);
  EXPECT_EQ(recording.drives[0].imu.at(0).wz, 1);
  EXPECT_TRUE(contains(inspect({radar, imu}, {.all = {.rate = 10}}), "--frame imu"));
}

TEST_F(Aiding, OnlyAFastImuIsAveraged) {
  for (const int hertz : {400, 1000}) {
    std::string text = "t,wx,wy,wz,ax,ay,az\n";
    for (int k = 0; k < hertz; ++k)
      text += std::to_string(1.0 * k / hertz) + "," + std::to_string(1.0 * k / hertz) +
              ",0,0,0,0,9.8\n";
    const std::vector<ImuSample> imu = read(text, Content::imu).imu;
    EXPECT_EQ(imu.size(), hertz == 400 ? 400 : 200);
    for (const ImuSample& one : imu) EXPECT_NEAR(one.wx, one.time, 1e-9);
  }
}

}  // namespace
}  // namespace radarcal::io
