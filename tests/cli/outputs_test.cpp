// No command loses a file of the user's.
#include "cli/command_line.hpp"

namespace radarcal::cli {
namespace {

class NothingIsLost : public testing::CommandLine {
 protected:
  NothingIsLost() {
    std::filesystem::copy_file(RADARCAL_SOURCE_DIR "/tests/cli/result_version_1.json", "r.json");
  }

  /// The message of a command that must leave `file` as it is.
  std::string kept(const std::string& file, const std::string& line) const {
    const std::string before = read(file);
    std::string message = refusal(line + " --output " + file);
    EXPECT_EQ(read(file), before);
    return message;
  }

  static std::string urdf_joint(const std::string& link, const std::string& x) {
    return "<link name='" + link + "'/><joint name='" + link + "' type='fixed'><origin xyz='" + x +
           " 0 1'/><parent link='base_link'/><child link='" + link + "'/></joint>\n";
  }

  static std::string urdf_with_lidar_at(const std::string& x) {
    return "<robot name='car'><link name='base_link'/>\n" + urdf_joint("lidar", x) +
           urdf_joint("left", "3") + urdf_joint("right", "3") + "</robot>\n";
  }

  const std::string numbers = ": {x: 1, y: 0, z: 1, roll: 0, pitch: 0, yaw: 0}\n";
};

TEST_F(NothingIsLost, AnExportReplacesOnlyAnEarlierExport) {
  write("robot.urdf", urdf_with_lidar_at("1"));
  write("sensor_kit_calibration.yaml", "sensor_kit_base_link:\n  lidar" + numbers);
  write("car.launch.py", "print()\n");
  for (const std::string& file :
       testing::words("robot.urdf sensor_kit_calibration.yaml car.launch.py")) {
    EXPECT_CONTAINS(kept(file, "export r.json"), "--update " + file);
  }
  write("out", "");
  for (const std::string& format : testing::words("urdf launch yaml autoware urdf")) {
    run("export r.json --output out --format " + format);
    EXPECT_EQ(read("out"), run("export r.json --format " + format).out);
  }
  const std::string mounts = read("out");
  write("out", std::string(mounts).insert(mounts.rfind("</robot>"), urdf_joint("lidar", "1")));
  EXPECT_CONTAINS(kept("out", "export r.json --format urdf"), "would be lost");
}

TEST_F(NothingIsLost, AnUpdateReplacesOnlyAnEarlierUpdateOfTheSameFile) {
  write("robot.urdf", urdf_with_lidar_at("1"));
  write("kit.yaml", "base_link:\n  lidar" + numbers + "  left" + numbers + "  right" + numbers);
  for (const std::string& file : testing::words("robot.urdf kit.yaml")) {
    const std::string line = "export r.json --axle-at 0 --update " + file;
    run(line + " --output new_" + file);
    run(line + " --only yaw --output new_" + file);
    EXPECT_EQ(read("new_" + file), run(line + " --only yaw").out);
  }
  write("other.urdf", urdf_with_lidar_at("2"));
  for (const std::string& file : testing::words("other.urdf kit.yaml")) {
    EXPECT_CONTAINS(kept(file, "export r.json --update robot.urdf"), "would be lost");
  }
}

TEST_F(NothingIsLost, AFileThatIsReadWithoutBeingNamedIsAnInput) {
  write("kit.yaml", "sensor_kit_base_link:\n  left" + numbers + "  right" + numbers);
  write("sensors_calibration.yaml", "base_link:\n  sensor_kit_base_link" + numbers);
  for (const char* line : {"export r.json --nominal kit.yaml", "export r.json --update kit.yaml",
                           "compare kit.yaml r.json", "check d --calibration kit.yaml"}) {
    EXPECT_CONTAINS(kept("sensors_calibration.yaml", line), "would overwrite");
  }
  write("times.txt", "0.0\n0.1\n");
  EXPECT_CONTAINS(kept("times.txt", "calibrate d --poses 07.txt"), "a part of a recording");
  std::filesystem::copy_file(RADARCAL_SOURCE_DIR "/tests/read/ros/fixtures/aiding.mcap",
                             "a_1.mcap");
  EXPECT_CONTAINS(kept("a_1.mcap", "velocity a_0.mcap"), "a part of a recording");
}

TEST_F(NothingIsLost, ASignalLeavesNothingBesideTheOutput) {
  simulate("d", "--velocities");
  std::filesystem::create_directory("out");
  // The program waits for a reader of the pipe, with its other output yet to be put in place.
  const testing::Outcome outcome =
      shell("mkfifo pipe; '" RADARCAL_PROGRAM
            "' calibrate d --motion out/m.csv --output - --report pipe >json & "
            "until [ -s json ]; do kill -0 $! || break; sleep 0.01; done; kill $!; wait $!; "
            "echo $?; ls -A out");
  EXPECT_EQ(outcome.out, "143\n");
}

}  // namespace
}  // namespace radarcal::cli
