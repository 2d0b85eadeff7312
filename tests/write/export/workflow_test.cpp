// Exports in space, into other frames and over values that the user has. Expected points are worked
// out by hand.
#include "write/export/rigs.hpp"

namespace radarcal::io::files_testing {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using Names = std::vector<std::string>;

YAML::Node radars_of(const Result& result, const ExportOptions& options) {
  return YAML::Load(exported(result, options))["radars"];
}

Names warnings_of(const Result& result, const ExportOptions& options = {}) {
  return export_with_warnings(result, options).warnings;
}

/// The left radar looks 30 degrees down.
Result tilted() {
  Result result = on_vehicle();
  result.calibration.radars[1].roll = known(0);
  result.calibration.radars[1].pitch = known(radians(30));
  return result;
}

/// A radar 2 m ahead of a camera and 0.5 m to its left, that looks the same way. The camera has
/// x right, y down and z forward, and the drive was flat.
Result beside_a_camera() {
  const RadarCalibration front{.name = "front",
                               .x = known(-0.5),
                               .z = known(2),
                               .rotation = Rotation{{0.5, -0.5, 0.5, 0.5}, {0.01, 0.01, 0.01}}};
  return {.calibration = {.reference = "front", .frame = Frame::poses, .radars = {front}}};
}

const Mount kCamera{"camera", 1.5, 0, -kPi / 2, 1.25, -kPi / 2, 0};

TEST(ExportInSpace, TakesEachEstimateAndMarksTheRest) {
  Result result = tilted();
  result.calibration.radars[1].nominal = Mount{"left", 2, 1, kPi / 2, 6, 0.3, 0.3};
  const YAML::Node left = yaml_radar(result, 1);
  EXPECT_THAT(transformed(left, {10, 0, 0}), is_near({2, 1 + 5 * std::sqrt(3.0), 1}));
  EXPECT_THAT(left["not_estimated"].as<Names>(), ElementsAre("z"));
  result.calibration.radars[1].z = known(0.5);
  EXPECT_EQ(yaml_radar(result, 1)["xyz"][2].as<double>(), 0.5);
  EXPECT_THAT(yaml_radar(result, 1)["not_estimated"].as<Names>(), IsEmpty());
}

TEST(ExportInSpace, TheReferencesOwnTiltTurnsTheParent) {
  Result result = from_left();
  result.calibration.radars[1].roll = known(kPi);
  EXPECT_THAT(transformed(yaml_radar(result, 0), {10, 0, 1}), is_near({-1, 11.5, -1}));
  const std::string urdf =
      updated(result, robot(joint("base_link", "left", "<origin xyz='2 1 0.4' rpy='3 0 0'/>") +
                            joint("base_link", "front", "")));
  EXPECT_THAT(urdf, HasSubstr("xyz='2 1 0.4' rpy='3.141592654 0 0'"));
  EXPECT_THAT(place_of(mount_in(urdf, "front")), is_near({1, -0.5, -90}));
}

TEST(ExportInSpace, ACamerasFrameUsesTheRotationAndTakesItsOpenAxisAsTheHeight) {
  const Result result = beside_a_camera();
  const Export plain = export_with_warnings(result, {.parent_frame = "camera"});
  EXPECT_EQ(YAML::Load(plain.text)["parent_frame"].Scalar(), "camera");
  const YAML::Node front = YAML::Load(plain.text)["radars"][0];
  EXPECT_THAT(transformed(front, {10, 3, 1}), is_near({-3.5, -1, 12}));
  EXPECT_THAT(front["not_estimated"].as<Names>(), ElementsAre("y"));
  EXPECT_THAT(plain.warnings, ElementsAre(HasSubstr("does not show the y of radar 'front'")));

  ExportOptions options{.frames = {{"poses", "camera"}},
                        .nominal = {kCamera, {"front", 3.4, 0.4, 0.1, 0.5}}};
  EXPECT_THAT(radars_of(result, options)[0]["xyz"].as<Triple>(), is_near({-0.5, 0.75, 2}));
  options.parent_frame = "base_link";
  EXPECT_THAT(transformed(radars_of(result, options)[0], {10, 3, 1}), is_near({13.5, 3.5, 1.5}));
  options.nominal.clear();
  EXPECT_THAT(refusal([&] { exported(result, options); }), HasSubstr("pass --nominal"));
}

TEST(ExportInSpace, AUrdfPlacesTheRadarFromItsCamera) {
  const std::string urdf =
      robot(joint("base_link", "camera",
                  "<origin xyz='1.5 0 1.25' rpy='-1.5707963267949 0 -1.5707963267949'/>") +
            joint("base_link", "front", "<origin xyz='3.4 0.4 0.50' rpy='0.10 0.20 0.3'/>"));
  ExportOptions options{.parent_frame = "camera"};
  EXPECT_THAT(updated(beside_a_camera(), urdf, options),
              HasSubstr("xyz='3.5 0.5 0.50' rpy='0.0 0.0 0.0'"));
  options.only = ExportPart::yaw;
  EXPECT_THAT(updated(beside_a_camera(), urdf, options),
              HasSubstr("xyz='3.4 0.4 0.50' rpy='0.10 0.20 0.0'"));
  EXPECT_THAT(refusal([&] { updated(beside_a_camera(), urdf); }), HasSubstr("--link poses=LINK"));
}

TEST(ExportOnly, KeepsTheUsersPositions) {
  const std::string urdf =
      robot(joint("base_link", "front", "<origin xyz='3.401 0 0.5'/>") +
            joint("base_link", "left", "<origin xyz='2.101 0.9 0.5' rpy='0 0.50 -4.7'/>"));
  EXPECT_EQ(updated(tilted(), urdf, {.only = ExportPart::yaw}),
            replaced(urdf, "-4.7", "-4.71238898"));
  EXPECT_EQ(updated(tilted(), urdf, {.only = ExportPart::rotation}),
            replaced(urdf, "0.50 -4.7", "0.523598776 -4.71238898"));

  ExportOptions options{.only = ExportPart::yaw};
  EXPECT_THAT(refusal([&] { exported(tilted(), options); }), HasSubstr("pass --nominal"));
  options.nominal = {{"left", 2.101, 0.9, 1.5, 0.5, 0, 0.25}, {"front", std::nan(""), 0, 0}};
  const YAML::Node radars = radars_of(tilted(), options);
  EXPECT_THAT(radars[1]["xyz"].as<Triple>(), is_near({2.101, 0.9, 0.5}));
  EXPECT_THAT(radars[1]["rpy"].as<Triple>(), is_near({0, 0.25, kPi / 2}));
  EXPECT_THAT(radars[1]["not_estimated"].as<Names>(), ElementsAre("x", "y", "z", "roll", "pitch"));
  EXPECT_THAT(radars[0]["undetermined"].as<Names>(), ElementsAre("x"));
}

TEST(ExportWarnings, NameValuesWithinTheIntervalAndFarMoves) {
  const auto warnings = [](const std::string& front, ExportPart only = ExportPart::all) {
    const std::string urdf =
        robot(joint("base_link", "front", "<origin " + front + "/>") +
              joint("base_link", "left", "<origin xyz='2 1.1 0' rpy='0 0 1.6'/>"));
    return warnings_of(on_vehicle(), {.update = urdf, .only = only});
  };
  EXPECT_THAT(warnings("xyz='3.5 0.02 0' rpy='0 0 0.02'"), IsEmpty());
  EXPECT_THAT(warnings("xyz='3.505 0.02 0' rpy='0 0 6.28'"),
              ElementsAre(AllOf(HasSubstr("'front'"), HasSubstr(": x, yaw. --only rotation"))));
  EXPECT_THAT(warnings("xyz='2.1 0 0'"), ElementsAre(HasSubstr("'front' by 1.40 m")));
  EXPECT_THAT(warnings("xyz='3.5 0 0' rpy='0 0 0.2'"),
              ElementsAre(HasSubstr("turns radar 'front' by 11.5 degrees")));
  EXPECT_THAT(warnings("xyz='2.1 0.005 0'", ExportPart::rotation), IsEmpty());
  EXPECT_THAT(warnings_of(on_vehicle(), {.nominal = {{"left", 2.005, 0.2, 1.6}}}),
              ElementsAre(HasSubstr("by 0.80 m from where the nominal mount"), HasSubstr(": x."),
                          HasSubstr("does not show the z of radar 'front'")));
  EXPECT_THAT(warnings_of(beside_a_camera(), {.parent_frame = "camera",
                                              .nominal = {kCamera, {"front", 3.4, 0.4, 0.005}}}),
              ElementsAre(HasSubstr(": rotation.")));
}

TEST(ExportParent, IsARealTransformWhereSomethingPlacesIt) {
  // The lidar stands at (1, 0, 2) and faces left.
  const std::vector<Mount> nominal = {{"lidar", 1, 0, kPi / 2, 2}, {"left", 2, 1, kPi / 2, 0.5}};
  for (const Result& result : {on_vehicle(), from_left()}) {
    const YAML::Node radars = radars_of(result, {.parent_frame = "lidar", .nominal = nominal});
    EXPECT_THAT(transformed(radars[1], {10, 0, 0}), is_near({11, -1, -1.5}));
    EXPECT_NEAR(transformed(radars[0], {10, 0, 0})[1], -12.5, 1e-7);
  }
  EXPECT_THAT(transformed(radars_of(on_vehicle(), {.parent_frame = "left"})[0], {10, 0, 0}),
              is_near({-1, -11.5, 0}));
  EXPECT_THAT(warnings_of(on_vehicle(), {.parent_frame = "lidar"}),
              Contains(HasSubstr("No nominal mount places 'lidar'")));
}

/// The kit is at (1, 0, 2) and faces left.
const std::vector<Mount> kSensors = {{"sensor_kit_base_link", 1, 0, kPi / 2, 2}};
const std::string kKit = R"(sensor_kit_base_link:
  # the roof
  top_base_link: {x: 0.0, y: 0, z: 0.0, roll: 0.0, pitch: 0.0, yaw: 1.575}
  front/radar_link:
    x: 0.10 # Entwurfsmaß
    y: "-2.4"
    z: -1.50
    roll: -0.00
    pitch: 2e-2
    yaw: -1.5
  left_base_link: {yaw: 0.1, x: 1, y: -1.1, z: -1.4, roll: 0, pitch: 0}
)";

