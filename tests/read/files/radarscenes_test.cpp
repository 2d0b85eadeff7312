#include "read/radarscenes/radarscenes.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/file.h>

#include <cmath>

#include "read/files/collecting_sink.hpp"
#include "support/parallel.hpp"

namespace radarcal::io::files_testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

const std::string kPlain = "radarscenes/sequence_1/radar_data.h5";
const std::string kCompressed = "radarscenes/sequence_2/radar_data.h5";

CollectingSink read_h5(const std::string& path, Content content = Content::radars,
                       const std::string& topic = {}) {
  CollectingSink sink;
  read_radarscenes({path, topic, content}, sink);
  return sink;
}

/// Checks every detection against make_fixtures.py, and counts them.
std::size_t count_right_rows(const CollectingSink& sink) {
  std::size_t rows = 0;
  for (std::size_t radar = 0; radar < sink.radars.size(); ++radar) {
    std::size_t number = radar;
    for (const Scan& scan : sink.radars[radar].scans) {
      EXPECT_NEAR(scan.time, 156862.647501 + 0.02 * static_cast<double>(number), 1e-9);
      for (std::size_t i = 0; i < scan.x.size(); ++i, ++rows) {
        const auto n = static_cast<double>(i);
        EXPECT_NEAR(std::hypot(scan.x[i], scan.y[i]), 5 + n, 1e-5);
        EXPECT_NEAR(std::atan2(scan.y[i], scan.x[i]), (n - 4) / 8, 1e-6);
        EXPECT_EQ(scan.doppler[i], -static_cast<double>(number % 40) / 4);
      }
      number += 4;
    }
  }
  return rows;
}

TEST(RadarScenes, ReadsColumnsByNameWhateverTheirType) {
  const CollectingSink plain = read_h5(fixture_path(kPlain));
  EXPECT_THAT(plain.overview(),
              ElementsAre("/radar_1:10", "/radar_2:10", "/radar_3:10", "/radar_4:10"));
  EXPECT_EQ(count_right_rows(plain), 400U);
  EXPECT_THAT(plain.warnings, IsEmpty());

  const CollectingSink compressed = read_h5(fixture_path("radarscenes/sequence_2"));
  EXPECT_EQ(count_right_rows(compressed), 20000U);
  EXPECT_EQ(compressed.radars.at(2).scans.size(), 500U);
}

TEST(RadarScenes, TakesEachSequenceAsADrive) {
  const std::string root = fixture_path("radarscenes");
  EXPECT_TRUE(is_radarscenes(root));
  EXPECT_FALSE(is_radarscenes(fixture_path("ascii.pcd")));
  EXPECT_THAT(read_h5(root, Content::radars, "/radar_2").overview(),
              ElementsAre("sequence_1/radar_2:10", "sequence_2/radar_2:500"));
  EXPECT_THAT(read_h5(root, Content::radars, "/sequence_1/radar_3").overview(),
              ElementsAre("/radar_3:10"));
  EXPECT_THAT(refusal([&] { read_h5(root, Content::radars, "/radar_9"); }), HasSubstr("radar_4"));
  EXPECT_THAT(refusal([&] { read_h5(root, Content::yaw_rate); }), HasSubstr("pass one"));
}

TEST(RadarScenes, GivesYawRatePosesAndMounts) {
  const YawRate rate = read_h5(fixture_path(kPlain), Content::yaw_rate).yaw_rates.at(4);
  EXPECT_DOUBLE_EQ(rate.time, 156862.687501);
  EXPECT_EQ(rate.yaw_rate, 4.5);
  EXPECT_EQ(rate.speed, 3.5);
  const Pose pose = read_h5(fixture_path(kPlain), Content::poses).poses.at(4);
  EXPECT_THAT((std::vector{pose.x, pose.y, pose.yaw}), ElementsAre(0.5, 1.5, 2.5));
  EXPECT_THROW(read_h5(fixture_path(kCompressed), Content::poses), NothingToRead);

  for (const std::string& input : {kPlain, {"radarscenes"}, {"radarscenes/sensors.json"}}) {
    ASSERT_TRUE(is_radarscenes(fixture_path(input)));
    const Mount mount = read_h5(fixture_path(input), Content::mounts).mounts.at(0);
    EXPECT_EQ(mount.name, "radar_1");
    EXPECT_THAT((std::vector{mount.x, mount.y, mount.yaw}), ElementsAre(3.5, -0.75, -1.5));
  }
}

