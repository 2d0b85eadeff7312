// Lidars' files and bags, and the commands that take them.
#include <gmock/gmock.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "cli/command_line.hpp"
#include "radarcal/calibrate.hpp"
#include "radarcal/io/read.hpp"
#include "read/lidar/cloud_columns.hpp"
#include "shared_data.hpp"
#include "support/angles.hpp"

namespace radarcal::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::FloatNear;

struct Driver {
  const char* field;
  double first;  // the first point's value
  double per_second;
  double delay;  // s from the stamp to the first point
};

TEST(PointTimes, OfEachDriverBecomeSecondsFromTheStamp) {
  constexpr double kStamp = 1700000000.25;
  for (const Driver& driver : {
           Driver{"time", 0, 1, 0},                     // Velodyne
           Driver{"time", -0.1, 1, -0.1},               // stamped at its last packet
           Driver{"t", 0, 1e9, 0},                      // Ouster
           Driver{"timestamp", kStamp - 0.1, 1, -0.1},  // Hesai and RoboSense
           Driver{"timestamp", 5000, 1, 0},             // on the sensor's own clock
           Driver{"timestamp", kStamp * 1e9, 1e9, 0},   // Livox's cloud
           Driver{"offset_time", 0, 1e9, 0},            // Livox's own message
           Driver{"time_stamp", 2000, 1e9, 2e-6},       // nebula
       }) {
    EXPECT_THAT(io::cloud_fields({"x", "y", "z", "intensity", driver.field}),
                ElementsAre(0, 1, 2, 4));
    const auto at = [&](double seconds) { return driver.first + seconds * driver.per_second; };
    // The last two beams had no return.
    const Cloud cloud = io::cloud_of(
        {{1, 2, 3, 0, NAN}, {0, 0, 0, 0, 0}, {0, 0, 0, 0, 0}, {at(0), at(0.04), at(0.1), 0, 0}},
        kStamp);
    const auto near = [&](double seconds) {
      return FloatNear(static_cast<float>(driver.delay + seconds), 1e-6F);
    };
    EXPECT_THAT(cloud.delay, ElementsAre(near(0), near(0.04), near(0.1))) << driver.field;
  }
  // An epoch in single precision is no time.
  EXPECT_TRUE(io::cloud_of({{1, 2}, {0, 0}, {0, 0}, {1.7e9, 1.7e9 + 128}}, kStamp).delay.empty());
}

class LidarCommand : public CommandLine {
 protected:
  static void expect_within(const Quantity& found, double truth, double limit) {
    ASSERT_TRUE(found);
    EXPECT_NEAR(found->value, truth, limit);
    EXPECT_LE(found->low, truth);
    EXPECT_GE(found->high, truth);
  }
};

TEST_F(LidarCommand, RefusalsNameTheCure) {
  simulate("drive", "--duration 3");
  std::filesystem::create_directory("clouds");
  EXPECT_CONTAINS(refusal("calibrate drive --frame lidar"), "pass --lidar");
  EXPECT_CONTAINS(refusal("calibrate drive --lidar clouds --poses drive/reference/poses.csv"),
                  "--poses and --lidar are both given");
  EXPECT_CONTAINS(refusal("calibrate drive --lidar drive/left.csv"), "use --poses");
  EXPECT_CONTAINS(refusal("calibrate drive --lidar clouds"), "holds no PCD or .bin file");
  EXPECT_CONTAINS(refusal("calibrate drive --lidar-poses out.tum"), "needs one --lidar");
  std::ofstream("clouds/0.5.bin") << std::string(20, 'x');
  std::ofstream("clouds/0.6.bin") << std::string(20, 'x');
  EXPECT_CONTAINS(refusal("calibrate drive --lidar clouds"), "0.5.bin: its 20 bytes");
  EXPECT_CONTAINS(
      run("calibrate drive --lidar clouds --fields lidar=x,y,z,_,_ --frame lidar", 3).out,
      "No cloud of the lidar has points");
}

// Another program simulated and wrote this bag.
TEST_F(LidarCommand, ABagWithoutOdometryGivesAllSixNumbers) {
  const std::string town = shared_data("../cases/lidar-town");
  if (!std::filesystem::exists(town)) GTEST_SKIP() << "the case is absent: " << town;
  const std::string bag = town + "/drive.mcap.zstd";
  run("calibrate " + bag + " --lidar " + bag + " --nominal " + bag +
      " --frame lidar --report report.html --output result.json --lidar-poses lidar.tum");
  const Calibration result = io::read_result("result.json").calibration;
  EXPECT_EQ(result.frame, Frame::lidar);
  EXPECT_TRUE(result.drives.at(0).lidar_time_offset);
  int with_height = 0;
  for (const Mount& truth : io::read_mounts(town + "/reference/mounts_in_lidar.csv")) {
    for (const RadarCalibration& radar : result.radars) {
      if (radar.name.find(truth.name) == std::string::npos) continue;
      expect_within(radar.yaw, truth.yaw, radians(0.1));
      expect_within(radar.x, truth.x, 0.05);
      expect_within(radar.y, truth.y, 0.05);
      if (!radar.z) continue;
      ++with_height;
      expect_within(radar.z, truth.z, 0.1);
      expect_within(radar.roll, truth.roll, radians(0.5));
      expect_within(radar.pitch, truth.pitch, radians(0.5));
    }
  }
  EXPECT_EQ(with_height, 2);
  EXPECT_CONTAINS(read("report.html"), "From behind: the nominal mounts");
  EXPECT_CONTAINS(run("export result.json").out, result.frame_id);
  const Recording again = io::read_recording({{.radars = {bag}, .poses = "lidar.tum"}});
  EXPECT_GT(again.drives[0].poses.size(), 430U);

  // The bag's own transforms are over a degree off.
  run("check --calibration " + bag + " " + bag + " --lidar " + bag +
          " --frame lidar --end 20 --report check.html",
      1);
  EXPECT_CONTAINS(read("check.html"), "From above: the stored mounts");
}

TEST_F(LidarCommand, UnconnectedRealFramesGiveTheYawAndThePlace) {
  SKIP_WITHOUT_SHARED_DATA();
  const std::string astyx = shared_data("astyx");
  std::ofstream("start.csv") << "name,x,y,z,roll_deg,pitch_deg,yaw_deg\n"
                                "radar,0.34,0.21,-0.12,3.69,2.02,5.78\nlidar,0,0,0,0,0,0\n";
  run("calibrate " + astyx + "/radar.csv.gz --unit t=s --lidar " + astyx +
      "/lidar --frame lidar --nominal start.csv --output result.json");
  const RadarCalibration radar = io::read_result("result.json").calibration.radars.at(0);
  const Mount published = io::read_mounts(astyx + "/reference/mounts_in_lidar.csv").at(0);
  expect_within(radar.yaw, published.yaw, radians(0.5));
  expect_within(radar.x, published.x, 0.15);
  expect_within(radar.y, published.y, 0.15);

  // From four metres off it must arrive or give nothing.
  CalibrateOptions options{.frame = Frame::lidar, .nominal = {published}};
  options.nominal[0].y += 4;
  const Recording frames =
      io::read_recording({{.radars = {astyx + "/radar.csv.gz"}, .lidar = astyx + "/lidar"}},
                         {.all = {.units = {{"t", "s"}}}});
  const Quantity y = calibrate(frames, options).radars.at(0).y;
  EXPECT_NEAR(y ? y->value : published.y, published.y, 0.15);
}

}  // namespace
}  // namespace radarcal::testing
