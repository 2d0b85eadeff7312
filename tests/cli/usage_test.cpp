// Options, messages and the care of files.

#include "cli/calibrate_options.hpp"
#include "cli/check_options.hpp"
#include "cli/command_line.hpp"
#include "cli/inputs.hpp"
#include "support/angles.hpp"
#include "workflow/stored.hpp"

namespace radarcal::cli {
namespace {

namespace fs = std::filesystem;
using testing::Outcome;
using testing::words;
using Usage = testing::CommandLine;
using BadInput = testing::CommandLine;
using OutputFiles = testing::CommandLine;

Arguments arguments(const std::string& line) { return *parse(calibrate_command(), words(line)); }

/// As "a b +gyro @poses | c".
std::string drives_of(const std::string& line) {
  std::string text;
  for (const io::DriveInputs& drive : drive_inputs(arguments(line))) {
    if (!text.empty()) text += "| ";
    for (const std::string& radar : drive.radars) text += radar + " ";
    if (!drive.yaw_rate.empty()) text += "+" + drive.yaw_rate + " ";
    if (!drive.poses.empty()) text += "@" + drive.poses + " ";
  }
  return text.substr(0, text.size() - 1);
}

TEST(Options, NeverSwallowTheInputsThatFollow) {
  EXPECT_EQ(drives_of("--doppler-sign -1 a --upside-down a b --unit t=ms c --paper d"), "a b c d");
  EXPECT_EQ(drives_of("[a,b] --drive [c] -- --d"), "[a,b] | [c] --d");
}

TEST(Options, GroupInputsIntoDrives) {
  EXPECT_EQ(drives_of("a b --drive c d --seed 1 e --drive=f"), "a b | c d e | f");
  EXPECT_EQ(drives_of("--drive a b --drive c"), "a b | c");
}

TEST(Options, GiveAidingToTheDriveThatItFollows) {
  EXPECT_EQ(drives_of("a --yaw-rate g --drive b --poses p"), "a +g | b @p");
  EXPECT_EQ(drives_of("--yaw-rate g --drive a --drive b"), "a +g | b");
  EXPECT_EQ(drives_of("a --drive b --yaw-rate g --yaw-rate h"), "a +g | b +h");
  EXPECT_EQ(drives_of("a.bag --yaw-rate g b.bag --yaw-rate h"), "a.bag +g | b.bag +h");
  EXPECT_THROW(drives_of("a.csv b.csv --yaw-rate g --yaw-rate h"), InputError);
}

TEST(Options, DescribeAllRadarsOrOne) {
  const io::ReadOptions options = read_options(
      arguments("--doppler-sign left=+1 --doppler-sign=-1 --azimuth-sign=left=-1 --axes y-forward "
                "--column doppler=v,r --column left=t=stamp --column ns:rear:x=east "
                "--unit t=ms,azimuth=deg --rate 10 --window left=0 --min-range .5 "
                "--inlier-threshold 0.2 --upside-down rear --paper --seed 7 --threads 3"));
  const io::InputOptions& all = options.all;
  const io::InputOptions& left = options.radars.at("left");
  using Settings = std::map<std::string, std::string>;
  EXPECT_EQ(all.doppler_sign, -1);
  EXPECT_EQ(left.doppler_sign, 1);
  EXPECT_FALSE(all.azimuth_sign);
  EXPECT_EQ(left.azimuth_sign, -1);
  EXPECT_EQ(all.axes, Axes::y_forward);
  EXPECT_EQ(all.columns, (Settings{{"doppler", "v,r"}}));
  EXPECT_EQ(left.columns, (Settings{{"t", "stamp"}}));
  EXPECT_EQ(options.radars.at("ns:rear").columns, (Settings{{"x", "east"}}));
  EXPECT_EQ(all.units, (Settings{{"t", "ms"}, {"azimuth", "deg"}}));
  EXPECT_EQ(all.rate, 10);
  EXPECT_EQ(left.window, 0);
  EXPECT_EQ(all.min_range, 0.5);
  EXPECT_EQ(all.inlier_threshold, 0.2);
  EXPECT_EQ(options.radars.at("rear").upside_down, true);
  EXPECT_TRUE(options.paper);
  EXPECT_EQ(options.seed, 7);
  EXPECT_EQ(options.threads, 3);
}

TEST(Options, ShapeTheCalibration) {
  const CalibrateOptions options = calibrate_options(
      arguments("--reference b --frame vehicle --require position --limit yaw=1,time=0.05 "
                "--limit position=0.2 --baseline a,b=1.5 --centre-between b,c "
                "--time-offset b=-0.25 --time-offset c=3600"),
      {.nominal = {{"a"}}, .paper = true});
  EXPECT_EQ(options.reference, "b");
  EXPECT_EQ(options.frame, Frame::vehicle);
  EXPECT_EQ(options.require, Requirement::position);
  EXPECT_EQ(options.limits.yaw, radians(1));
  EXPECT_EQ(options.limits.axis, Limits().axis);
  EXPECT_EQ(options.limits.position, 0.2);
  EXPECT_EQ(options.limits.time_offset, 0.05);
  EXPECT_EQ(options.baseline->to, "b");
  EXPECT_EQ(options.baseline->length, 1.5);
  EXPECT_EQ(options.centre_between->second, "c");
  EXPECT_EQ(options.time_offsets, (std::map<std::string, double>{{"b", -0.25}, {"c", 3600}}));
  EXPECT_EQ(options.nominal.size(), 1);
  EXPECT_TRUE(options.paper);
}

TEST(Options, DescribeOneAidingInputAndAPartOfTheDrive) {
  const io::ReadOptions options = read_options(
      arguments("--column poses=t=gps_time --unit imu=t=ms --unit yaw-rate=yaw_rate=deg/s "
                "--rate poses=10 --fields x,y,_,doppler --axes z-forward --start 5 --end 20"));
  EXPECT_EQ(options.poses.columns.at("t"), "gps_time");
  EXPECT_EQ(options.poses.rate, 10);
  EXPECT_EQ(options.imu.units.at("t"), "ms");
  EXPECT_EQ(options.yaw_rate.units.at("yaw_rate"), "deg/s");
  EXPECT_TRUE(options.radars.empty());
  EXPECT_EQ(options.all.fields, "x,y,_,doppler");
  EXPECT_EQ(options.all.axes, Axes::z_forward);
  EXPECT_EQ(options.start, 5);
  EXPECT_EQ(options.end, 20);
  EXPECT_THROW(read_options(arguments("--start 5 --end 5")), InputError);
  EXPECT_EQ(drive_inputs(arguments("a --drive b --imu i")).at(1).imu, "i");
}

TEST(Options, SetPriorsAndTolerances) {
  const CalibrateOptions options = calibrate_options(
      arguments("--prior tilt=2,gyro_scale=0.01 --prior a=doppler-bias=0 --no-refine"), {});
  EXPECT_DOUBLE_EQ(*options.priors.all.tilt, radians(2));
  EXPECT_EQ(options.priors.gyro_scale, 0.01);
  EXPECT_EQ(options.priors.radars.at("a").doppler_bias, 0);
  EXPECT_FALSE(options.priors.all.doppler_bias);
  EXPECT_FALSE(options.refine);
  EXPECT_THROW(priors(arguments("--prior a=gyro_scale=0.01")), InputError);

  const auto stated = [](const std::string& text) {
    return tolerance(*parse(check_command(), {"--tolerance", text}));
  };
  EXPECT_FALSE(stated("yaw=1").require_position);
  EXPECT_TRUE(stated("yaw=1,position=0.25").require_position);
}

TEST(Options, OverrideThoseThatWereStored) {
  const workflow::Stored stored{
      .result = {calibration_from_mounts({{"a"}, {"b", 1}}),
                 read_options(arguments("--doppler-sign a=-1 --unit t=ms --rate b=5 --start 9"))}};
  const auto given = [&](const std::string& line) {
    return options_for_new_drive(stored, read_options(arguments(line)));
  };
  EXPECT_EQ(given("").radars.at("a").doppler_sign, -1);
  EXPECT_FALSE(given("").start) << "a part of one drive says nothing about the next";
  EXPECT_EQ(given("--doppler-sign 1").radars.at("a").doppler_sign, 1);
  EXPECT_EQ(given("--rate b=7 --rate 6").radars.at("b").rate, 7);
  EXPECT_EQ(given("--unit azimuth=deg").all.units.size(), 2);
}

TEST_F(Usage, HelpAndVersion) {
  EXPECT_EQ(run("--version").out, std::string("radarcal ") + version() + "\n");
  const std::string overview = run("--help").out;
  EXPECT_EQ(refusal(""), overview);
  for (const std::string& command :
       words("calibrate check compare velocity inspect export monitor simulate")) {
    EXPECT_CONTAINS(overview, "  " + command + " ");
    EXPECT_CONTAINS(run(command + " --help").out, "Examples:\n  radarcal " + command);
  }
}

TEST_F(Usage, EveryExampleParses) {
  for (const Command& command : commands()) {
    const std::string start = "radarcal " + command.name;
    std::istringstream lines(command.examples);
    for (std::string line; std::getline(lines, line);) {
      line = line.substr(0, line.find("&&")).substr(line.find(start) + start.size());
      EXPECT_NO_THROW(parse(command, words(line))) << start << line;
    }
  }
}

TEST_F(Usage, MistakesAreNamed) {
  EXPECT_CONTAINS(refusal("calibrat a.csv"), "'calibrat' is not a command");
  EXPECT_CONTAINS(refusal("calibrate"), "no INPUT");
  EXPECT_CONTAINS(refusal("calibrate a --outptu r"), "--outptu");
  EXPECT_CONTAINS(refusal("calibrate a --output"), "--output");
  EXPECT_CONTAINS(refusal("calibrate --output= a b"), "--output= needs a value");
  EXPECT_CONTAINS(refusal("calibrate a --output --paper"), "--output needs a value");
  EXPECT_CONTAINS(refusal("calibrate a --output r --output s"), "--output is given twice");
  EXPECT_CONTAINS(refusal("calibrate a --frame car"),
                  "expected reference, vehicle, poses, imu or lidar, not 'car'");
  EXPECT_CONTAINS(refusal("calibrate a --doppler-sign a=2"), "--doppler-sign must be 1 or -1");
  EXPECT_CONTAINS(refusal("calibrate a --rate nan"), "expected a number");
  EXPECT_CONTAINS(refusal("calibrate a --rate 0"), "above 0");
  EXPECT_CONTAINS(refusal("calibrate a --threads -1"), "a whole number");
  EXPECT_CONTAINS(refusal("calibrate a --baseline a=1"), "A,B=METRES");
  EXPECT_CONTAINS(refusal("calibrate a --baseline a,a=1"), "two different radars");
  EXPECT_CONTAINS(refusal("calibrate a --time-offset 0.1"), "NAME=SECONDS");
  EXPECT_CONTAINS(refusal("calibrate a --limit roll=1"), "yaw, axis, position or time");
  EXPECT_CONTAINS(refusal("calibrate a --column doppler"), "FIELD=VALUE");
  EXPECT_CONTAINS(refusal("check a"), "--calibration");
  EXPECT_CONTAINS(refusal("export"), "one RESULT");
  EXPECT_CONTAINS(refusal("export r.json --output r.txt"), "add --format");
  EXPECT_CONTAINS(refusal("simulate"), "--output FOLDER");
  EXPECT_CONTAINS(refusal("simulate --output d --rig pair --knock rear=1"), "left or right");
  EXPECT_CONTAINS(refusal("simulate --output d --outliers 2"), "outlier");
}

TEST_F(Usage, AMistypedRadarIsNotPassedOver) {
  simulate("d", "--duration 3");
  for (const char* option : {"--doppler-sign lefft=-1", "--upside-down lefft", "--reference lefft",
                             "--time-offset lefft=1", "--baseline right,lefft=1"}) {
    EXPECT_CONTAINS(refusal(std::string("calibrate d --output r.json ") + option), "lefft");
  }
  EXPECT_CONTAINS(refusal("check d --calibration d/reference/mounts.csv --axes lefft=y-forward"),
                  "lefft");
}

TEST_F(Usage, ControlCharactersDoNotReachTheTerminal) {
  EXPECT_EQ(refusal("calibrate \x1b[2J.csv").find('\x1b'), std::string::npos);
  simulate("d", "--duration 3");
  for (const std::string& command : words("velocity inspect")) {
    const Outcome outcome = run(command + " \x1b[2J=d/left.csv d/right.csv");
    EXPECT_EQ((outcome.out + outcome.err).find('\x1b'), std::string::npos) << command;
  }
}

TEST_F(BadInput, NamesTheFileAndTheCause) {
  simulate("d", "--duration 3");
  write("r.json", "old");
  const auto message = [&](const std::string& content) {
    write("bad.csv", content);
    std::string text = refusal("calibrate d/left.csv bad.csv --output r.json");
    EXPECT_CONTAINS(text, "bad.csv");
    return text;
  };
  EXPECT_CONTAINS(refusal("calibrate d/left.csv absent.csv --output r.json"), "absent.csv");
  EXPECT_CONTAINS(message(""), "empty");
  EXPECT_CONTAINS(message("t,range,azimuth\n0,10,0.1\n"), "doppler");
  const std::string word = message("t,range,azimuth,doppler\n0,10,0.1,1\n0,ten,0.1,1\n0,9,0,1\n");
  EXPECT_CONTAINS(word, "ten");
  EXPECT_CONTAINS(word, "line 3");
  EXPECT_EQ(read("r.json"), "old");
}

TEST_F(BadInput, RecordingsThatDoNotOverlapInTime) {
  simulate("d", "--duration 5 --time-offset right=7200");
  const std::string message = refusal("calibrate d --output r.json");
  EXPECT_CONTAINS(message, "overlap");
  EXPECT_CONTAINS(message, "--time-offset");
}

TEST_F(BadInput, RowsWithNanAreSkippedAndCounted) {
  simulate("d", "--duration 3");
  const Outcome clean = run("velocity d/left.csv");
  write("d/left.csv", read("d/left.csv") + "3.5,nan,0,1\n3.5,10,0,NaN\n");
  const Outcome skipped = run("velocity d/left.csv");
  EXPECT_EQ(skipped.out, clean.out);
  EXPECT_CONTAINS(skipped.err, "2 rows");
}

TEST_F(OutputFiles, AreCheckedBeforeAnythingIsRead) {
  EXPECT_CONTAINS(refusal("calibrate absent.csv --output no/r.json"), "there is no folder");
  EXPECT_CONTAINS(refusal("calibrate absent.csv --motion ."), "it is a folder");
  EXPECT_CONTAINS(refusal("calibrate absent.csv --output r --motion ./r"), "the same file");
  EXPECT_CONTAINS(refusal("calibrate absent.csv --output - --motion /dev/stdout"), "the same file");
}

TEST_F(OutputFiles, AreNeverAnInput) {
  simulate("d", "--duration 3");
  const std::string left = read("d/left.csv");
  fs::create_symlink("d/left.csv", "soft.csv");
  fs::create_hard_link("d/left.csv", "hard.csv");
  for (const std::string& output : words("d/left.csv d/../d/left.csv soft.csv hard.csv")) {
    for (const std::string& input : words("d/left.csv a=d/left.csv d")) {
      EXPECT_CONTAINS(refusal("velocity " + input + " --output " + output), "would overwrite");
    }
  }
  for (const std::string& option : words("--drive --yaw-rate --poses --nominal")) {
    EXPECT_CONTAINS(refusal("calibrate d/right.csv --motion soft.csv " + option + " hard.csv"),
                    "would overwrite");
  }
  EXPECT_CONTAINS(refusal("check x --calibration soft.csv --output soft.csv"), "would overwrite");
  EXPECT_CONTAINS(refusal("export r --update soft.csv --output soft.csv"), "would overwrite");
  EXPECT_CONTAINS(refusal("simulate --mounts d/reference/mounts.csv --output d"),
                  "would overwrite");
  EXPECT_EQ(read("d/left.csv"), left);
}

TEST_F(OutputFiles, MayLieBesideTheRecordings) {
  simulate("d", "--duration 3 --trajectory standstill");
  run("calibrate d --output d/result.json", 3);
  const std::string first = read("d/result.json");
  run("calibrate d --output d/result.json", 3);
  EXPECT_EQ(read("d/result.json"), first);
}

TEST_F(OutputFiles, MayBeStandardOutputOrNothing) {
  simulate("d", "--duration 3");
  const std::string table = run("velocity d").out;
  write("log", "old\n");
  const Outcome appended = shell("radarcal velocity d --output /dev/stdout >>log");
  EXPECT_EQ(appended.status, 0);
  EXPECT_EQ(read("log"), "old\n" + table);
  EXPECT_EQ(run("velocity d --output -").out, table);
  EXPECT_EQ(run("velocity d --output /dev/null").out, appended.err) << "the summary, and no bar";
}

TEST_F(OutputFiles, StayAsTheyWereOnAFullDisk) {
  simulate("d", "--duration 10");
  write("v.csv", "old");
  const Outcome outcome = shell("ulimit -f 2; radarcal velocity d --output v.csv");
  EXPECT_EQ(outcome.status, 4);
  EXPECT_CONTAINS(outcome.err, "cannot write v.csv");
  EXPECT_EQ(read("v.csv"), "old");
  EXPECT_EQ(names(), (std::set<std::string>{"d", "v.csv"}));
  EXPECT_EQ(shell("ulimit -f 2; radarcal velocity d >v.csv").status, 4);
}

}  // namespace
}  // namespace radarcal::cli