TEST(Autoware, AnUpdateGoesThroughTheKitAndKeepsEveryOtherByte) {
  for (const std::string& kit : {kKit, "\xEF\xBB\xBF" + replaced(kKit, "roof\n", "roof\r\n")}) {
    std::string expected = kit;
    for (const auto& [from, to] : {std::pair{"0.10 #", "0.0 #"},
                                   {"-2.4", "-2.5"},
                                   {"yaw: -1.5", "yaw: -1.570796327"},
                                   {"yaw: 0.1", "yaw: 0.0"},
                                   {"-1.1", "-1.0"}}) {
      expected = replaced(expected, from, to);
    }
    EXPECT_EQ(exported(on_vehicle(), {.update = kit, .nominal = kSensors}), expected);
    EXPECT_EQ(exported(on_vehicle(), {.update = expected, .nominal = kSensors}), expected);
  }
}

TEST(Autoware, ANewFileHangsFromTheKitIfThatIsPlaced) {
  ExportOptions options{.format = ExportFormat::autoware};
  EXPECT_EQ(YAML::Load(exported(on_vehicle(), options))["base_link"]["left"]["x"].as<double>(), 2);
  options.nominal = kSensors;
  options.nominal.push_back({"front", 3.4, 0, 0, 0.5});
  const YAML::Node front =
      YAML::Load(exported(on_vehicle(), options))["sensor_kit_base_link"]["front"];
  EXPECT_THAT((Triple{front["y"].as<double>(), front["z"].as<double>(), front["yaw"].as<double>()}),
              is_near({-2.5, -1.5, -kPi / 2}));
}

