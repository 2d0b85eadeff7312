// Options from a file.
#include "cli/calibrate_options.hpp"
#include "cli/command_line.hpp"
#include "cli/inputs.hpp"

namespace radarcal::cli {
namespace {

class Config : public testing::CommandLine {
 protected:
  Arguments arguments(const std::string& text, const std::string& line = {},
                      const Command& command = calibrate_command()) const {
    write("rig.yaml", text);
    return *parse(command, testing::words("--config rig.yaml " + line));
  }

  std::string message(const std::string& text) const {
    write("rig.yaml", text);
    return refusal("calibrate a.csv --config rig.yaml");
  }
};

TEST_F(Config, GivesValuesListsAndMappings) {
  const Arguments given = arguments(
      "\xef\xbb\xbf# the van\r\n"
      "doppler-sign: {left: -1}\r\n"
      "column:\r\n  left: {doppler: 'v # r'}\r\n  poses: {t: gps_time}\r\n"
      "upside_down: [left, rear]\r\n"
      "fields: [x, y, _, doppler]\r\n"
      "centre-between: [left, right]\r\n"
      "baseline: left,right=1.6\r\n"
      "paper: yes\r\n"
      "refine: false\r\n"
      "tolerance: {yaw: 1}\r\n");
  const io::ReadOptions reading = read_options(given);
  EXPECT_EQ(reading.radars.at("left").doppler_sign, -1);
  EXPECT_EQ(reading.radars.at("left").columns.at("doppler"), "v # r");
  EXPECT_EQ(reading.poses.columns.at("t"), "gps_time");
  EXPECT_EQ(reading.radars.at("rear").upside_down, true);
  EXPECT_EQ(reading.all.fields, "x,y,_,doppler");
  const CalibrateOptions options = calibrate_options(given, reading);
  EXPECT_EQ(options.centre_between->second, "right");
  EXPECT_EQ(options.baseline->length, 1.6);
  EXPECT_TRUE(options.paper);
  EXPECT_FALSE(options.refine);
}

TEST_F(Config, IsOverriddenByTheCommandLine) {
  const std::string text =
      "doppler-sign: {a: -1}\nrate: {a: 5, b: 6, poses: 7}\nunit: {a: {t: ms, azimuth: deg}}\n"
      "reference: a\npaper: true\nposes: one.tum\n";
  const Arguments given = arguments(
      text, "r.csv --doppler-sign 1 --rate b=9 --unit t=s --reference b --paper=false --poses two");
  const io::ReadOptions reading = read_options(given);
  EXPECT_EQ(io::radar_options(reading, "a").doppler_sign, 1);
  EXPECT_EQ(reading.radars.at("a").rate, 5);
  EXPECT_EQ(reading.radars.at("b").rate, 9);
  EXPECT_EQ(reading.radars.at("a").units, (std::map<std::string, std::string>{{"azimuth", "deg"}}));
  EXPECT_EQ(given.text("--reference"), "b");
  EXPECT_FALSE(reading.paper);
  EXPECT_EQ(drive_inputs(given).at(0).poses, "two");
  EXPECT_EQ(read_options(arguments(text, "--rate 1")).poses.rate, 7);
}

TEST_F(Config, MayEndItsLinesWithABareCarriageReturn) {
  EXPECT_EQ(arguments("# the van\rseed: 7\r").text("--seed"), "7");
}

TEST_F(Config, HasSectionsForCommands) {
  const std::string text = "calibrate: {output: result.json, seed: 2}\nseed: 1\n";
  EXPECT_EQ(arguments(text).text("--output"), "result.json");
  EXPECT_EQ(arguments(text).text("--seed"), "2");
  EXPECT_EQ(arguments(text, "", check_command()).text("--seed"), "1");
  EXPECT_FALSE(arguments(text, "", check_command()).has("--output"));
}

TEST_F(Config, KeepsTheFrameOfAResultFromTheStoredMounts) {
  EXPECT_EQ(arguments("frame: poses").text("--frame"), "poses");
  EXPECT_FALSE(arguments("frame: poses", "", check_command()).has("--frame"));
  EXPECT_EQ(arguments("check: {frame: imu}", "", check_command()).text("--frame"), "imu");
}

TEST_F(Config, TakesTheFormerNameOfUpdate) {
  for (const char* text : {"urdf: van.urdf", "export: {urdf: van.urdf}"}) {
    EXPECT_EQ(arguments(text, "", export_command()).text("--update"), "van.urdf");
    EXPECT_EQ(arguments(text, "--update b.urdf", export_command()).text("--update"), "b.urdf");
    EXPECT_FALSE(arguments(text).has("--update"));
  }
}

TEST_F(Config, ANameThatMatchesNoRadarIsAFinding) {
  simulate("d", "--velocities");
  write("rig.yaml", "upside-down: [lefft]");
  EXPECT_CONTAINS(run("calibrate d --config rig.yaml --output r.json").out, "radar 'lefft'");
  EXPECT_CONTAINS(read("r.json"), "no_such_radar");
  EXPECT_CONTAINS(run("check d --calibration r.json --config rig.yaml --output -").out,
                  "no_such_radar");
  EXPECT_CONTAINS(run("monitor d --config rig.yaml --interval 100").err, "radar 'lefft'");
}

TEST_F(Config, MistakesNameTheirLine) {
  EXPECT_CONTAINS(message("seed: 1\ndopler-sign: -1"), "rig.yaml, line 2: 'dopler-sign' is not");
  EXPECT_CONTAINS(message("\n\nmin-range: far"), "rig.yaml, line 3: --min-range far");
  EXPECT_CONTAINS(message("doppler-sign = -1"), "expected YAML");
  EXPECT_CONTAINS(message("seed: 1\nseed: 2"), "twice");
  EXPECT_CONTAINS(message("axes: {null: y-forward}"), "quotes");
  EXPECT_CONTAINS(message("paper: 3"), "true or false");
  EXPECT_CONTAINS(message("unit: {t: [ms"), "not YAML");
  EXPECT_CONTAINS(message("unit: &self [*self]"), "too deep");
  EXPECT_CONTAINS(message("output: rig.yaml"), "would overwrite");
}

TEST_F(Config, IsWrittenByInspectAndServesFromAnotherFolder) {
  simulate("d", "--duration 3");
  std::filesystem::create_directory("rig");
  const std::string options =
      " --doppler-sign left=-1 --min-range right=9 --nominal d/reference/mounts.csv";
  run("inspect d --write-config rig/van.yaml" + options);
  EXPECT_CONTAINS(read("rig/van.yaml"), "../d/reference/mounts.csv");
  EXPECT_EQ(run("velocity d --config rig/van.yaml").out, run("velocity d" + options).out);
  EXPECT_CONTAINS(run("velocity d/left.csv --config rig/van.yaml").err, "No input has the radar");
  EXPECT_CONTAINS(refusal("velocity d --config rig/van.yaml --window lefft=0"), "lefft");
}

}  // namespace
}  // namespace radarcal::cli
