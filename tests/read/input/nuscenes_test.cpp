// Tables in the schema of nuScenes' devkit, with made-up values.
#include <cmath>

#include "read/input/collector.hpp"
#include "read/input/scratch.hpp"

namespace radarcal::io {
namespace {

using testing::contains;
using testing::refusal;

class NuScenesTables : public testing::ScratchTest {
 protected:
  void SetUp() override {
    ScratchTest::SetUp();
    std::filesystem::copy(RADARCAL_SOURCE_DIR "/tests/read/input/nuscenes", path("set"),
                          std::filesystem::copy_options::recursive);
    write(
        "set/samples/RADAR_FRONT/n001-2020-01-02-10-00-00+0000__RADAR_FRONT__1577959200000000.pcd",
        "");
  }

  std::vector<Pose> poses(const std::string& input) const {
    Progress unwatched({});
    return collect(find_source(parse_input(path(input))), Content::poses, {}, unwatched).poses;
  }
};

TEST_F(NuScenesTables, GiveTheMountsOfTheDrivesThatArePicked) {
  for (const std::string input : {"set", "set/v1.0-mini", "set/v1.0-mini/calibrated_sensor.json"}) {
    const std::vector<Mount> mounts = read_mounts(path(input + ":/n001-2020-01-02"));
    ASSERT_EQ(mounts.size(), 2U);
    EXPECT_EQ(mounts[1].name, "RADAR_FRONT");
    EXPECT_EQ(std::tie(mounts[1].x, mounts[1].y, mounts[1].z), std::tuple(3.5, 0.25, 0.5));
    EXPECT_NEAR(mounts[1].yaw, 2 * std::asin(0.6), 1e-12);
  }
  EXPECT_EQ(read_mounts(path("set:/n001-2020-03")).at(0).yaw, 0);
  EXPECT_TRUE(contains(refusal([&] { read_mounts(path("set:/n001")); }), "set:/n001-2020-01-02"));
  EXPECT_TRUE(contains(refusal([&] { read_mounts(path("set:/n9")); }), "no drive whose name"));
}

TEST_F(NuScenesTables, GiveTheLevelPosesOfOneVehicle) {
  const std::vector<Pose> found = poses("set:/n001");
  ASSERT_EQ(found.size(), 3U);
  EXPECT_EQ(std::tie(found[1].time, found[1].x, found[1].y, found[1].roll),
            std::tuple(1577959200.5, 401.0, 900.0, 0.0));
  EXPECT_NEAR(found[0].yaw, 2 * std::asin(0.6), 1e-12);
  EXPECT_TRUE(contains(refusal([&] { poses("set/v1.0-mini/ego_pose.json"); }), "several vehicles"));
}

TEST_F(NuScenesTables, AFaultIsNamedWithItsRecord) {
  const auto why = [&](const std::string& table) {
    write("set/v1.0-mini/calibrated_sensor.json", table);
    return refusal([&] { read_mounts(path("set")); });
  };
  EXPECT_TRUE(contains(why(R"([{"token": "a", "sensor_token": "radar", "translation": [1]}])"),
                       "record 1: 'translation' should be three numbers"));
  EXPECT_TRUE(contains(why(R"([{"token": )"), "cut short"));
  EXPECT_TRUE(
      contains(why(R"([{"token": "a", "sensor_token": "sonar"}])"), "a token of sensor.json"));
  EXPECT_TRUE(contains(why("[1]"), "not a list of records"));
}

}  // namespace
}  // namespace radarcal::io