TEST(Autoware, SaysWhatItLeavesOutAndWhyItCannot) {
  const auto fault = [](const std::string& yaml, const std::vector<Mount>& sensors = kSensors) {
    return refusal([&] { exported(on_vehicle(), {.update = yaml, .nominal = sensors}); });
  };
  EXPECT_THAT(fault(kKit, {}), HasSubstr("--nominal sensors_calibration.yaml"));
  EXPECT_THAT(fault(replaced(kKit, "-1.50", "-1,50")),
              HasSubstr("line 7: '-1,50' is not a number"));
  EXPECT_THAT(fault(replaced(kKit, "z: -1.50", "")), HasSubstr("line 4: 'front/radar_link' needs"));
  EXPECT_THAT(fault("a: [\n"), HasSubstr("not YAML"));
  EXPECT_THAT(fault("- a"), HasSubstr("neither a URDF nor"));
  EXPECT_THAT(fault(replaced(replaced(kKit, "yaw: 1.575", "yaw: &a 1.575"), "yaw: 0.1", "yaw: *a")),
              HasSubstr("without anchors"));
  const std::string without_left = replaced(kKit, "left_base_link", "other");
  EXPECT_THAT(warnings_of(on_vehicle(), {.update = without_left, .nominal = kSensors}),
              Contains(HasSubstr("--link left=LINK")));
  EXPECT_THAT(fault(replaced(without_left, "front/", "")), HasSubstr("--link front=LINK"));
}

TEST(Autoware, PlacesTheRadarsOrRefusesWhateverTheMutation) {
  Random random(1);
  int placed = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const std::string input = mutated(kKit, static_cast<std::uint32_t>(kKit.size()), random);
    std::string output;
    const auto update = [&] {
      output = exported(on_vehicle(), {.update = input, .nominal = kSensors});
    };
    if (!refusal(update).empty()) continue;
    const YAML::Node front = YAML::Load(output)["sensor_kit_base_link"]["front/radar_link"];
    if (!front.IsDefined()) continue;
    ++placed;
    EXPECT_EQ(front["y"].as<double>(), -2.5) << input;
  }
  EXPECT_GT(placed, 20);
}

}  // namespace
}  // namespace radarcal::io::files_testing
