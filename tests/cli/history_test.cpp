// The whole rig, a history and the monitor's aids, as the commands give them.
#include <fstream>
#include <nlohmann/json.hpp>

#include "cli/command_line.hpp"

namespace radarcal {
namespace {

using OverTime = testing::CommandLine;

TEST_F(OverTime, AShiftOfTheWholeRigHasItsRowAndItsCure) {
  std::ofstream("axle.csv") << "name,x,y,yaw_deg\na,3.6,0.8,40\nb,3.6,-0.8,-40\nc,-1,0,180\n";
  std::ofstream("middle.csv") << "name,x,y,yaw_deg\na,2.2,0.8,40\nb,2.2,-0.8,-40\nc,-2.4,0,180\n";
  const testing::Outcome shifted = run("compare middle.csv axle.csv --output -", 1);
  const auto rig = nlohmann::json::parse(shifted.out).at("rig");
  EXPECT_EQ(rig.at("verdict"), "moved");
  EXPECT_NEAR(rig.at("x_change_m").at("value").get<double>(), 1.4, 1e-9);
  EXPECT_CONTAINS(shifted.err, "the whole rig has moved");
  EXPECT_CONTAINS(shifted.err, "add -1.40 to --axle-at");
  run("compare middle.csv axle.csv --frame reference");
}

TEST_F(OverTime, ATableThatIsTurnedAsAWholeMayBeInTheSensorsFrame) {
  run("simulate --velocities --duration 30 --output d");
  std::ofstream("turned.csv")
      << "name,yaw_deg,x,y\nfront,90,,\nfront_left,135,,\nrear_left,225,,\n";
  EXPECT_CONTAINS(refusal("check --calibration turned.csv d --poses d/reference/poses.csv"),
                  "the frame may be the wrong one");
}

TEST_F(OverTime, CompareGivesStoredResultsTheHistoryOfCheck) {
  for (const int day : {0, 1, 2}) {
    const std::string name = "d" + std::to_string(day);
    run("simulate --velocities --duration 30 --output " + name + " --seed " + std::to_string(day) +
        " --start-time " + std::to_string(1772438400 + 86400 * day) +
        (day == 2 ? " --knock rear_left=2" : ""));
    run("calibrate " + name + " --require yaw --output " + name + ".json");
  }
  for (const std::string command : {"check --calibration d0/reference/mounts.csv d2 d0 d1",
                                    "compare d0/reference/mounts.csv d2.json d0.json d1.json"}) {
    const testing::Outcome outcome = run(command + " --output - --report r.html", 1);
    const auto check = nlohmann::json::parse(outcome.out);
    EXPECT_EQ(check.at("history").at(0).at("inputs").at(0), "d0");
    EXPECT_NEAR(check.at("drives").at(1).at("start_time_s").get<double>(), 1772524800, 0.1);
    EXPECT_EQ(check.at("radars").at(3).at("step").at("drive"), 2);
    EXPECT_CONTAINS(outcome.err, "before d2 (2026-03-04 08:00 UTC)");
    EXPECT_CONTAINS(read("r.html"), "days since the first drive");
  }
}

TEST_F(OverTime, TheMonitorTakesPosesOrAnImuForOneRadar) {
  run("simulate --rig pair --velocities --elevation --trajectory carried --duration 30 --output d");
  for (const std::string aid : {"poses", "imu"}) {
    EXPECT_CONTAINS(
        run("monitor d/left.csv --interval 99 --" + aid + " d/reference/" + aid + ".csv").out,
        "\"frame\":\"" + aid + "\"");
  }
  EXPECT_CONTAINS(shell("radarcal monitor d/left.csv --interval 99 --poses d/reference/poses.csv "
                        "--convention poses=inverted")
                      .out,
                  "does not fit the radars");
  EXPECT_CONTAINS(refusal("monitor d/left.csv d/right.csv --follow"), "takes one bag");
}

}  // namespace
}  // namespace radarcal
