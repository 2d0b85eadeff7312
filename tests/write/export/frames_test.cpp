// Which frame mounts are in, and exports that must not take one frame for another.
#include "read/input/transform_tree.hpp"
#include "read/mounts/mounts.hpp"
#include "write/export/rigs.hpp"

namespace radarcal::io::files_testing {
namespace {

std::vector<Mount> yaml_mounts(const std::string& text) { return mounts_in_yaml({{"file", text}}); }

std::string all_warnings(const Result& result, const ExportOptions& options) {
  std::string text;
  for (const std::string& warning : export_with_warnings(result, options).warnings) text += warning;
  return text;
}

Result from_a_lidar(const std::string& frame_id = {}) {
  Result result = on_vehicle();
  result.calibration.frame = Frame::poses;
  result.calibration.frame_id = frame_id;
  return result;
}

const std::string kKitAlone =
    "sensor_kit_base_link:\n"
    "  front: {x: 2.5, y: -0.4, z: -1.3, roll: 0, pitch: 0, yaw: 0}\n"
    "  left: {x: 1, y: 0.6, z: -1.3, roll: 0, pitch: 0, yaw: 1.57}\n";

TEST(MountsFrame, IsTheRootUnlessThatIsTheVehicles) {
  EXPECT_EQ(mount_in(robot(joint("lidar", "radar", ""), "lidar"), "radar").frame, "lidar");
  for (const std::string root : {"base_link", "ego/base_link", "base_footprint"}) {
    EXPECT_EQ(mount_in(robot(joint(root, "radar", ""), root), "radar").frame, "");
  }
  EXPECT_EQ(yaml_mounts(kKitAlone).at(0).frame, "sensor_kit_base_link");
  const ScratchFolder folder;
  for (const auto& [result, frame] :
       {std::pair{on_vehicle(), ""}, {from_left(), "left"}, {from_a_lidar(), "poses"}}) {
    EXPECT_EQ(yaml_mounts(exported(result)).at(0).frame, frame);
    EXPECT_EQ(read_mounts(folder.write("result.json", to_json(result))).at(0).frame, frame);
  }
}

TEST(MountsIn, FollowsTheTreeBothWaysAndKeepsWhatIsUnknown) {
  const std::vector<Mount> tree = {{.name = "kit", .x = 1, .yaw = kPi / 2, .z = 2},
                                   {.name = "radar", .x = 2, .z = NAN, .frame = "kit"},
                                   {.name = "loose", .frame = "trailer"}};
  const std::vector<Mount> on_car = mounts_in("", tree);
  ASSERT_EQ(on_car.size(), 2U);
  EXPECT_THAT(place_of(on_car[1]), is_near({1, 2, 90}));
  EXPECT_TRUE(std::isnan(on_car[1].z));
  const std::vector<Mount> from_radar = mounts_in("radar", tree);
  EXPECT_THAT(place_of(*find_mount(from_radar, "base_link")), is_near({-2, 1, -90}));
  EXPECT_EQ(from_radar.at(0).frame, "radar");
}

TEST(AutowareYaml, HasXacrosUnitsAndKeepsThemInAnUpdate) {
  const std::string text =
      "base_link:\n  left: {x: !millimeters 2100, y: !inches 40, z: !foot 2, roll: !!float 0,\n"
      "         pitch: !radians 0, yaw: !degrees 89.0}\n";
  const Mount left = yaml_mounts(text).at(0);
  EXPECT_THAT(place_of(left), is_near({2.1, 1.016, 89}));
  EXPECT_NEAR(left.z, 0.6096, 1e-12);
  EXPECT_THAT(updated(on_vehicle(), text),
              AllOf(HasSubstr("x: !millimeters 2000.0, y: !inches 39.37007874,"),
                    HasSubstr("yaw: !degrees 90.0}")));
  for (const char* tag : {"!grads 89", "!meters 1"}) {
    EXPECT_THAT(refusal([&] { yaml_mounts(replaced(text, "!degrees 89.0", tag)); }),
                AllOf(HasSubstr("line 3"), HasSubstr("no unit of an angle")));
  }
}

TEST(AutowareYaml, MergesAsPyYamlDoesAndRefusesARepeatedKey) {
  const std::string text =
      "level: &level {z: 0.5, roll: 0, pitch: 0, x: 9}\n"
      "base_link:\n"
      "  front: &front {<<: *level, x: 3.4, y: 0.1, yaw: 0.1}\n"
      "  left: {y: 1, <<: [*front, *level], yaw: 1.5}\n";
  EXPECT_THAT(place_of(yaml_mounts(text).at(1)), is_near({3.4, 1, degrees(1.5)}));
  EXPECT_EQ(yaml_mounts(text).at(1).z, 0.5);
  EXPECT_THAT(updated(on_vehicle(), text, {.only = ExportPart::yaw}),
              HasSubstr("yaw: 1.570796327"));
  EXPECT_THAT(refusal([&] { updated(on_vehicle(), text); }), HasSubstr("without anchors or '<<'"));
  EXPECT_THAT(refusal([&] { yaml_mounts("a: &a {b: {x: 1}, <<: *a}"); }), HasSubstr("too many"));
  for (const std::string& twice :
       {replaced(text, "yaw: 1.5", "yaw: 1.5, yaw: 1"), replaced(text, "  left", "  front")}) {
    EXPECT_THAT(refusal([&] { yaml_mounts(twice); }),
                AllOf(HasSubstr("line 4"), HasSubstr("twice")));
    EXPECT_THAT(refusal([&] { updated(on_vehicle(), twice); }), HasSubstr("twice"));
  }
}

TEST(AutowareYaml, MayMentionARobotInAComment) {
  const std::string text =
      "# read by <robot name='car'>\n" + replaced(kKitAlone, "sensor_kit_", "");
  EXPECT_THAT(updated(on_vehicle(), text, {.only = ExportPart::yaw}),
              HasSubstr("yaw: 1.570796327"));
}

TEST(AutowareYaml, MayEndItsLinesWithABareCarriageReturn) {
  const std::string text =
      "# a\rbase_link:\r  left: {x: 1, y: 1, z: 0, roll: 0, pitch: 0, yaw: 1.570796327}\r";
  EXPECT_EQ(updated(on_vehicle(), text), replaced(text, "x: 1", "x: 2.0"));
}

TEST(KitsFrame, NeverPassesForTheVehicles) {
  ExportOptions options{.nominal = yaml_mounts(kKitAlone)};
  const auto front = [&] {
    return YAML::Load(exported(on_vehicle(), options))["radars"][0]["xyz"];
  };
  EXPECT_THAT(front().as<Triple>(), is_near({3.5, 0, 0}));
  EXPECT_THAT(all_warnings(on_vehicle(), options), HasSubstr("z of radars 'front' and 'left'"));
  options.parent_frame = "sensor_kit_base_link";
  EXPECT_THAT(refusal(front), HasSubstr("nothing tells where 'sensor_kit_base_link' is"));
  options.parent_frame = "base_link";
  EXPECT_THAT(refusal([&] { exported(from_left(), options); }), HasSubstr("nothing tells where"));

  options.nominal.push_back({"sensor_kit_base_link", 1, 0.4, 0, 1.8});
  EXPECT_THAT(front().as<Triple>(), is_near({3.5, 0, 0.5}));
  EXPECT_EQ(all_warnings(on_vehicle(), options).find("does not show"), std::string::npos);
}

TEST(UrdfsRoot, IsTheVehiclesOnlyByItsNameOrByAnOption) {
  const std::string urdf = robot(joint("rack", "front", "") + joint("rack", "left", ""), "rack");
  EXPECT_THAT(refusal([&] { updated(on_vehicle(), urdf); }), HasSubstr("--link vehicle=rack"));
  const auto front = [&](const ExportOptions& options) {
    return place_of(mount_in(updated(on_vehicle(), urdf, options), "front"));
  };
  EXPECT_THAT(front({.frames = {{"vehicle", "rack"}}}), is_near({3.5, 0, 0}));
  EXPECT_THAT(front({.parent_frame = "rack"}), is_near({3.5, 0, 0}));
  EXPECT_THAT(front({.nominal = {{"rack", 1, 0, kPi / 2, 2}}}), is_near({0, -2.5, -90}));
}

TEST(SensorsFrame, IsWrittenUnderBaseLinkOnlyWhereSomethingPlacesIt) {
  for (const Result& result : {from_a_lidar(), from_a_lidar("velodyne")}) {
    EXPECT_THAT(refusal([&] { exported(result, {.parent_frame = "base_link"}); }),
                HasSubstr("--link poses=base_link"));
    const std::string urdf =
        robot(joint("base_link", "front", "") + joint("base_link", "left", ""));
    EXPECT_THAT(refusal([&] { updated(result, urdf, {.parent_frame = "base_link"}); }),
                HasSubstr("--link poses=LINK"));
  }
  const auto front = [](const Result& result, ExportOptions options) {
    options.parent_frame = "base_link";
    return YAML::Load(exported(result, options))["radars"][0]["xyz"].as<Triple>();
  };
  EXPECT_THAT(front(from_a_lidar("base_link"), {}), is_near({3.5, 0, 0}));
  EXPECT_THAT(front(from_a_lidar(), {.frames = {{"poses", "base_link"}}}), is_near({3.5, 0, 0}));
  EXPECT_THAT(front(from_a_lidar("/velodyne"), {.nominal = {{"velodyne", 1, 0, kPi / 2, 2}}}),
              is_near({1, 3.5, 2}));
  EXPECT_EQ(YAML::Load(exported(from_a_lidar("velodyne")))["parent_frame"].Scalar(), "velodyne");
}

TEST(SensorsFrame, TakesNoHeightFromMountsThatDoNotPlaceIt) {
  ExportOptions options{.nominal = {{"front", 3.5, 0, 0, 0.5}}};
  const auto height = [&] {
    return YAML::Load(exported(from_a_lidar("lidar"), options))["radars"][0]["xyz"][2].as<double>();
  };
  EXPECT_EQ(height(), 0);
  EXPECT_THAT(all_warnings(from_a_lidar("lidar"), options), HasSubstr("do not place 'lidar'"));
  options.nominal[0].frame = "lidar";
  EXPECT_EQ(height(), 0.5);
}

TEST(SensorsFrame, IsNotTakenForItsTwinWithOtherAxes) {
  const std::string urdf =
      robot(joint("base_link", "housing", "<origin xyz='0 0 1' rpy='0 0 1.5707963267949'/>") +
            joint("housing", "lidar", "<origin xyz='0 0 0.04' rpy='0 0 -1.5707963267949'/>") +
            joint("base_link", "front", "<origin xyz='3.4 0 0'/>") +
            joint("base_link", "left", "<origin xyz='2 1 0' rpy='0 0 1.55'/>"));
  EXPECT_THAT(refusal([&] { updated(from_a_lidar("housing"), urdf); }),
              AllOf(HasSubstr("by 91 degrees"), HasSubstr("--link poses=lidar")));
  EXPECT_THAT(
      place_of(mount_in(updated(from_a_lidar("housing"), urdf, {.frames = {{"poses", "lidar"}}}),
                        "left")),
      is_near({2, 1, 90}));
}

TEST(SharedShift, IsRefusedUntilTheAxleIsPlaced) {
  const auto drawn = [](const std::string& front, const std::string& left) {
    return robot(joint("base_link", "front", "<origin xyz='" + front + " 0'/>") +
                 joint("base_link", "left", "<origin xyz='" + left + " 0' rpy='0 0 1.57'/>"));
  };
  const std::string urdf = drawn("3.09 0", "1.61 1");
  EXPECT_THAT(refusal([&] { updated(on_vehicle(), urdf); }), HasSubstr("--axle-at -0.400"));
  EXPECT_NEAR(mount_in(updated(on_vehicle(), urdf, {.axle_at = -0.4}), "front").x, 3.1, 1e-9);
  EXPECT_NEAR(mount_in(updated(on_vehicle(), urdf, {.axle_at = 0}), "front").x, 3.5, 1e-9);
  EXPECT_THAT(all_warnings(on_vehicle(), {.update = urdf, .axle_at = 0}), HasSubstr("whole rig"));
  EXPECT_THAT(refusal([&] { updated(on_vehicle(), drawn("3.5 0.3", "2 1.3")); }),
              AllOf(HasSubstr("0.30 m right of"), HasSubstr("--only rotation")));
  EXPECT_EQ(refusal([&] { updated(on_vehicle(), drawn("3.1 0", "2 1")); }), "");

  ExportOptions options{.parent_frame = "lidar",
                        .nominal = {{"front", 3.1}, {"left", 1.6, 1}, {"lidar", 1}}};
  EXPECT_THAT(refusal([&] { exported(on_vehicle(), options); }), HasSubstr("--axle-at -0.400"));
  options.axle_at = -0.4;
  EXPECT_NEAR(YAML::Load(exported(on_vehicle(), options))["radars"][0]["xyz"][0].as<double>(), 2.1,
              1e-9);
}

TEST(MirroredRadar, GetsAWarningOnlyIfItHasElevation) {
  Result result = on_vehicle();
  result.read_options.all.azimuth_sign = -1;
  result.calibration.radars[1].travel_elevation = 0;
  EXPECT_THAT(all_warnings(result, {}),
              AllOf(HasSubstr("'left' has elevation"), Not(HasSubstr("'front' has elevation"))));
}

}  // namespace
}  // namespace radarcal::io::files_testing
