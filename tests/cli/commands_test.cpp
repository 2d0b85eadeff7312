// Each command from end to end, on simulated drives.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "cli/command_line.hpp"
#include "radarcal/simulate.hpp"
#include "shared_data.hpp"
#include "support/angles.hpp"

namespace radarcal::cli {
namespace {

using Json = nlohmann::json;
using testing::Outcome;
using CalibrateCommand = testing::CommandLine;
using CheckCommand = testing::CommandLine;
using CompareCommand = testing::CommandLine;
using VelocityCommand = testing::CommandLine;
using InspectCommand = testing::CommandLine;
using ExportCommand = testing::CommandLine;
using MonitorCommand = testing::CommandLine;
using SimulateCommand = testing::CommandLine;

constexpr const char* kStoredResult = RADARCAL_SOURCE_DIR "/tests/cli/result_version_1.json";

std::vector<std::string> lines_of(const std::string& text) {
  std::istringstream stream(text);
  std::vector<std::string> lines;
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

double value(const Json& radar, const char* key) { return radar.at(key).at("value"); }

/// The simulated pair's right radar, in the frame of its left.
Mount true_right() {
  const Mount left = pair_rig()[0].mount;
  const Mount right = pair_rig()[1].mount;
  const double dx = right.x - left.x;
  const double dy = right.y - left.y;
  return {"right", dx * std::cos(left.yaw) + dy * std::sin(left.yaw),
          dy * std::cos(left.yaw) - dx * std::sin(left.yaw), right.yaw - left.yaw};
}

void expect_true_mounts(const Json& result) {
  EXPECT_EQ(result.at("status"), "ok");
  EXPECT_EQ(result.at("reference"), "left");
  const Json& right = result.at("radars").at(1);
  EXPECT_NEAR(value(right, "yaw_deg"), degrees(true_right().yaw), 0.5);
  EXPECT_NEAR(value(right, "x_m"), true_right().x, 0.1);
  EXPECT_NEAR(value(right, "y_m"), true_right().y, 0.1);
}

TEST_F(CalibrateCommand, FindsTheMountsAndWritesOnlyWhatIsAskedFor) {
  simulate("d");
  const Outcome plain = run("calibrate d --threads 1");
  EXPECT_CONTAINS(plain.out, "OK: calibrated 2 radars");
  EXPECT_EQ(plain.err, "");
  EXPECT_EQ(names(), std::set<std::string>{"d"});

  EXPECT_EQ(run("calibrate d --output r.json --motion m.csv").out, plain.out);
  expect_true_mounts(Json::parse(read("r.json")));
  EXPECT_TRUE(read("m.csv").starts_with("t,vx,vy,yaw_rate,"));
  EXPECT_GT(lines_of(read("m.csv")).size(), 40);

  const Outcome piped = run("calibrate d --output - --threads 3");
  EXPECT_EQ(piped.out, read("r.json"));
  EXPECT_EQ(piped.err, plain.out);
}

TEST_F(CalibrateCommand, WritesAReportThatLeavesTheResultAsItIs) {
  simulate("d");
  const std::string result = run("calibrate d --output - --report r.html").out;
  EXPECT_EQ(result, run("calibrate d --output -").out);
  EXPECT_CONTAINS(read("r.html"), "<svg");
  EXPECT_CONTAINS(read("r.html"), "radarcal calibrate d");
  run("check --calibration d/reference/mounts.csv d --report c.html");
  EXPECT_CONTAINS(read("c.html"), "<svg");
}

TEST_F(CalibrateCommand, SaysWhatDopplerCannotTellOnAStraightRoad) {
  simulate("d", "--trajectory straight --duration 20");
  EXPECT_CONTAINS(run("calibrate d --no-refine --output r.json", 3).out, "Advice:");
  const Json result = Json::parse(read("r.json"));
  EXPECT_NE(result.at("status"), "ok");
  EXPECT_TRUE(result.at("radars").at(1).at("axis_deg").is_null());
  EXPECT_FALSE(result.at("advice").empty());
}

TEST_F(CalibrateCommand, TakesOneGyroLogForTheDrivesWithinIt) {
  simulate("a", "--velocities");
  simulate("b", "--velocities --start-time 41 --seed 1");
  simulate("other_clock", "--velocities --seed 2");
  const std::string later = read("b/reference/yaw_rate.csv");
  write("gyro.csv", read("a/reference/yaw_rate.csv") + later.substr(later.find('\n') + 1));

  const Json result = Json::parse(
      run("calibrate --yaw-rate gyro.csv a --drive b --drive other_clock --output -").out);
  expect_true_mounts(result);
  EXPECT_FALSE(result.at("drives").at(0).at("gyro_bias_rad_s").is_null());
  EXPECT_FALSE(result.at("drives").at(1).at("gyro_bias_rad_s").is_null());
  EXPECT_TRUE(result.at("drives").at(2).at("gyro_bias_rad_s").is_null());
}

TEST_F(CalibrateCommand, FindsThePublishedYawOfARealPair) {
  SKIP_WITHOUT_SHARED_DATA();
  std::filesystem::create_directory_symlink(testing::shared_data("radarscenes-108"), "d");
  const Json result = Json::parse(run("calibrate d/radar_2.csv d/radar_3.csv --output -").out);
  EXPECT_NEAR(value(result.at("radars").at(1), "yaw_deg"), 49.97, 0.3);
}

TEST_F(CheckCommand, GivesEachVerdictItsExitStatus) {
  simulate("d", "--seed 1");
  simulate("knocked", "--knock right=3");
  simulate("parked", "--trajectory standstill --duration 5");
  const auto verdict = [&](const std::string& inputs, int status) {
    const std::string line = "check --calibration d/reference/mounts.csv --output - " + inputs;
    return Json::parse(run(line, status).out).at("verdict");
  };
  EXPECT_EQ(verdict("d", 0), "holds");
  EXPECT_EQ(verdict("knocked", 1), "moved");
  EXPECT_EQ(verdict("knocked --tolerance yaw=5,position=0.5", 0), "holds");
  EXPECT_EQ(verdict("parked", 3), "unknown");
  EXPECT_EQ(verdict("d/left.csv", 3), "missing");
}

TEST_F(CheckCommand, ReusesTheStoredReadingOptions) {
  simulate("d");
  write("d/right.csv", read("d/right.csv").replace(0, 23, "t,range,azimuth,unusual"));
  run("calibrate d/left.csv d/right.csv --column right=doppler=unusual --output r.json");
  EXPECT_CONTAINS(run("check --calibration r.json d/left.csv d/right.csv").out, "holds for every");
  EXPECT_CONTAINS(run("check --calibration r.json d/left.csv", 3).out, "the new data lack “right”");
  EXPECT_CONTAINS(refusal("check --calibration r.json d/right.csv --column doppler=v"),
                  "right.csv");
}

TEST_F(CheckCommand, TakesOnlyTheRadarsFromAUrdf) {
  write("mounts.csv", "name,x,y,yaw_deg\nleft,3.5,0.8,45\nright,3.5,-0.8,-45\n");
  simulate("d", "--mounts mounts.csv");
  const auto link = [](const std::string& name, const std::string& xy, const std::string& yaw) {
    return "<link name='" + name + "'/><joint name='" + name + "_joint' type='fixed'>" +
           "<parent link='base_link'/><child link='" + name + "'/><origin xyz='" + xy +
           " 0' rpy='0 0 " + yaw + "'/></joint>";
  };
  write("car.urdf", "<robot name='car'><link name='base_link'/>" + link("camera", "2 0", "0") +
                        link("left", "3.5 0.8", "0.7854") + link("right", "3.5 -0.8", "-0.7854") +
                        "</robot>");
  EXPECT_EQ(Json::parse(run("check --calibration car.urdf d --output -").out).at("radars").size(),
            2);
  EXPECT_CONTAINS(refusal("check --calibration car.urdf d/left.csv rear=d/right.csv"), "'rear'");
}

TEST_F(CompareCommand, GivesTheVerdictsOfCheckForAnyKindOfFile) {
  const std::string rig = "name,x,y,yaw_deg\nfront,3.8,0,0\nleft,3.4,0.8,55\n";
  write("old.csv", rig + "right,3.4,-0.8,-55\n");
  write("new.csv", rig + "right,3.4,-0.8,-53\n");
  write("two.csv", rig);
  run("compare old.csv old.csv");
  run("compare old.csv new.csv --tolerance yaw=3");
  EXPECT_EQ(Json::parse(run("compare old.csv two.csv --output -", 3).out).at("verdict"), "missing");
  const Json right = Json::parse(run("compare old.csv new.csv --output -", 1).out)["radars"][2];
  EXPECT_EQ(right.at("verdict"), "moved");
  EXPECT_NEAR(value(right, "yaw_change_deg"), 2, 0.01);
  EXPECT_CONTAINS(refusal("compare old.csv"), "two calibrations");

  const std::string released = RADARCAL_SOURCE_DIR "/tests/compatibility/written_by_1.0";
  std::filesystem::copy(released, "old");
  for (const std::string& mounts :
       testing::words("old/mounts.csv old/mounts.yaml old/result.json")) {
    run("compare old/result.json " + mounts);
    run("compare " + mounts + " old/result.json");
  }
}

TEST_F(CompareCommand, FindsTheReferenceRadarAtTheRootOfAnExport) {
  run("simulate --output drive --rig pair --duration 60");
  run("calibrate drive --output result.json");
  run("export result.json --output mounts.urdf");
  run("export result.json --format autoware --output kit.yaml");
  for (const std::string& mounts : testing::words("mounts.urdf kit.yaml")) {
    run("compare result.json " + mounts);
    run("check drive --calibration " + mounts);
  }
}

TEST_F(VelocityCommand, SolvesAScanWorkedByHand) {
  // Stationary targets, seen from a radar that moves at (4, -2) m/s.
  write("front.csv",
        "t,x,y,doppler\n"
        "1700000000.123456,10,0,-4\n1700000000.123456,0,10,2\n1700000000.123456,0,-10,-2\n"
        "1700000000.123456,6,8,-0.8\n1700000000.123456,8,-6,-4.4\n1700000000.123456,8,6,-2\n"
        "1700000000.123456,6,-8,-4\n1700000000.123456,24,7,-3.28\n");
  const Outcome outcome = run("velocity front.csv --window 0");
  EXPECT_CONTAINS(outcome.err, "front: 1 of 1 scans solved");
  std::string row = lines_of(outcome.out).at(1);
  std::replace(row.begin(), row.end(), ',', ' ');
  const std::vector<std::string> cells = testing::words(row);
  EXPECT_EQ(cells.at(0), "1700000000.123456");
  EXPECT_NEAR(std::stod(cells.at(1)), 4, 1e-4);
  EXPECT_NEAR(std::stod(cells.at(2)), -2, 1e-4);
  EXPECT_EQ(cells.at(6), "8");
}

TEST_F(VelocityCommand, WritesWhatItCanReadBack) {
  simulate("d", "--duration 3 --start-time 1700000000");
  run("velocity d --output v.csv");
  EXPECT_TRUE(lines_of(read("v.csv")).at(0).ends_with(",sensor"));
  EXPECT_EQ(run("velocity v.csv").out, read("v.csv"));
}

TEST_F(VelocityCommand, VelocitiesKeepTheMarkOfATracker) {
  run("simulate --rig pair --duration 40 --output d");
  // Rounds the positions to a grid, as a tracker does.
  shell(
      R"(awk -F, 'NR == 1 { print "t,x,y,doppler"; next } )"
      R"({ printf "%s,%.0f,%.0f,%s\n", $1, $2 * cos($3), $2 * sin($3), $4 }' d/left.csv > left.csv)");
  run("velocity left.csv d/right.csv --output v.csv");
  EXPECT_EQ(run("velocity v.csv").out, read("v.csv"));
  const std::string summary = run("calibrate v.csv --require yaw").out;
  EXPECT_CONTAINS(summary, "The velocities of left were fitted to a tracker's");
}

TEST_F(VelocityCommand, SaysSoIfNoScanIsSolved) {
  write("front.csv", "t,range,azimuth,doppler\n0,10,0.1,-1\n1,10,0.2,-1\n");
  EXPECT_CONTAINS(run("velocity front.csv --output v.csv", 3).out, "No scan was solved");
  EXPECT_EQ(lines_of(read("v.csv")).size(), 1);
}

TEST_F(InspectCommand, ShowsTheRadarsAndTheNextCommand) {
  simulate("d", "--duration 3");
  const std::string text = run("inspect d").out;
  EXPECT_CONTAINS(text, "right");
  EXPECT_CONTAINS(text, "radarcal calibrate d");
}

TEST_F(ExportCommand, ChoosesTheFormatByOptionOrExtension) {
  std::filesystem::copy_file(kStoredResult, "r.json");
  const std::string urdf = run("export r.json --format urdf").out;
  EXPECT_CONTAINS(urdf, "<joint");
  run("export r.json --output r.urdf");
  EXPECT_EQ(read("r.urdf"), urdf);
  run("export r.json --output r.launch.py");
  EXPECT_EQ(read("r.launch.py"), run("export r.json --format launch").out);
  EXPECT_EQ(run("export r.json").out, run("export r.json --format yaml").out);

  const std::string named = run("export r.json --link right=starboard --parent hull").out;
  EXPECT_CONTAINS(named, "starboard");
  EXPECT_CONTAINS(named, "hull");
}

TEST_F(ExportCommand, UpdatesTheUsersUrdf) {
  std::filesystem::copy_file(kStoredResult, "r.json");
  write("robot.urdf", run("export r.json --format urdf").out + "<!-- mine -->\n");
  EXPECT_CONTAINS(run("export r.json --update robot.urdf").out, "<!-- mine -->");
  EXPECT_CONTAINS(refusal("export r.json --update absent.urdf"), "absent.urdf");
  EXPECT_CONTAINS(refusal("export r.json --update robot.urdf --format yaml"), "urdf with --update");
}

TEST_F(MonitorCommand, PrintsALineAtEachIntervalAndAtTheEnd) {
  simulate("d", "--duration 50");
  const std::vector<std::string> lines = lines_of(run("monitor d --interval 20").out);
  ASSERT_EQ(lines.size(), 3);
  EXPECT_NEAR(Json::parse(lines[1]).at("time").get<double>(), 40, 1);
  const Json last = Json::parse(lines[2]);
  expect_true_mounts(last);
  EXPECT_EQ(last.at("enough_driven"), true);
  EXPECT_TRUE(last.at("alarms").empty());
  EXPECT_GT(last.at("motion").at("covariance").at(0).at(0), 0);
}

TEST_F(MonitorCommand, ReadsStandardInput) {
  simulate("d", "--trajectory standstill --duration 7");
  const Outcome outcome = shell("radarcal velocity d | radarcal monitor");
  EXPECT_EQ(outcome.status, 3) << outcome.err;
  ASSERT_EQ(lines_of(outcome.out).size(), 2);
  EXPECT_EQ(Json::parse(lines_of(outcome.out)[1]).at("enough_driven"), false);
}

TEST_F(MonitorCommand, SaysWhichRadarItDoesNotWatch) {
  simulate("d", "--duration 2");
  const Outcome outcome =
      run("monitor d/left.csv x=d/right.csv --calibration d/reference/mounts.csv", 3);
  EXPECT_EQ(outcome.err, "The calibration has no radar named x, so it is not watched.\n");
}

TEST_F(MonitorCommand, FindsABagsRadarsAmongLinksByTheirFrameIds) {
  std::filesystem::copy_file(RADARCAL_SOURCE_DIR "/tests/read/ros/fixtures/aiding.mcap", "a.mcap");
  const Outcome outcome = run("monitor a.mcap --calibration a.mcap", 3);
  EXPECT_THAT(outcome.err, ::testing::Not(::testing::HasSubstr("not watched")));
}

TEST_F(MonitorCommand, EndsWithStatusOneWhileAnAlarmStands) {
  simulate("d", "--knock right=3 --duration 60");
  const Outcome outcome = run("monitor d --calibration d/reference/mounts.csv --interval 20", 1);
  EXPECT_EQ(Json::parse(lines_of(outcome.out).back()).at("alarms").at(0).at("verdict"), "moved");
}

TEST_F(SimulateCommand, GivesTheSameDriveForTheSameSeed) {
  simulate("a", "--duration 2 --seed 1");
  simulate("b", "--duration 2 --seed 1");
  simulate("c", "--duration 2 --seed 2");
  EXPECT_TRUE(read("a/left.csv").starts_with("t,range,azimuth,doppler\n"));
  EXPECT_EQ(read("a/left.csv"), read("b/left.csv"));
  EXPECT_NE(read("a/left.csv"), read("c/left.csv"));
  EXPECT_TRUE(read("a/reference/yaw_rate.csv").starts_with("t,yaw_rate,speed\n"));
  EXPECT_TRUE(read("a/reference/poses.csv").starts_with("t,x,y,yaw\n"));
}

TEST_F(SimulateCommand, WritesTheTruthOfADriveInSpace) {
  simulate("d", "--duration 2 --trajectory carried --elevation --velocities");
  EXPECT_CONTAINS(lines_of(read("d/left.csv")).at(0), "vz");
  EXPECT_TRUE(read("d/reference/poses.csv").starts_with("t,x,y,z,qx,qy,qz,qw\n"));
  EXPECT_TRUE(read("d/reference/imu.csv").starts_with("t,wx,wy,wz,ax,ay,az\n"));
}

TEST_F(SimulateCommand, MakesALidarThatCalibrateReads) {
  simulate("d", "--duration 12 --with-lidar");
  EXPECT_EQ(lines_of(read("d/reference/mounts_in_lidar.csv")).at(1), "left,2.1,0.8,40,-1.3,0,0");
  const auto result =
      nlohmann::json::parse(run("calibrate d --lidar d/lidar --frame lidar --output -").out);
  ASSERT_EQ(result.at("radars").size(), 2);
  const auto& left = result.at("radars").at(0);
  EXPECT_NEAR(left.at("yaw_deg").at("value").get<double>(), 40, 0.3);
  EXPECT_NEAR(left.at("x_m").at("value").get<double>(), 2.1, 0.05);
  EXPECT_NEAR(left.at("y_m").at("value").get<double>(), 0.8, 0.05);

  const std::string before = read("d/left.csv");
  EXPECT_CONTAINS(refusal("simulate --output d --rig pair --duration 1 --with-lidar"),
                  ".pcd is not a part of this drive");
  EXPECT_EQ(read("d/left.csv"), before);
  EXPECT_CONTAINS(refusal("simulate --output e --with-lidar --hills 0.05"), "drop --hills");
}

TEST_F(SimulateCommand, LeavesNoFileWhenInterrupted) {
  const Outcome outcome = shell("'" RADARCAL_PROGRAM
                                "' simulate --output d --duration 300 --detections 5000 & "
                                "until [ -n \"$(find d -name '*.tmp')\" ]; do kill -0 $! || break; "
                                "sleep 0.01; done; kill $!; wait $!; "
                                "echo $?; find d -type f");
  EXPECT_EQ(outcome.out, "143\n");
}

TEST_F(SimulateCommand, TakesTheUsersMountsAndSettingsForOneRadar) {
  write("mounts.csv", "name,x,y,yaw_deg\na,1,2,30\nb,-1,0,180\n");
  simulate("d", "--duration 2 --mounts mounts.csv --velocities --rate a=5 --rate 20 --pitch b=-15");
  EXPECT_EQ(read("d/reference/mounts.csv"),
            "name,x,y,yaw_deg,z,roll_deg,pitch_deg\na,1,2,30,0,0,0\nb,-1,0,180,0,0,-15\n");
  EXPECT_NEAR(lines_of(read("d/a.csv")).size(), 11, 1);
  EXPECT_NEAR(lines_of(read("d/b.csv")).size(), 41, 1);

  EXPECT_CONTAINS(refusal("simulate --output d"), "is not a part of this drive");
  write("mounts.csv", "name,x,y,yaw_deg\n../a,1,2,30\n");
  EXPECT_CONTAINS(refusal("simulate --output e --mounts mounts.csv"), "cannot be a file's name");
}

}  // namespace
}  // namespace radarcal::cli
