#include "read/ros/content/clock.hpp"
#include "read/ros/fixtures.hpp"
#include "shared_data.hpp"
#include "support/angles.hpp"

namespace radarcal::testing {
namespace {

namespace ros = io::ros;
using io::Content;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Key;
using ::testing::Not;
using ::testing::StartsWith;
using ::testing::ThrowsMessage;

constexpr std::size_t kScansOfAKind = 3;
constexpr float kRounding = 1e-4F;
constexpr double kLatency = 0.02;

TEST(RosRadars, EveryKindOfMessageGivesTheSameScansAndNothingElseIsARadar) {
  for (const char* bag : {"kinds.bag", "kinds.mcap"}) {
    for (const std::string name :
         {"front/ars548", "front/channels", "front/early", "front/integers", "front/returns",
          "front/shuffled", "front/ti", "left/arrays", "left/ars430", "left/clusters",
          "left/nuscenes"}) {
      SCOPED_TRACE(bag + (':' + name));
      expect_scans(read_bag({fixture(bag), name}).radars.at(name).scans,
                   name.substr(0, name.find('/')), kScansOfAKind, kRounding);
    }
    // They are all copies of two radars' scans.
    const Collector read = read_bag({fixture(bag)});
    EXPECT_THAT(read.radars, ElementsAre(Key("front/integers"), Key("left/nuscenes")));
    EXPECT_EQ(read.radars.at("front/integers").info.fields.at("doppler"), "v_r_mmps [mm/s]");
    EXPECT_EQ(std::count(read.warnings.begin(), read.warnings.end(), "repeated_radar"), 9);
    EXPECT_EQ(read.warnings.back(), "topic_passed_over");  // the compensated one
  }
}

TEST(RosRadars, AMessageDefinedInIdlIsRead) {
  expect_scans(read_bag({fixture("idl.mcap")}).radars.at("front").scans, "front", kScansOfAKind);
}

TEST(RosRadars, ATopicCanBeChosenEvenIfItLooksLikeNoRadar) {
  EXPECT_THAT(read_bag({fixture("kinds.bag"), "/front/ti"}).radars, ElementsAre(Key("front/ti")));
  EXPECT_THAT(read_bag({fixture("kinds.bag"), "objects"}).radars, ElementsAre(Key("objects")));
}

TEST(RosRadars, ErrorsGiveTheCauseAndTheArgumentsThatWouldWork) {
  const std::string bag = fixture("kinds.mcap");
  const auto offers_radars = AllOf(HasSubstr("kinds.mcap:/left/clusters"),
                                   Not(HasSubstr(":/camera")), Not(StartsWith("nothing")));
  EXPECT_THAT(refusal({bag, "/typo"}), AllOf(HasSubstr("has no topic /typo"), offers_radars));
  EXPECT_THAT(refusal({bag, "/lidar"}), AllOf(HasSubstr("--column doppler="), offers_radars));
  EXPECT_THAT(refusal({bag, "/radar_compensated"}), HasSubstr("is compensated"));
  EXPECT_THAT(refusal({fixture("traps.mcap"), "/overrun"}), HasSubstr("does not fit"));
}

TEST(RosRadars, DegreesAreNeverReadAsRadians) {
  const io::Request request{fixture("traps.mcap"), "/degrees"};
  EXPECT_THAT(refusal(request), HasSubstr("--unit azimuth=deg"));
  expect_scans(read_bag(request, {.units = {{"azimuth", "deg"}}}).radars.at("degrees").scans,
               "front", kScansOfAKind, kRounding);
}

TEST(RosRadars, AFieldCanBeNamed) {
  const Collector read =
      read_bag({fixture("traps.mcap"), "/odd_name"}, {.columns = {{"doppler", "w"}}});
  expect_scans(read.radars.at("odd_name").scans, "front", kScansOfAKind);
}

TEST(RosRadars, ZeroStampsGiveWayToReceiveTimes) {
  const Collector read = read_bag({fixture("traps.mcap"), "/unstamped"});
  expect_scans(read.radars.at("unstamped").scans, "front", kScansOfAKind, 0, kLatency);
  EXPECT_THAT(read.warnings, ElementsAre("zero_stamps"));
}

TEST(RosRadars, FramesThatShareATopicAreNotMixed) {
  const Collector read = read_bag({fixture("traps.mcap"), "/shared"});
  EXPECT_THAT(read.radars, ElementsAre(Key("shared/d"), Key("shared/e")));
}

TEST(RosRadars, ARadarThatIsPublishedTwiceIsReadOnce) {
  for (const char* bag : {"twice.mcap", "twice_cloud_late.mcap"}) {
    const Collector read = read_bag({fixture(bag)});
    EXPECT_THAT(read.radars, ElementsAre(Key("ti/radar_scan_pcl")));
    EXPECT_THAT(read.warnings, ElementsAre("repeated_radar"));
  }
}

/// One unstamped scan, received over and over.
class Repeats final : public ros::Bag {
 public:
  explicit Repeats(std::vector<double> times) : times_(std::move(times)) {}

