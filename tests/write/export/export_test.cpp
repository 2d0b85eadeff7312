// Exports, and the URDF reader. Expected points and angles are worked out by hand.
#include "read/input/transform_tree.hpp"
#include "write/export/rigs.hpp"

namespace radarcal::io::files_testing {
namespace {

TEST(Urdf, GivesMountsInBaseLinkThroughFixedJoints) {
  const std::string urdf =
      robot(joint("base_footprint", "base_link", "<origin xyz='0 0 0.25'/>") +
                joint("base_link", "rack", "<origin xyz='1 0 2' rpy='0 0 1.5707963267949'/>") +
                joint("rack", "radar", "<origin xyz='+0.5 0 -1e-1' rpy='0.1 0.2 0'/>") +
                joint("base_link", "rear", "<origin quat_xyzw='0 0 2 0'/>") +
                joint("base_link", "wheel", "", "continuous"),
            "base_footprint");
  const Mount mount = mount_in(urdf, "radar");
  EXPECT_THAT(place_of(mount), is_near({1, 0.5, 90}));
  EXPECT_THAT((Triple{mount.z, mount.roll, mount.pitch}), is_near({1.9, 0.1, 0.2}));
  EXPECT_THAT(place_of(mount_in(urdf, "rear")), is_near({0, 0, 180}));
  EXPECT_EQ(mount_in(urdf, "base_footprint").z, -0.25);
  EXPECT_TRUE(std::isnan(mount_in(urdf, "wheel").x));
}

TEST(Urdf, NamesWhatItCannotRead) {
  const auto fault = [](const std::string& joints) {
    return refusal([&] { mount_in(robot(joints), ""); });
  };
  EXPECT_THAT(fault(joint("base_link", "a", "<origin xyz='${length} 0 0'/>")),
              AllOf(HasSubstr("line 5"), HasSubstr("'${length} 0 0' is xacro")));
  EXPECT_THAT(fault("<xacro:radar name='a'/>"), HasSubstr("is xacro"));
  EXPECT_THAT(fault(joint("base_link", "a", "<origin xyz='1,5 0 0'/>")), HasSubstr("3 numbers"));
  EXPECT_THAT(fault(joint("base_link", "a", "<origin rpy='0 0 0 0'/>")), HasSubstr("3 numbers"));
  EXPECT_THAT(fault(joint("base_link", "a", "") + joint("b", "a", "")), HasSubstr("two joints"));
  EXPECT_THAT(fault(joint("a", "b", "") + joint("b", "a", "")), HasSubstr("no link is joined"));
  EXPECT_THAT(fault("<joint name='a'/>"), HasSubstr("needs a <parent"));
  EXPECT_THAT(fault("<joint>"), HasSubstr("not well-formed"));
}

TEST(TransformTree, TakesTheLargestRootTheLatestTransformAndNoHarmFromCycles) {
  TransformTree tree;
  tree.add("a", "camera", Transform::Identity());
  tree.add("a", "radar", from_rpy({9, 9, 9}, {0, 0, 0}));
  tree.add("/chassis", "rack", from_rpy({1, 0, 0}, {0, 0, 0}));
  tree.add("rack", "/radar", from_quaternion({0, 2, 0}, {0, 0, 1, 1}).value());
  EXPECT_EQ(tree.vehicle_frame(), "chassis");
  EXPECT_THAT(place_of(tree.mounts().at(1)), is_near({1, 2, 90}));
  EXPECT_FALSE(tree.vehicle_from("camera"));
  tree.add("radar", "chassis", Transform::Identity());
  EXPECT_EQ(tree.poses_in("rack").size(), 3U);
  EXPECT_FALSE(from_quaternion({0, 0, 0}, {0, 0, 0, 0}));
}

TEST(Export, MatricesTakeEachDriversPointsToTheVehicle) {
  // The left radar is at (2, 1) and looks along +y, so its left is the vehicle's rear.
  const auto seen = [](const InputOptions& driver, const Triple& point) {
    Result result = on_vehicle();
    result.read_options.radars["left"] = driver;
    return transformed(yaml_radar(result, 1), point);
  };
  EXPECT_THAT(seen({}, {10, 3, 0.5}), is_near({-1, 11, 0.5}));
  EXPECT_THAT(seen({.axes = Axes::y_forward}, {-3, 10, 0.5}), is_near({-1, 11, 0.5}));
  EXPECT_THAT(seen({.axes = Axes::z_forward}, {-3, -0.5, 10}), is_near({-1, 11, 0.5}));
  EXPECT_THAT(seen({.upside_down = true}, {10, -3, -0.5}), is_near({-1, 11, 0.5}));
  EXPECT_THAT(seen({.axes = Axes::y_forward, .upside_down = true}, {3, 10, -0.5}),
              is_near({-1, 11, 0.5}));
  EXPECT_THAT(seen({.azimuth_sign = -1}, {10, -3, 0}), is_near({-1, 11, 0}));
}

TEST(Export, TakesOnlyHeightAndTiltFromTheNominalMount) {
  Result result = on_vehicle();
  result.calibration.radars[1].nominal = Mount{"left", 7, 7, 7, 6, 0, radians(30)};
  const YAML::Node left = yaml_radar(result, 1);
  EXPECT_THAT(transformed(left, {10, 0, 0}), is_near({2, 1 + 5 * std::sqrt(3.0), 1}));
  EXPECT_THAT(left["xyz"].as<Triple>(), is_near({2, 1, 6}));
  EXPECT_THAT(left["rpy"].as<Triple>(), is_near({0, kPi / 6, kPi / 2}));
  EXPECT_THAT(left["not_estimated"].as<std::vector<std::string>>(),
              ::testing::ElementsAre("z", "roll", "pitch"));
}

TEST(Export, StartsFromTheReferenceDriversOwnAxes) {
  Result result = from_left();
  result.calibration.radars[0].nominal = Mount{.z = 0.5};
  result.calibration.radars[1].nominal = Mount{.z = 2};
  result.calibration.radars[1].frame_id = "/left_frame";
  result.read_options.radars["left"].axes = Axes::y_forward;
  // The left driver's axes are the vehicle's: x to its right is forward.
  EXPECT_THAT(transformed(yaml_radar(result, 0), {10, 0, 0}), is_near({11.5, -1, -1.5}));
  EXPECT_THAT(transformed(yaml_radar(result, 1), {1, 2, 3}), is_near({1, 2, 3}));
  EXPECT_EQ(YAML::Load(exported(result))["parent_frame"].Scalar(), "left_frame");
  EXPECT_THAT(refusal([&] { exported(from_left(), {.parent_frame = "base_link"}); }),
              HasSubstr("--frame vehicle"));

  result.calibration.radars[0].y.reset();
  EXPECT_TRUE(yaml_radar(result, 0)["xyz"][0].IsNull());
  EXPECT_EQ(yaml_radar(result, 0)["xyz"][1].as<double>(), -1);
}

TEST(Export, NeverWritesAnUndeterminedValueAsANumber) {
  Result result = on_vehicle();
  RadarCalibration& left = result.calibration.radars[1];
  left.y.reset();
  left.nominal = Mount{.y = 0.777};
  EXPECT_TRUE(yaml_radar(result, 1)["matrix"][1][3].IsNull());
  EXPECT_EQ(yaml_radar(result, 1)["matrix"][0][3].as<double>(), 2);
  left.yaw.reset();
  EXPECT_TRUE(yaml_radar(result, 1)["matrix"][0][0].IsNull());
  EXPECT_TRUE(yaml_radar(result, 1)["rpy"][2].IsNull());
  for (const ExportFormat format : {ExportFormat::urdf, ExportFormat::launch}) {
    EXPECT_THAT(
        exported(result, {format}),
        AllOf(HasSubstr("\"left\" is left out. Undetermined: y, yaw."), Not(HasSubstr("2.0"))));
  }
  result.calibration.radars[0].y.reset();
  result.calibration.advice = {"Pass --centre-between."};
  EXPECT_THAT(refusal([&] { exported(result, {ExportFormat::urdf}); }),
              AllOf(HasSubstr("y of 'front'; y, yaw of 'left'"), HasSubstr("--centre-between")));

  Result nothing = from_left();
  nothing.calibration.radars[0] = {.name = "front"};
  EXPECT_THAT(refusal([&] { exported(nothing); }), HasSubstr("x, y, yaw of 'front'"));
}

TEST(Export, RefusesFramesThatClashAndRadarsThatAreUnknown) {
  Result result = on_vehicle();
  EXPECT_THAT(refusal([&] {
                exported(result, {.frames = {{"lft", "a"}}});
              }),
              HasSubstr("front, left"));
  for (RadarCalibration& radar : result.calibration.radars) radar.frame_id = "ti_mmwave";
  EXPECT_THAT(refusal([&] { exported(result); }), HasSubstr("--link left=LINK"));
  EXPECT_EQ(refusal([&] { exported(result, {.frames = {{"left", "other"}}}); }), "");
}

TEST(Export, FragmentPassesCheckUrdfAndKeepsNamesAsText) {
  Result result = on_vehicle();
  result.calibration.radars[1].name = kAwkwardName;
  const std::string urdf = exported(result, {ExportFormat::urdf});
  EXPECT_TRUE(check_urdf_accepts(urdf)) << urdf;
  EXPECT_THAT(urdf, HasSubstr("not estimated"));
  EXPECT_THAT(place_of(mount_in(urdf, kAwkwardName)), is_near({2, 1, 90}));
  EXPECT_EQ(yaml_radar(result, 1)["name"].Scalar(), kAwkwardName);
}

TEST(Export, LaunchFileRunsInPython) {
  Result result = on_vehicle();
  result.calibration.radars[1].name = kAwkwardName;
  const ScratchFolder folder;
  folder.write("launch.py", "LaunchDescription = list\n");
  folder.write("launch_ros/actions.py", "Node = dict\n");
  folder.write("mounts.py", exported(result, {ExportFormat::launch, "chassis"}));
  const std::string script =
      folder.write("run.py",
                   "import sys, mounts\n"
                   "node = mounts.generate_launch_description()[1]\n"
                   "words = [node['package'], node['executable'], *node['arguments']]\n"
                   "sys.stdout.buffer.write(' '.join(words).encode())\n");
  ASSERT_EQ(std::system(("python3 '" + script + "' > '" + folder.path("out") + "'").c_str()), 0);
  EXPECT_EQ(file_start(folder.path("out"), 1000),
            "tf2_ros static_transform_publisher --x 2.0 --y 1.0 --z 0.0 --roll 0.0 --pitch 0.0 "
            "--yaw 1.570796327 --frame-id chassis --child-frame-id " +
                kAwkwardName);
}

TEST(UrdfUpdate, ChangesOnlyTheNumbersThatWereEstimated) {
  const std::string urdf =
      "\xEF\xBB\xBF<?xml version='1.0'?>\r\n<!-- <joint><origin xyz='9 9 9'/> -->\r\n" +
      robot("<gazebo note='a > b'><![CDATA[<origin/>]]></gazebo>" +
            joint("base_link", "lidar", "<origin xyz='1.10 0 2'/>") +
            joint("base_link", "front_link",
                  "<origin rpy = '0 .10 0.02'\txyz=\"3.40  1e-1 .500\" />") +
            joint("base_link", "side", "<origin xyz='2.1 0.90 0.5' rpy='3.14 0 -4.7'></origin>"));
  Result result = on_vehicle();
  result.calibration.radars[1].frame_id = "side";
  result.calibration.radars[1].y.reset();
  std::string expected = urdf;
  for (const auto& [from, to] : {std::pair{"3.40  1e-1", "3.5  0.0"},
                                 {"0.02", "0.0"},
                                 {"2.1 0.90", "2.0 0.90"},
                                 {"-4.7", "-4.71238898"}}) {
    expected = replaced(expected, from, to);
  }
  EXPECT_EQ(updated(result, urdf), expected);
  EXPECT_EQ(updated(result, expected), expected);
  EXPECT_TRUE(check_urdf_accepts(expected));
}

TEST(UrdfUpdate, AddsWhatIsAbsentAndPlacesARadarThatHangsFromAnother) {
  const std::string urdf = updated(
      on_vehicle(), robot(joint("left", "nose", "") + joint("base_link", "left", "<origin />")),
      {.frames = {{"front", "nose"}}});
  EXPECT_TRUE(check_urdf_accepts(urdf)) << urdf;
  EXPECT_THAT(place_of(mount_in(urdf, "nose")), is_near({3.5, 0, 0}));
  EXPECT_THAT(place_of(mount_in(urdf, "left")), is_near({2, 1, 90}));
}

TEST(UrdfUpdate, ComposesThroughTurnedTiltedAndInvertedParents) {
  for (const std::string rack : {"0 0 2", "0.2 -0.3 -1", "3.0 0.1 0.5"}) {
    const std::string urdf = updated(
        on_vehicle(), robot(joint("base_link", "rack", "<origin xyz='1 2 3' rpy='" + rack + "'/>") +
                            joint("rack", "front", "<origin xyz='0 0 0.30' rpy='0.10 0.20 3'/>") +
                            joint("rack", "left", "")));
    EXPECT_THAT(place_of(mount_in(urdf, "front")), is_near({3.5, 0, 0}));
    EXPECT_THAT(place_of(mount_in(urdf, "left")), is_near({2, 1, 90}));
    EXPECT_THAT(urdf,
                AllOf(HasSubstr(" 0.30' rpy='0.10 0.20 "), HasSubstr("'1 2 3' rpy='" + rack)));
  }
}

TEST(UrdfUpdate, LeavesTheReferenceWhereTheUserHasIt) {
  Result result = from_left();
  result.read_options.all.axes = Axes::y_forward;
  const std::string left =
      joint("base_link", "left", "<origin xyz='2.00 1.00 0.4' rpy='0.20 0 0'/>");
  const std::string urdf = updated(result, robot(left + joint("base_link", "front", "")));
  EXPECT_THAT(urdf, HasSubstr(left));
  EXPECT_THAT(place_of(mount_in(urdf, "front")), is_near({3.5, 0, -90}));

  const std::string rooted = updated(result, robot(joint("left", "front", ""), "left"));
  EXPECT_THAT(place_of(mount_in(rooted, "front")), is_near({1.5, -1, -90}));
}

TEST(UrdfUpdate, SaysWhyItCannot) {
  const auto fault = [](const std::string& joints, const ExportOptions& options = {}) {
    return refusal(
        [&] { updated(on_vehicle(), robot(joint("base_link", "front", "") + joints), options); });
  };
  const std::string left = joint("base_link", "left", "");
  EXPECT_THAT(fault(""), HasSubstr("--link left=LINK with one of base_link, front"));
  EXPECT_THAT(fault(left, {.frames = {{"left", "front"}}}), HasSubstr("both match"));
  EXPECT_THAT(fault(left, {.frames = {{"left", "base_link"}}}), HasSubstr("carries the vehicle"));
  EXPECT_THAT(fault(left, {.parent_frame = "axle"}), HasSubstr("none of its links"));
  EXPECT_THAT(fault(joint("base_link", "left", "", "continuous")), HasSubstr("fixed joints alone"));
  EXPECT_THAT(fault(joint("a", "left", "") + joint("left", "a", "")), HasSubstr("loop"));
  EXPECT_THAT(fault(joint("base_link", "left", "<origin rpy='0 0 ${pi/2}'/>")), HasSubstr("xacro"));
  EXPECT_THAT(fault(joint("base_link", "left", "<origin rpy='0 1.57 0'/>")),
              HasSubstr("up or down"));
  EXPECT_THAT(fault(joint("base_link", "a", "<origin rpy='1.5 0 0'/>") + joint("a", "left", "")),
              HasSubstr("tilted"));
}

TEST(UrdfUpdate, PlacesTheRadarsOrRefusesWhateverTheMutation) {
  const std::string urdf =
      robot("<!-- a rack -->" + joint("base_link", "rack", "<origin xyz='1 2 3' rpy='0 0 1'/>") +
            joint("rack", "front", "<origin xyz='1 0 0'/>") + joint("base_link", "left", ""));
  Random random(1);
  int placed = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    const std::string input = mutated(urdf, static_cast<std::uint32_t>(urdf.size()), random);
    std::string output;
    if (!refusal([&] { output = updated(on_vehicle(), input); }).empty()) continue;
    ++placed;
    const Mount front = mount_in(output, "front");
    EXPECT_THAT((Triple{front.x, front.y, front.yaw}), is_near({3.5, 0, 0})) << input;
  }
  EXPECT_GT(placed, 50);
}

}  // namespace
}  // namespace radarcal::io::files_testing
