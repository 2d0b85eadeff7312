#include "read/pcd/pcd.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <limits>

#include "read/files/collecting_sink.hpp"
#include "read/input/file_stamps.hpp"
#include "read/pcd/pcd_file.hpp"
#include "shared_data.hpp"

namespace radarcal::io::files_testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

const std::vector<std::string> kEncodings = {"ascii.pcd", "binary.pcd", "binary_compressed.pcd"};

CollectingSink read(const std::string& path, const std::string& topic = {},
                    const InputOptions& options = {}) {
  CollectingSink sink;
  sink.options = options;
  read_pcd({.path = path, .topic = topic}, sink);
  return sink;
}

/// One point, of floats.
std::string cloud(const std::string& fields, const std::string& values) {
  std::string sizes;
  std::string types;
  for (auto left = std::count(fields.begin(), fields.end(), ' '); left >= 0; --left) {
    sizes += " 4";
    types += " F";
  }
  return "VERSION .7\nFIELDS " + fields + "\nSIZE" + sizes + "\nTYPE" + types +
         "\nPOINTS 1\nDATA ascii\n" + values + "\n";
}

std::string radar_cloud() { return cloud("x y z doppler", "3 4 0 -1"); }

template <typename Value>
std::string bytes_of(Value value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

/// One point at (x, 4), with a raw velocity of (-10, 5) and a compensated one of (77, 77).
std::string nuscenes_cloud(float x = 3) {
  std::string file =
      "# .PCD v0.7 - Point Cloud Data file format\nVERSION 0.7\n"
      "FIELDS x y z dyn_prop id rcs vx vy vx_comp vy_comp is_quality_valid ambig_state x_rms y_rms "
      "invalid_state pdh0 vx_rms vy_rms\n"
      "SIZE 4 4 4 1 2 4 4 4 4 4 1 1 1 1 1 1 1 1\nTYPE F F F I I F F F F F I I I I I I I I\n"
      "COUNT 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1\nWIDTH 1\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\n"
      "POINTS 1\nDATA binary\n";
  for (const float value : {x, 4.0F, 0.0F}) file += bytes_of(value);
  file += std::string(3, '\1');
  for (const float value : {9.0F, -10.0F, 5.0F, 77.0F, 77.0F}) file += bytes_of(value);
  return file + std::string(8, '\1') + "\n";
}

void expect_fixture_points(const Scan& scan, std::size_t count) {
  ASSERT_EQ(scan.x.size(), count);
  for (std::size_t i = 0; i < count; ++i) {
    const auto n = static_cast<float>(i);
    EXPECT_EQ(scan.x[i], 1 + n / 2);
    EXPECT_EQ(scan.y[i], n / 4 - 5);
    EXPECT_EQ(scan.z.at(i), static_cast<float>(i % 5) - 2);
    EXPECT_EQ(scan.doppler[i], -n / 8);
  }
}

TEST(Pcd, ReadsEachEncodingAsPclWroteIt) {
  for (const std::string& name : kEncodings) {
    SCOPED_TRACE(name);
    ASSERT_TRUE(is_pcd_input(fixture_path(name)));
    const CollectingSink sink = read(fixture_path(name));
    expect_fixture_points(sink.radars.at(0).scans.at(0), 40);
    EXPECT_EQ(sink.radars[0].info.fields.at("doppler"), "Range_Rate [m/s]");
    EXPECT_THAT(sink.warnings, ElementsAre("single_scan"));
  }
}

TEST(Pcd, ReadsAsciiAsWindowsSavesIt) {
  std::string text = "\xEF\xBB\xBF";
  for (const char c : fixture("ascii.pcd")) text += c == '\n' ? "\r\n" : std::string(1, c);
  const ScratchFolder folder;
  const std::string path = folder.write("scan.txt", text.substr(0, text.size() - 2));
  ASSERT_TRUE(is_pcd_input(path));
  expect_fixture_points(read(path).radars.at(0).scans.at(0), 40);
}

TEST(Pcd, DecodesOtherPeoplesFilesAndRefusesThemForLackOfDoppler) {
  SKIP_WITHOUT_SHARED_DATA();
  const auto columns = [](const std::string& name) {
    const std::string content = whole_file(testing::shared_data("formats/pcd/" + name), 1 << 20);
    return decode_pcd(parse_pcd_header(content, name).value(), content, {0, 1, 2}, name).values;
  };
  const auto expected = columns("ascii.pcd");
  ASSERT_EQ(expected[0].size(), 213U);
  EXPECT_EQ(columns("ascii_with_underscore.pcd"), expected);
  EXPECT_EQ(columns("binary.pcd"), columns("binary_compressed.pcd"));
  for (std::size_t axis = 0; axis < 3; ++axis) {
    EXPECT_THAT(columns("binary.pcd")[axis],
                ::testing::Pointwise(::testing::DoubleNear(1e-6), expected[axis]));
  }
  EXPECT_EQ(columns("binary_compressed_organized.pcd"), columns("ascii_organized.pcd"));
  EXPECT_EQ(columns("ascii_multi_count.pcd"), columns("ascii_organized.pcd"));
  EXPECT_THAT(columns("ascii_with_empty_points.pcd")[0], IsEmpty());
  EXPECT_THAT(refusal([] { read(testing::shared_data("formats/pcd")); }),
              HasSubstr("found no 'doppler' among x, y, z, rgb"));
}

TEST(Pcd, FindsItsFields) {
  const ScratchFolder folder;
  const auto scan = [&](const std::string& fields, const std::string& values,
                        const InputOptions& options = {}) {
    return read(folder.write("a.pcd", cloud(fields, values)), "", options).radars.at(0).scans.at(0);
  };
  EXPECT_THAT(scan("x y z vrel_x vrel_y vrel_z rcs", "2 3 6 7 14 -21 1").doppler, ElementsAre(-10));
  EXPECT_THAT(scan("x y vx vy speed", "3 4 -3 -4 5").doppler, ElementsAre(-5));
  EXPECT_THAT(
      scan("x y w", "3 4 36", {.columns = {{"doppler", "w"}}, .units = {{"doppler", "km/h"}}})
          .doppler,
      ElementsAre(10));
  EXPECT_THAT(scan("range azimuth_deg vr", "10 30 1").y, ElementsAre(5));
  EXPECT_THAT(scan("range azimuth_deg elevation_deg vr", "10 0 30 1").z, ElementsAre(5));
  EXPECT_THAT(refusal([&] { scan("range azimuth vr", "10 30 1"); }),
              HasSubstr("--unit azimuth=deg"));
  EXPECT_THAT(refusal([&] { scan("x y vx_comp vy_comp", "1 1 1 1"); }),
              HasSubstr("is compensated"));
  EXPECT_THAT(refusal([&] { scan("x vr", "1 1"); }), HasSubstr("found no 'y'"));
}

TEST(PcdStamps, ComeFromTheNumberThatChanges) {
  const auto times = [](const std::vector<std::string>& stems, const InputOptions& options = {}) {
    return stamps_from_names(stems, options, "folder").times;
  };
  const auto expected = ElementsAre(1700000000.0625, 1700000000.5);
  EXPECT_THAT(times({"1700000000.0625", "1700000000.5"}), expected);
  EXPECT_THAT(times({"1700000000062500", "1700000000500000"}), expected);
  EXPECT_THAT(times({"r2_1700000000062500000_v1", "r2_1700000000500000000_v1"}), expected);
  EXPECT_THAT(times({"1700000000062500_0001", "1700000000500000_0002"}), expected);
  EXPECT_THAT(times({"1700000000_062500000", "1700000000_500000000"}), expected);
  EXPECT_THAT(times({"1700000000-62500000", "1700000000-500000000"}), expected);
  EXPECT_THAT(times({"1700000000.62500000", "1700000000.500000000"}), expected);
  EXPECT_THAT(times({"1700000000250", "1700000000500"}), ElementsAre(1700000000.25, 1700000000.5));
  EXPECT_THAT(times({"0.25", "0.5"}), ElementsAre(0.25, 0.5));
  EXPECT_THAT(times({"0", "250"}), ElementsAre(0, 0.25));
  EXPECT_THAT(times({"2000000000", "2000250000"}), ElementsAre(2000, 2000.25));
  EXPECT_THAT(times({"1000000000000000", "1000000062500000"}), ElementsAre(1e6, 1e6 + 0.0625));
  EXPECT_THAT(times({"10", "20"}, {.units = {{"t", "ms"}}}), ElementsAre(0.01, 0.02));
  EXPECT_THAT(times({"2024-05-01_9", "2024-05-01_10"}, {.rate = 20}), ElementsAre(0.45, 0.5));
  EXPECT_TRUE(stamps_from_names({"0", "250"}, {}, "").unit_guessed);

  EXPECT_THAT(refusal([&] { times({"000001", "000002"}); }), HasSubstr("pass --rate HZ"));
  EXPECT_THAT(refusal([&] { times({"0", "5", "10"}); }), HasSubstr("pass --rate HZ"));
  EXPECT_THAT(refusal([&] { times({"1", "map"}); }), HasSubstr("no stamp in the name 'map'"));
  EXPECT_THAT(refusal([&] { times({"12-30-59-900", "12-31-00-000"}); }), HasSubstr("not clear"));
  EXPECT_THAT(refusal([&] { times({"1700000000_1", "1700000000_2"}); }), HasSubstr("not clear"));
}

TEST(PcdFolder, IsReadInTimeOrderAndPassesOverWhatIsNoRadar) {
  const ScratchFolder folder;
  for (const std::string name : {"front/10", "front/9", "rear/9"})
    folder.write(name + ".pcd", radar_cloud());
  folder.write("rear/10.PCD", radar_cloud());
  folder.write("front/._9.pcd", "what macOS leaves behind");
  folder.write("roof/1.pcd", cloud("x y z intensity", "1 2 3 4"));
  folder.write("lidar_fmcw/1.pcd", radar_cloud());
  folder.write("side_radar/1.pcd", cloud("x y z", "1 2 3"));
  ASSERT_TRUE(is_pcd_input(folder.path()));

  const CollectingSink sink = read(folder.path(), "", {.rate = 10});
  EXPECT_THAT(sink.overview(), ElementsAre("/front:2", "/rear:2"));
  EXPECT_EQ(sink.radars[0].scans[0].time, 0.9);
  EXPECT_EQ(sink.radars[0].scans[1].time, 1.0);
  EXPECT_THAT(sink.warnings, ElementsAre("passed_over"));
  EXPECT_THAT(read(folder.path("rear/"), "", {.rate = 10}).overview(), ElementsAre("/rear:2"));
  EXPECT_THROW(read(folder.path("roof")), NothingToRead);

  folder.write("front/09.pcd", radar_cloud());
  EXPECT_THAT(refusal([&] { read(folder.path(), "", {.rate = 10}); }), HasSubstr("the same stamp"));
}

class NuScenesTree : public ::testing::Test {
 protected:
  void add(const std::string& part, const std::string& log, const std::string& radar,
           const std::string& stamp, float x = 3) {
    folder_.write(part + "/" + radar + "/" + log + "__" + radar + "__" + stamp + ".pcd",
                  nuscenes_cloud(x));
  }

  void SetUp() override {
    for (const std::string radar : {"RADAR_BACK_LEFT", "RADAR_FRONT"}) {
      add("sweeps", july_, radar, "1532402927500000");
      add("samples", july_, radar, "1532402927625000");
      add("sweeps", july_, radar, "1532402927750000", std::numeric_limits<float>::quiet_NaN());
    }
    folder_.write("samples/LIDAR_TOP/a.pcd.bin", "lidar");
    folder_.write("samples/CAM_FRONT/a.jpg", "camera");
  }

  ScratchFolder folder_;
  std::string july_ = "n015-2018-07-24-11-22-45+0800";
  std::string october_ = "n015-2018-10-02-10-50-40+0800";
};

TEST_F(NuScenesTree, JoinsSamplesAndSweepsAndTakesRawVelocities) {
  const CollectingSink sink = read(folder_.path());
  ASSERT_THAT(sink.overview(), ElementsAre("/RADAR_BACK_LEFT:3", "/RADAR_FRONT:3"));
  const std::vector<Scan>& scans = sink.radars[1].scans;
  EXPECT_EQ(scans[1].time, 1532402927.625);
  EXPECT_THAT(scans[1].doppler, ElementsAre(-2));  // (3, 4) / 5 times (-10, 5)
  EXPECT_THAT(scans[1].z, IsEmpty());
  EXPECT_THAT(scans[2].x, IsEmpty());
  EXPECT_THAT(sink.warnings, IsEmpty());
  EXPECT_THAT(read(folder_.path("sweeps/RADAR_FRONT")).warnings, ElementsAre("scans_left_out"));
}

TEST_F(NuScenesTree, KeepsDrivesApartAndNeverMixesCars) {
  add("samples", october_, "RADAR_FRONT", "1538448744000000");
  add("samples", "n008-2018-08-01-15-16-36-0400", "RADAR_FRONT", "1533151603000000");
  EXPECT_THAT(refusal([&] { read(folder_.path()); }),
              AllOf(HasSubstr("2 vehicles"), HasSubstr(folder_.path() + ":/n015")));
  EXPECT_THAT(read(folder_.path(), "/n015").overview(),
              ElementsAre(july_ + "/RADAR_BACK_LEFT:3", july_ + "/RADAR_FRONT:3",
                          october_ + "/RADAR_FRONT:1"));
  EXPECT_THAT(read(folder_.path(), "/RADAR_FRONT/n015-2018-07").overview(),
              ElementsAre("/RADAR_FRONT:3"));
  EXPECT_THAT(refusal([&] { read(folder_.path(), "/n016"); }), HasSubstr(october_));
}

TEST(TruckScenesTree, IsSplitIntoDrivesAtLongPauses) {
  const ScratchFolder folder;
  const std::string scan = cloud("x y z vrel_x vrel_y vrel_z rcs", "2 3 6 7 14 -21 1");
  folder.write("samples/RADAR_LEFT_FRONT/RADAR_LEFT_FRONT_1692868191204085.pcd", scan);
  folder.write("sweeps/RADAR_LEFT_FRONT/RADAR_LEFT_FRONT_1692868191254085.pcd", scan);
  folder.write("sweeps/RADAR_LEFT_FRONT/RADAR_LEFT_FRONT_1692868191304085.pcd", scan);
  folder.write("sweeps/RADAR_LEFT_FRONT/RADAR_LEFT_FRONT_1695473372704727.pcd", scan);
  folder.write("samples/LIDAR_LEFT/LIDAR_LEFT_1692868191204085.pcd", cloud("x y z", "1 2 3"));
  EXPECT_THAT(read(folder.path()).overview(),
              ElementsAre("1692868191/RADAR_LEFT_FRONT:3", "1695473372/RADAR_LEFT_FRONT:1"));
  EXPECT_THAT(read(folder.path(), "/1695").overview(), ElementsAre("/RADAR_LEFT_FRONT:1"));
}

TEST(PcdFolder, IsReadUpToABreakAnywhereInItsLastFile) {
  const ScratchFolder folder;
  for (const std::string& name : kEncodings) {
    const std::string whole = fixture(name);
    folder.write("1.0.pcd", whole);
    const std::size_t end = whole.find_last_not_of('\0') - 8;
    for (std::size_t length = 0; length < end; length += 7) {
      SCOPED_TRACE(name + " cut to " + std::to_string(length));
      folder.write("1.1.pcd", whole.substr(0, length));
      const CollectingSink sink = read(folder.path());
      EXPECT_THAT(sink.warnings, ElementsAre("cut_short"));
      const std::vector<Scan>& scans = sink.radars.at(0).scans;
      expect_fixture_points(scans.at(0), 40);
      if (scans.size() > 1) expect_fixture_points(scans[1], scans[1].x.size());
    }
  }
}

TEST(Pcd, NamesWhatIsCorrupt) {
  const ScratchFolder folder;
  const auto fault = [&](const std::string& content, const std::string& from,
                         const std::string& to) {
    return refusal([&] { read(folder.write("bad.pcd", replaced(content, from, to))); });
  };
  const std::string good = radar_cloud();
  EXPECT_THAT(fault(good, "3 4", "3,5 4"), HasSubstr("bad.pcd, line 7: '3,5' is not a number"));
  EXPECT_THAT(fault(good, "3 4", "3"), HasSubstr("should have 4 values"));
  EXPECT_THAT(fault(good, "POINTS 1", "POINTS 0"), HasSubstr("more than its 0 POINTS"));
  EXPECT_THAT(fault(good, "POINTS 1", "POINTS 4000000000"), HasSubstr("limit of 1000000"));
  EXPECT_THAT(fault(good, "POINTS 1", "POINTS -1"), HasSubstr("not a count"));
  EXPECT_THAT(fault(good, "POINTS", "WIDTH 2\nPOINTS"), HasSubstr("WIDTH times HEIGHT"));
  EXPECT_THAT(fault(good, "SIZE 4", "SIZE 3"), HasSubstr("field 'x' cannot have"));
  EXPECT_THAT(fault(good, "SIZE 4", "SIZE"), HasSubstr("3 values instead of 4"));
  EXPECT_THAT(fault(good, "ascii", "zip"), HasSubstr("DATA 'zip'"));
  EXPECT_THAT(fault(good, "POINTS", std::string(70000, '\n')), HasSubstr("over 64 KiB"));
  EXPECT_THAT(fault(fixture("binary_compressed.pcd"), "SIZE 1", "SIZE 2"),
              HasSubstr("does not match"));
}

TEST(Pcd, SurvivesMutation) {
  const ScratchFolder folder;
  Random random(1);
  for (const std::string& name : kEncodings) {
    const std::string whole = fixture(name);
    int refused = 0;
    for (int trial = 0; trial < 400; ++trial) {
      const std::string path = folder.write("1.pcd", mutated(whole, 600, random));
      const std::string message = refusal([&] {
        const CollectingSink sink = read(path);
        for (const Scan& scan : sink.radars.at(0).scans) {
          EXPECT_EQ(scan.x.size(), scan.doppler.size());
          for (const float x : scan.x) EXPECT_TRUE(std::isfinite(x));
        }
      });
      if (message.empty()) continue;
      ++refused;
      EXPECT_THAT(message, HasSubstr(path));
    }
    EXPECT_GT(refused, 50);
  }
}

}  // namespace
}  // namespace radarcal::io::files_testing