  void play(ros::Player& player) override {
    ros::Channel& channel = player.announce({"/radar", "radar_msgs/msg/RadarScan", "cdr"});
    // The byte order, a zero stamp, an empty frame, and one return at 2 m.
    std::vector<std::uint8_t> scan(44);
    scan[1] = scan[12] = scan[20] = 1;
    scan[27] = 0x40;
    for (const double time : times_) {
      if (channel.subscriber) player.deliver(channel, time, scan);
    }
  }

 private:
  std::vector<double> times_;
};

TEST(RosRadars, AClockThatRestartsIsAnErrorButOneWrongStampIsNot) {
  const auto read = [](std::vector<double> times) {
    Collector sink;
    Repeats bag(std::move(times));
    ros::read_radars(bag, {}, sink);
    return sink.radars.at("radar").scans.size();
  };
  EXPECT_THAT(
      [&] {
        read({10, 12, 14, 16, 10, 12});
      },
      ThrowsMessage<InputError>(HasSubstr("overlaps itself")));
  EXPECT_EQ(read({10, 12, 14, 16, 10, 18, 99, 20, 22}), 9U);
}

TEST(RosAiding, EachSourceGivesTheVehiclesYawRateOnTheRadarsClock) {
  struct Case {
    std::string topic;
    std::optional<double> speed;
    double delay = 0;
    std::vector<std::string> warnings;
  };
  for (const char* bag : {"aiding.bag", "aiding.mcap"}) {
    for (const Case& source :
         {Case{"/imu", {}, kLatency, {"other_clock"}}, Case{"/loose_imu", {}, 0, {"gyro_levelled"}},
          Case{"/odom", 8}, Case{"/twist", 8}, Case{"/twist_covariance", 8},
          Case{"/cmd_vel", 8, kLatency, {"zero_stamps"}}}) {
      SCOPED_TRACE(bag + source.topic);
      const Collector read = read_bag({fixture(bag), source.topic, Content::yaw_rate});
      ASSERT_EQ(read.yaw_rates.size(), kScansOfAKind);
      EXPECT_NEAR(read.yaw_rates[1].time, true_scans("front")[1].time + source.delay, 1e-6);
      EXPECT_NEAR(read.yaw_rates[1].yaw_rate, 0.25, 1e-12);
      EXPECT_EQ(read.yaw_rates[1].speed, source.speed);
      EXPECT_EQ(read.warnings, source.warnings);
    }
  }
}

TEST(RosAiding, PosesAreThoseOfTheirOwnBody) {
  for (const auto& [topic, beside] : {std::pair("", 2), {"/odom", 2}, {"/pose", 0}}) {
    const Collector read = read_bag({fixture("aiding.mcap"), topic, Content::poses});
    ASSERT_EQ(read.poses.size(), kScansOfAKind);
    EXPECT_NEAR(read.poses[0].x, 3 - beside * std::sin(0.5), 1e-12);
    EXPECT_NEAR(read.poses[0].y, 4 + beside * std::cos(0.5), 1e-12);
    EXPECT_NEAR(read.poses[0].yaw, 0.5, 1e-12);
  }
}

TEST(RosAiding, AnImuStaysInItsOwnAxesAndTakesAStatedUnit) {
  const std::string bag = fixture("aiding.mcap");
  const ImuSample sample = read_bag({bag, "/imu", Content::imu}).imu.at(1);
  EXPECT_NEAR(sample.time, true_scans("front")[1].time + kLatency, 1e-6);
  EXPECT_EQ(std::tie(sample.wy, sample.wz, sample.ay), std::tuple(0.25, 0.0, 9.8));
  const io::InputOptions in_degrees{.units = {{"yaw_rate", "deg/s"}}};
  EXPECT_NEAR(read_bag({bag, "/imu", Content::yaw_rate}, in_degrees).yaw_rates.at(0).yaw_rate,
              radians(0.25), 1e-12);
  EXPECT_THAT(io::inspect({bag}),
              AllOf(HasSubstr(":/imu --frame imu"), HasSubstr(":/odom --frame poses")));
}

TEST(RosAiding, APathAndAFrameOfTfGiveTheTrajectory) {
  for (const auto& [topic, height] :
       {std::pair("/path", 1.0), {"/tf/base_link", 1.0}, {"/tf:lidar", 1 + 2 * std::cos(0.1)}}) {
    const Collector read = read_bag({fixture("trajectories.mcap"), topic, Content::poses});
    ASSERT_EQ(read.poses.size(), 20U) << topic;
    EXPECT_NEAR(read.poses[5].time, 1700000001, 1e-6);
    EXPECT_NEAR(read.poses[5].z, height, 1e-9);
    EXPECT_NEAR(read.poses[5].roll, 0.1, 1e-9);
    EXPECT_NEAR(read.poses[5].yaw, 0.5, 1e-9);
  }
  EXPECT_EQ(read_bag({fixture("trajectories.mcap"), "/tf", Content::poses}).frame, "base_link");
}

TEST(RosAiding, AVelocityInTheWorldsAxesIsNoSpeed) {
  for (const std::string topic : {"/body", "/body_without_pose", "/world", "/world_without_pose"}) {
    const Collector read = read_bag({fixture("trajectories.mcap"), topic, Content::yaw_rate});
    const bool is_world = topic.starts_with("/world");
    EXPECT_EQ(read.yaw_rates.at(3).speed, is_world ? std::nullopt : std::optional(5.0)) << topic;
    EXPECT_EQ(read.warnings.size(), is_world ? 1U : 0U);
  }
}

TEST(RosAiding, TwoGyrosAreTheUsersChoice) {
  EXPECT_THAT(refusal({fixture("aiding.bag"), "", Content::yaw_rate}),
              AllOf(HasSubstr("--yaw-rate "), HasSubstr(":/loose_imu"), Not(HasSubstr("cmd_vel"))));
  EXPECT_THAT(refusal({fixture("aiding.bag"), "/front", Content::yaw_rate}), HasSubstr(":/odom"));
  EXPECT_THAT(refusal({fixture("kinds.bag"), "", Content::yaw_rate}), StartsWith("nothing"));
}

TEST(RosAiding, MountsFollowTheChainOfFixedTransforms) {
  for (const char* bag : {"aiding.bag", "aiding.mcap"}) {
    const Mount mount = read_bag({fixture(bag), "", Content::mounts}).mounts.at("front_link");
    EXPECT_NEAR(mount.x, 3, 1e-12);
    EXPECT_NEAR(mount.y, 1, 1e-12);
    EXPECT_NEAR(mount.yaw, kPi / 2, 1e-12);
  }
  EXPECT_THAT(refusal({fixture("kinds.bag"), "", Content::mounts}), HasSubstr("/tf_static"));
}

std::vector<double> times_of(ros::BagClock bag, const std::vector<ros::Stamp>& stamps) {
  Collector sink;
  ros::TopicClock clock(bag, 2, "bag", "", sink);
  std::vector<double> times;
  times.reserve(stamps.size());
  for (const ros::Stamp& stamp : stamps) times.push_back(clock.time_of(stamp));
  return times;
}

TEST(RosClock, TopicsEndUpOnTheClockOfTheFirstRadar) {
  const ros::Stamp since_boot{.header = 50, .received = 1000};
  EXPECT_THAT(times_of(since_boot, {{60.5, 1011}, {0, 1012}}), ElementsAre(60.5, 62));
  EXPECT_THAT(times_of(since_boot, {{1010.5, 1011}}), ElementsAre(61));
  EXPECT_THAT(times_of(ros::Stamp{0, 1000}, {{70, 1011}}), ElementsAre(1011));
  EXPECT_THAT(times_of(ros::Stamp{0, 1000}, {{1010.5, 1011}}), ElementsAre(1010.5));
  EXPECT_THAT(times_of(std::nullopt, {{70, 1011}}), ElementsAre(70));
}

TEST(RosClock, SparesASimulationThatStartsAtZeroAndABagWrittenTopicByTopic) {
  EXPECT_THAT(times_of(ros::Stamp{0.1, 1000.1}, {{0, 1000.01}, {0.1, 1000.1}}),
              ElementsAre(0, 0.1));
  EXPECT_THAT(times_of(ros::Stamp{50, 1000}, {{50.5, 1300}, {90, 1301}}), ElementsAre(50.5, 90));
}

TEST(RosClock, AGapWithinTheToleranceIsLeftToTheCalibration) {
  Collector sink;
  ros::TopicClock clock(ros::Stamp{1000, 1000}, 60, "bag", "left", sink);
  EXPECT_EQ(clock.time_of({1037, 1000}), 1037);
  EXPECT_THAT(sink.warnings, IsEmpty());
}

TEST(RosClock, StampsOnAnotherClockKeepTheirSpacing) {
  Collector sink;
  std::vector<double> received(600);
  for (int i = 0; i < 600; ++i) received.at(i) = 1000 + 0.1 * i + 0.02 * (i % 3);
  const std::vector<double> times =
      ros::TopicClock(ros::Stamp{1000, 1000}, 2, "bag", "", sink)
          .times_of(received, [](std::size_t i) { return 5 + 0.1 * static_cast<double>(i); });
  for (int i = 0; i < 600; ++i) EXPECT_NEAR(times.at(i), 1000.02 + 0.1 * i, 1e-9);
}

ros::Topic defined_as(const std::string& definition, const std::string& encoding = "ros1") {
  return {"/topic", "a/T0", encoding, "ros2msg", definition};
}

TEST(RosDecoder, RefusesDefinitionsThatWouldNotEnd) {
  const auto refuses = [](const char* why) {
    return ThrowsMessage<ros::Unsuitable>(HasSubstr(why));
  };
  EXPECT_THAT([] { ros::Decoder decoder(defined_as("T0 again")); }, refuses("nested"));
  std::ostringstream doubling;
  for (int i = 1; i < 30; ++i) doubling << 'T' << i << " a\nT" << i << " b\nMSG: a/T" << i << '\n';
  EXPECT_THAT([&] { ros::Decoder decoder(defined_as(doubling.str())); }, refuses("fields"));
  EXPECT_THAT([] { ros::Decoder decoder(defined_as("", "cdr")); }, refuses("no definition"));
}

TEST(RosDecoder, AByteIsSignedInRos1AndAHeaderIsThePackagesOwnInRos2) {
  for (const char* bag : {"byte.bag", "own_header.mcap"}) {
    const Scan scan = read_bag({fixture(bag)}).radars.at("radar").scans.at(0);
    EXPECT_EQ(std::tie(scan.x.at(0), scan.doppler.at(0)), std::tuple(3.F, -2.F)) << bag;
  }
  const char* const text = "Header header\nbyte b\nMSG: a/Header\nint8 own";
  EXPECT_EQ(ros::parse_msg("a/T", text, false).at("a/T").at(0).type, "a/Header");
  EXPECT_EQ(ros::parse_msg("a/T", text, false).at("a/T").at(1).type, "byte");
  EXPECT_EQ(ros::parse_msg("a/T", text, true).at("a/T").at(0).type, "std_msgs/Header");
}

TEST(RosDecoder, Xcdr2IsNamedButLaterInATopicItIsDamage) {
  const std::vector<std::uint8_t> plain = {0, 1, 0, 0, 5};
  const std::vector<std::uint8_t> xcdr2 = {0, 7, 0, 0, 5};
  EXPECT_THAT([&] { ros::Decoder(defined_as("int8 a", "cdr")).decode(xcdr2); },
              ThrowsMessage<ros::Unsuitable>(HasSubstr("XCDR2")));
  ros::Decoder decoder(defined_as("int8 a", "cdr"));
  decoder.decode(plain);
  EXPECT_THROW(decoder.decode(xcdr2), ros::Corrupt);
}

TEST(RosDecoder, AFalseLengthCostsNothing) {
  const std::vector<std::uint8_t> four_billion(4, 0xFF);
  ros::Decoder empty_elements(defined_as("T1[] list\nMSG: a/T1\nT2[4000000000] x\nMSG: a/T2"));
  EXPECT_NO_THROW(empty_elements.decode(four_billion));
  for (const char* definition : {"float64[] values", "string[] names",
                                 "Header[] h\nMSG: "
                                 "std_msgs/Header\nint8 a"}) {
    EXPECT_THROW(ros::Decoder(defined_as(definition)).decode(four_billion), ros::Corrupt);
  }
}

// What a sqlite3 bag of Humble needs, checked against the definitions that `rosbags` supplies.
TEST(RosDecoder, BuiltInDefinitionsMatchTheRealOnes) {
  const auto layout = [](const ros::Topic& topic) {
    const ros::Decoder decoder(topic);
    std::vector<std::tuple<std::string, io::Primitive, bool>> columns;
    for (const ros::Column& column : decoder.columns()) {
      columns.emplace_back(column.path, column.type, column.is_array);
    }
    return columns;
  };
  int compared = 0;
  const auto compare = [&](ros::Topic topic) {
    if (!ros::built_in_definitions().contains(ros::short_type_name(topic.type))) return nullptr;
    const auto real = layout(topic);
    topic.definition.clear();
    EXPECT_TRUE(layout(topic) == real) << topic.type;
    ++compared;
    return nullptr;
  };
  for (const char* name : {"kinds.mcap", "aiding.mcap", "fixes_alone.mcap"}) {
    ros::Player player(compare, nullptr);
    BagInMemory(ros::play_mcap, contents(fixture(name))).play(player);
  }
  EXPECT_EQ(compared, 20);
}

TEST(RosSharedData, TheTiRadarAndItsGyroComeOutOnOneClock) {
  SKIP_WITHOUT_SHARED_DATA();
  const std::string bag = shared_data("ti-iwr6843/ti_mmwave_rospkg_demo.bag");
  const Collector radars = read_bag({bag});
  ASSERT_THAT(radars.radars, ElementsAre(Key("ti_mmwave/radar_scan_pcl")));
  const std::vector<Scan>& scans = radars.radars.begin()->second.scans;
  ASSERT_EQ(scans.size(), 412U);
  EXPECT_THAT(scans[0].z, Not(IsEmpty()));
  EXPECT_THAT(radars.warnings, ElementsAre("zero_stamps"));

  const Collector gyro = read_bag({bag, "", Content::yaw_rate});
  EXPECT_NEAR(gyro.yaw_rates.front().time, scans.front().time, 0.5);
  EXPECT_NEAR(gyro.yaw_rates.back().time, scans.back().time, 0.5);
  EXPECT_THAT(gyro.warnings, ElementsAre("other_clock"));
  EXPECT_NEAR(read_bag({bag, "", Content::imu}).imu.back().time, scans.back().time, 0.5);
}

}  // namespace
}  // namespace radarcal::testing
