#include <sqlite3.h>

#include "read/ros/container/bag_files.hpp"
#include "read/ros/fixtures.hpp"
#include "read/ros/message/decoder.hpp"
#include "shared_data.hpp"
#include "support/random.hpp"

namespace radarcal::testing {
namespace {

namespace ros = io::ros;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::StartsWith;

constexpr std::size_t kScans = 10;

std::string container(const std::string& name) { return fixture("containers/" + name); }

std::vector<std::string> container_files() {
  std::vector<std::string> paths;
  for (const fs::directory_entry& entry : fs::directory_iterator(container(""))) {
    if (entry.is_regular_file()) paths.push_back(entry.path());
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

std::map<std::string, std::string> snapshot(const std::string& folder) {
  std::map<std::string, std::string> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    files[entry.path()] = contents(entry.path());
  }
  return files;
}

void expect_whole_drive(const Collector& read) {
  ASSERT_EQ(read.radars.size(), 2U);
  for (const std::string name : {"front", "left"}) {
    expect_scans(read.radars.at(name).scans, name, kScans);
    EXPECT_EQ(read.radars.at(name).info.frame_id, name + "_link");
  }
}

TEST(RosContainers, EachGivesExactlyTheScansOfTheCsv) {
  ASSERT_EQ(container_files().size(), 17U);
  for (const std::string& path : container_files()) {
    SCOPED_TRACE(path);
    ASSERT_TRUE(io::is_ros_bag(path));
    const Collector read = read_bag({path});
    expect_whole_drive(read);
    EXPECT_EQ(read.bytes, fs::file_size(path));
    if (path.ends_with(".active")) {
      EXPECT_THAT(read.warnings, ElementsAre("cut_short"));
    } else {
      EXPECT_THAT(read.warnings, IsEmpty());
    }
  }
}

std::vector<std::tuple<std::string, double, double, double>> velocities_in(
    const std::string& input) {
  const Recording recording = io::read_recording({{.radars = {input}}});
  std::vector<std::tuple<std::string, double, double, double>> velocities;
  for (const Track& track : recording.drives.at(0).radars) {
    for (const EgoVelocity& velocity : track.velocities) {
      velocities.emplace_back(track.name, velocity.time, velocity.vx, velocity.vy);
    }
  }
  return velocities;
}

TEST(RosContainers, EachGivesExactlyTheTracksOfTheCsv) {
  const auto from_csv = velocities_in(fixture("drive"));
  ASSERT_EQ(from_csv.size(), 2 * kScans);
  for (const std::string& path : container_files()) {
    EXPECT_TRUE(velocities_in(path) == from_csv) << path;
  }
}

TEST(RosContainers, AreKnownByContent) {
  const ScratchFolder folder;
  for (const char* name : {"mcap_lz4.mcap", "ros_bz2.bag", "rosbags_whole.db3.zstd"}) {
    expect_whole_drive(read_bag({folder.write("drive.csv", contents(container(name)))}));
  }
  EXPECT_FALSE(io::is_ros_bag(folder.write("drive.mcap", "t,x,y,doppler\n")));
  EXPECT_FALSE(io::is_ros_bag(folder.write("empty.bag", "")));
  EXPECT_FALSE(io::is_ros_bag(folder.path() + "/absent"));
}

TEST(RosFolders, SplitPartsAreOneBagInTheOrderOfTheirNumbers) {
  expect_whole_drive(read_bag({container("rosbags_split")}));
}

TEST(RosFolders, OtherRecordingsBesideABagMakeAnOrdinaryFolder) {
  EXPECT_FALSE(io::is_ros_bag(container("")));
  const ScratchFolder folder;
  folder.write("drive_0.mcap", contents(container("mcap_lz4.mcap")));
  folder.write("notes.txt", "rain");
  EXPECT_TRUE(io::is_ros_bag(folder.path()));
  folder.write("rear.csv", "t,x,y,doppler\n");
  EXPECT_FALSE(io::is_ros_bag(folder.path()));
}

TEST(RosFolders, NewerPartsHaveTheirNumberFirst) {
  const ScratchFolder folder;
  folder.write("0_drive_2025_01_31-10_00_59.mcap", contents(container("mcap_lz4.mcap")));
  folder.write("1_drive_2025_01_31-10_01_07.mcap", contents(fixture("objects.mcap")));
  EXPECT_EQ(read_bag({folder.path()}).radars.size(), 2U);
  EXPECT_EQ(read_bag({folder.path(), "/radar/objects"}).radars.size(), 1U);
}

TEST(RosFolders, PartsBelongTogetherByTheirStemAndTheirTimes) {
  const auto is_one_bag = [](const std::map<std::string, std::string>& files) {
    const ScratchFolder folder;
    for (const auto& [name, source] : files) folder.write(name, contents(fixture(source)));
    return io::is_ros_bag(folder.path());
  };
  const std::string first = "containers/rosbags_split/drive_0.mcap";
  const std::string second = "containers/rosbags_split/drive_9.mcap";
  const std::string an_hour_later = "own_header.mcap";
  EXPECT_TRUE(is_one_bag({{"drive_3.mcap", first}, {"drive_4.mcap", second}}));
  EXPECT_TRUE(is_one_bag({{"3_a_10_59.mcap", first}, {"4_a_11_00.mcap", second}}));
  EXPECT_TRUE(is_one_bag({{"a_3.bag", "containers/ros_lz4.bag"},
                          {"a_4.bag.active", "containers/ros_unindexed.bag.active"}}));
  EXPECT_FALSE(is_one_bag({{"monday_0.mcap", first}, {"tuesday_0.mcap", second}}));
  EXPECT_FALSE(is_one_bag({{"run_0.mcap", first}, {"run_1.mcap", an_hour_later}}));
  EXPECT_FALSE(is_one_bag({{"run_0.mcap", an_hour_later}, {"run_1.mcap", first}}));
  EXPECT_FALSE(
      is_one_bag({{"run_0.db3", "containers/rosbags_humble.db3"}, {"run_1.db3", an_hour_later}}));
}

TEST(RosFolders, MetadataSaysWhichFilesBelongAndWhichAreMissing) {
  const ScratchFolder folder;
  folder.write("drive_0.mcap", contents(container("mcap_lz4.mcap")));
  folder.write("copy_0.db3", contents(container("rosbags_humble.db3")));
  folder.write("metadata.yaml",
               "rosbag2_bagfile_information:\n  relative_file_paths:\n    - drive/drive_0.mcap\n"
               "    - \"drive_1.mcap\"\n  version: 3\n");
  const Collector read = read_bag({folder.path()});
  expect_whole_drive(read);
  EXPECT_THAT(read.warnings, ElementsAre("cut_short"));
}

TEST(RosSqlite, ReadsTheLogOfAKilledRecorderAndTouchesNothing) {
  const ScratchFolder folder;
  const std::string live = folder.write("live.db3", contents(container("rosbags_humble.db3")));
  sqlite3* recorder = nullptr;
  ASSERT_EQ(sqlite3_open(live.c_str(), &recorder), SQLITE_OK);
  ASSERT_EQ(sqlite3_exec(recorder,
                         "CREATE TEMP TABLE late AS SELECT * FROM messages WHERE id > 4;"
                         "DELETE FROM messages WHERE id > 4; PRAGMA journal_mode = WAL;"
                         "INSERT INTO messages SELECT * FROM late",
                         nullptr, nullptr, nullptr),
            SQLITE_OK);
  const std::string killed = folder.write("killed.db3", contents(live));
  folder.write("killed.db3-wal", contents(live + "-wal"));
  const std::string without_log = folder.write("without_log.db3", contents(live));
  sqlite3_close(recorder);

  const auto before = snapshot(folder.path());
  expect_whole_drive(read_bag({killed}));
  expect_whole_drive(read_bag({live}));
  expect_scans(read_bag({without_log}).radars.at("front").scans, "front", 2);
  EXPECT_TRUE(snapshot(folder.path()) == before);
}

TEST(RosSqlite, AnUnpackedBagHasNoNameThatAnInterruptCouldLeave) {
  const ScratchFolder folder;
  const std::string before = fs::temp_directory_path();
  ::setenv("TMPDIR", folder.path().c_str(), 1);
  std::size_t topics = 0;
  ros::Player player(
      [&](const ros::Topic& /*topic*/) {
        EXPECT_TRUE(fs::is_empty(folder.path()));
        ++topics;
        return nullptr;
      },
      nullptr);
  ros::BagFiles(container("rosbags_whole.db3.zstd")).play(player);
  ::setenv("TMPDIR", before.c_str(), 1);
  EXPECT_EQ(topics, 2U);
}

TEST(RosSqlite, AnImageMayBeInWriteAheadModeOrCutShort) {
  const auto play = [](std::string image, Collector& sink) {
    ros::Player player({}, &sink);
    ros::play_sqlite_image({reinterpret_cast<std::uint8_t*>(image.data()), image.size()}, player);
    return player.last_time() - player.first_time();
  };
  std::string image = contents(container("rosbags_humble.db3"));
  image[18] = image[19] = 2;
  Collector sink;
  EXPECT_NEAR(play(image, sink), 0.93, 1e-6);
  EXPECT_THAT(sink.warnings, IsEmpty());
  EXPECT_GT(play(image.substr(0, image.size() - 100), sink), 0.3);
  EXPECT_THAT(sink.warnings, ElementsAre("cut_short"));
}

TEST(RosSqlite, AnotherDatabaseIsPassedOver) {
  const ScratchFolder folder;
  const std::string path = folder.path() + "/map.db3";
  sqlite3* database = nullptr;
  sqlite3_open(path.c_str(), &database);
  sqlite3_exec(database, "CREATE TABLE tiles(x)", nullptr, nullptr, nullptr);
  sqlite3_close(database);
  EXPECT_THAT(refusal({path}), AllOf(StartsWith("nothing"), HasSubstr("not a ROS 2 bag")));
}

TEST(RosDamage, ACutFileGivesWhatCameBeforeTheBreakAndAWarning) {
  const ScratchFolder folder;
  for (const char* name : {"mcap_plain.mcap", "mcap_lz4.mcap", "mcap_zstd.mcap",
                           "mcap_unchunked.mcap", "rosbags_plain.mcap", "rosbags_plain.bag",
                           "ros_lz4.bag", "ros_bz2.bag", "rosbags_humble.db3"}) {
    const std::string whole = contents(container(name));
    std::size_t most = 0;
    std::size_t partial_reads = 0;
    for (std::size_t size = 200; size < whole.size(); size += 397) {
      SCOPED_TRACE(name + (" cut to " + std::to_string(size)));
      try {
        Collector read = read_bag({folder.write("cut", whole.substr(0, size))});
        const std::vector<Scan>& scans = read.radars["front"].scans;
        EXPECT_THAT(read.warnings, ElementsAre("cut_short"));
        expect_scans(scans, "front", std::max(most, scans.size()));
        most = scans.size();
        partial_reads += most < kScans ? 1 : 0;
      } catch (const io::NothingToRead& error) {
        EXPECT_EQ(most, 0U);
        EXPECT_THAT(error.what(), HasSubstr("cut short"));
      }
    }
    EXPECT_GE(most, kScans - 1) << name;
    EXPECT_GT(partial_reads, 0U) << name;
  }
}

TEST(RosDamage, AChangedByteFailsItsChecksum) {
  const ScratchFolder folder;
  for (const char* name : {"mcap_plain.mcap", "mcap_unchunked.mcap", "mcap_bare_summary.mcap",
                           "mcap_lz4.mcap", "ros_lz4.bag"}) {
    std::string bytes = contents(container(name));
    const float doppler = true_scans("front").at(5).doppler.at(3);
    const std::size_t at = bytes.find({reinterpret_cast<const char*>(&doppler), sizeof(doppler)});
    ASSERT_NE(at, std::string::npos) << name;
    bytes[at] ^= 1;
    const std::string path = folder.write(name, bytes);
    EXPECT_THAT(refusal({path}), AllOf(StartsWith(path + " is corrupt"), HasSubstr("hecksum")));
  }
}

TEST(RosDamage, MutatedFilesAreReadOrRefused) {
  const ScratchFolder folder;
  std::vector<std::string> paths = container_files();
  paths.push_back(fixture("idl.mcap"));
  Random random(1);
  int refused = 0;
  for (const std::string& path : paths) {
    const std::string whole = contents(path);
    for (int round = 0; round < 60; ++round) {
      std::string bytes = whole;
      for (std::uint32_t changes = 1 + random.below(4); changes > 0; --changes) {
        const std::size_t at = random.below(static_cast<std::uint32_t>(bytes.size()));
        const std::size_t length = std::min<std::size_t>(1 + random.below(8), bytes.size() - at);
        bytes.replace(at, length, length, static_cast<char>(round % 2 ? 0xFF : random.bits()));
      }
      refused += refusal({folder.write("mutant", bytes)}) != "it was read" ? 1 : 0;
    }
  }
  EXPECT_GT(refused, 300);
}

TEST(RosDamage, ATopicOfHugeMessagesIsPassedOverUnlessItWasBeingRead) {
  struct Idle final : ros::Subscriber {
    void take(const ros::Message& /*message*/) override {}
  };
  ros::Player player([](const ros::Topic&) { return std::make_unique<Idle>(); }, nullptr);
  ros::Channel& map = player.announce({"/map"});
  EXPECT_FALSE(ros::Player::wants(map, ros::kMaxMessageBytes + 1));
  EXPECT_THAT(map.refusal, HasSubstr("64 MiB"));
  ros::Channel& radar = player.announce({"/radar"});
  player.deliver(radar, 0, ros::Bytes());
  EXPECT_THROW(ros::Player::wants(radar, ros::kMaxMessageBytes + 1), ros::Corrupt);
}

/// Decodes every message to its last byte.
class Counter final : public ros::Subscriber {
 public:
  Counter(const ros::Topic& topic, std::size_t& count) : count_(count) {
    if (!topic.definition.empty()) decoder_.emplace(topic);
  }
  void take(const ros::Message& message) override {
    if (decoder_) decoder_->decode(message.data);
    ++count_;
  }

 private:
  std::optional<ros::Decoder> decoder_;
  std::size_t& count_;
};

// The counts are those of metadata.yaml and of `rosbag info`.
TEST(RosSharedData, EveryMessageOfBagsThatRosWroteIsDecoded) {
  SKIP_WITHOUT_SHARED_DATA();
  const std::map<std::string, std::size_t> counts = {
      {"ros1/example.bag", 8647},     {"ros1/example-bz2.bag", 8647},
      {"ros1/example-lz4.bag", 8647}, {"ros1/example-unsorted-chunks.bag", 3},
      {"ros1/no-messages.bag", 0},    {"ros2/cdr_test-mcap", 7},
      {"ros2/cdr_test-sqlite3", 7},   {"ros2/compressed_bag", 0},
      {"ros2/empty_bag", 0},          {"ros2/talker-mcap", 20},
      {"ros2/talker-sqlite3", 20},    {"ros2/wbag-mcap", 6074},
      {"ros2/wbag-sqlite3", 6074}};
  for (const auto& [name, expected] : counts) {
    const std::string path = shared_data("formats/" + name);
    std::size_t count = 0;
    ros::Player player(
        [&](const ros::Topic& topic) { return std::make_unique<Counter>(topic, count); }, nullptr);
    ros::BagFiles(path).play(player);
    EXPECT_EQ(count, expected) << name;
    EXPECT_THAT(refusal({path}), AllOf(StartsWith("nothing: " + path + " holds no radar"),
                                       ::testing::Not(HasSubstr("no definition of rcl"))));
  }
}

}  // namespace
}  // namespace radarcal::testing