TEST(RadarScenes, RefusesMountsThatAreNotWhole) {
  const ScratchFolder folder;
  const auto fault = [&](const std::string& text) {
    return refusal([&] { read_h5(folder.write("sensors.json", text), Content::mounts); });
  };
  EXPECT_THAT(fault(R"({"radar_1": {"x": 1, "y": "2"}})"), HasSubstr("needs a number for 'y'"));
  EXPECT_THAT(fault(R"({"radar_1": 3})"), HasSubstr("needs a number for 'x'"));
  EXPECT_THAT(fault(R"({"radar_1": )" + std::string(100000, '[')), HasSubstr("not a JSON object"));
}

TEST(RadarScenes, IsReadUpToABreak) {
  const ScratchFolder folder;
  for (const auto& [name, rows] : {std::pair{kPlain, 400U}, {kCompressed, 20000U}}) {
    const std::string whole = fixture(name);
    for (const std::size_t missing : {700, 711, 2003}) {
      const CollectingSink sink =
          read_h5(folder.write("cut.h5", whole.substr(0, whole.size() - missing)));
      EXPECT_THAT(sink.warnings, ElementsAre("cut_short"));
      const std::size_t kept = count_right_rows(sink);
      EXPECT_GT(kept, rows / 2);
      EXPECT_LT(kept, rows);
    }
    EXPECT_THAT(refusal([&] { read_h5(folder.write("cut.h5", whole.substr(0, 100))); }),
                HasSubstr("cut short"));
  }
}

TEST(RadarScenes, RefusesEndlessAndExternalTables) {
  EXPECT_THAT(refusal([] { read_h5(fixture_path("endless.h5")); }), HasSubstr("too small for"));
  EXPECT_THAT(refusal([] { read_h5(fixture_path("endless.h5"), Content::poses); }),
              HasSubstr("elsewhere"));
}

TEST(RadarScenes, CanBeReadOnManyThreads) {
  parallel_for(
      4, 4, [](std::size_t) { EXPECT_EQ(count_right_rows(read_h5(fixture_path(kPlain))), 400U); });
}

TEST(RadarScenes, SurvivesMutationInSilence) {
  const ScratchFolder folder;
  const std::string whole = fixture(kPlain);
  Random random(1);
  int refused = 0;
  ::testing::internal::CaptureStderr();
  for (int trial = 0; trial < 60; ++trial) {
    const std::string path = folder.write("bad.h5", mutated(whole, 2200, random));
    const std::string message = refusal([&] { read_h5(path); });
    if (message.empty()) continue;
    ++refused;
    EXPECT_THAT(message, HasSubstr(path));
  }
  EXPECT_EQ(::testing::internal::GetCapturedStderr(), "");
  EXPECT_GT(refused, 4);
}

TEST(RadarScenes, RefusesSizesThatWouldCrashTheLibrary) {
  const ScratchFolder folder;
  // The bits of a number, the place of a column, and the sizes of a row and of a chunk, and its
  // filters.
  for (const auto& [name, at, byte] : {std::tuple{kPlain, 1691, 176},
                                       {kPlain, 1731, 182},
                                       {kPlain, 1811, 202},
                                       {kPlain, 1671, 254},
                                       {kCompressed, 942, 97},
                                       {kCompressed, 1119, 28},
                                       {kCompressed, 861, 188},
                                       {kCompressed, 1273, 13},
                                       {kCompressed, 1356, 249}}) {
    std::string bytes = fixture(name);
    bytes.at(at) = static_cast<char>(byte);
    const std::string path = folder.write("bad.h5", bytes);
    EXPECT_THAT(refusal([&] { read_h5(path); }), HasSubstr("is corrupt")) << at;
  }
}

TEST(RadarScenes, AFileThatAnotherProgramHasLockedIsRead) {
  const ScratchFolder folder;
  const std::string path = folder.write("radar_data.h5", fixture(kPlain));
  const int holder = ::open(path.c_str(), O_RDWR);
  ASSERT_EQ(::flock(holder, LOCK_EX), 0);
  EXPECT_EQ(read_h5(path).overview(), read_h5(fixture_path(kPlain)).overview());
  ::close(holder);
}

}  // namespace
}  // namespace radarcal::io::files_testing
