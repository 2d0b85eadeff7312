// The bags of writers/sensors.py. Their radars move at 8 m/s along the boresight, unless it says
// so.
#include <cmath>

#include "read/ros/fixtures.hpp"

namespace radarcal::testing {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Key;

void expect_straight_ahead(const CollectedRadar& radar) {
  for (const Scan& scan : radar.scans) {
    ASSERT_EQ(scan.x.size(), 8U);
    for (std::size_t i = 0; i < scan.x.size(); ++i) {
      EXPECT_NEAR(scan.doppler[i], -8 * std::cos(std::atan2(scan.y[i], scan.x[i])), 1e-4)
          << radar.info.name;
    }
  }
}

std::vector<std::string> names_in(const Drive& drive) {
  std::vector<std::string> names;
  names.reserve(drive.radars.size());
  for (const Track& track : drive.radars) names.push_back(track.name);
  return names;
}

TEST(RosSensors, ModesAreJoinedAndSubsetsLeftOutButASharedFrameJoinsNothing) {
  const Collector read = read_bag({fixture("modes.mcap")});
  ASSERT_THAT(read.radars, ElementsAre(Key("front/far"), Key("umrr/a"), Key("umrr/b")));
  EXPECT_EQ(read.radars.at("front/far").scans.size(), 50U);
  expect_straight_ahead(read.radars.at("front/far"));
  EXPECT_THAT(read.warnings, ElementsAre("repeated_radar", "topics_joined"));
}

TEST(RosSensors, EachDriversQuirkIsMetAndCostsNoOtherTopic) {
  const Collector read = read_bag({fixture("quirks.mcap")});
  ASSERT_THAT(read.radars, ElementsAre(Key("altos"), Key("left/points"), Key("nested"),
                                       Key("rear/points"), Key("ti/f"), Key("ti/g")));
  for (const auto& [name, radar] : read.radars) {
    EXPECT_EQ(radar.scans.size(), 8U) << name;
    if (name != "ti/g") expect_straight_ahead(radar);
  }
  EXPECT_EQ(read.radars.at("left/points").info.frame_id, "left_link");
  for (const char* code :
       {"doppler_chosen", "points_turned_back", "labelled_as_vehicle_frame", "topic_passed_over"}) {
    EXPECT_THAT(read.warnings, Contains(code));
  }
}

TEST(RosSensors, ObjectsAreReadOnlyIfNamedAndTheMessageSaysHow) {
  EXPECT_THAT(refusal({fixture("objects.mcap")}), HasSubstr("objects.mcap:/radar/objects"));
  EXPECT_EQ(read_bag({fixture("objects.mcap"), "/radar/objects"}).radars.size(), 1U);
}

TEST(RosSensors, ASensorHasOneNameWhicheverTopicsItHasAndWhoeverSharesThem) {
  const std::string monday = fixture("monday.mcap");
  const std::string tuesday = fixture("tuesday.mcap");
  const Recording both = io::read_recording({{{monday, tuesday}}});
  EXPECT_THAT(names_in(both.drives.at(0)), ElementsAre("all/a", "all/b", "c/cloud"));
  EXPECT_THAT(names_in(both.drives.at(1)), ElementsAre("all/b", "c/cloud"));
  EXPECT_THAT(names_in(io::read_recording({{{tuesday, monday}}}).drives.at(1)),
              ElementsAre("all/a", "all/b", "c/list"));

  EXPECT_THAT(names_in(io::read_recording({{{monday, fixture("friday.mcap")}}}).drives.at(1)),
              ElementsAre("all/a", "c/cloud"));

  const auto checked = [](const std::string& bag, const std::vector<std::string>& stored) {
    io::ReadOptions options{.allow_missing_radars = true};
    for (const std::string& name : stored) options.radars[name] = {};
    return names_in(io::read_recording({{{bag}}}, options).drives.at(0));
  };
  EXPECT_THAT(checked(tuesday, {"all/a", "all/b", "c/cloud"}), ElementsAre("all/b", "c/cloud"));
  EXPECT_THAT(checked(tuesday, {"c/left"}), ElementsAre("all", "c/list"));
  EXPECT_THAT(checked(monday, {"all", "all/a", "c/list"}), ElementsAre("all", "all/a", "c/list"));
}

TEST(RosSensors, TooManyDrivesAreRefusedBeforeAnyIsRead) {
  std::vector<std::string> bags(1001, fixture("monday.mcap"));
  bool has_begun = false;
  EXPECT_THAT(
      [&] {
        io::read_recording({{bags}}, {.progress = [&](double /*share*/) { has_begun = true; }});
      },
      ::testing::ThrowsMessage<InputError>(HasSubstr("more than 1000 drives")));
  EXPECT_FALSE(has_begun);
}

}  // namespace
}  // namespace radarcal::testing
