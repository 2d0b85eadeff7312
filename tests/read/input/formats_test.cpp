// Folders of small files, TI's recordings and mounts in YAML, through the public functions.
#include <cmath>
#include <sstream>

#include "radarcal/io/read.hpp"
#include "radarcal/io/write.hpp"
#include "read/input/scratch.hpp"
#include "support/angles.hpp"

namespace radarcal::io {
namespace {

using testing::contains;
using testing::refusal;
using testing::text_of;

template <typename... Numbers>
std::string packed(Numbers... numbers) {
  return (std::string(reinterpret_cast<const char*>(&numbers), sizeof numbers) + ...);
}

/// Velocities at 10 Hz, from this tenth of a second on.
std::string velocities(int first, int count) {
  std::ostringstream text;
  text << "t,vx,vy\n";
  for (int i = first; i < first + count; ++i) text << 100 + i / 10.0 << ',' << i << ",0\n";
  return text.str();
}

class Formats : public testing::ScratchTest {
 protected:
  static std::vector<Scan> scans(const std::string& input, const InputOptions& options) {
    std::vector<Scan> found;
    replay({input}, {.all = options},
           [&](const std::string&, const Scan& scan) { found.push_back(scan); }, {});
    return found;
  }

  /// That the second scan is at 0.2 s, with one point at (3, 4, 0) that approaches at 2 m/s.
  static void expect_the_point(const std::vector<Scan>& found) {
    ASSERT_EQ(found.size(), 2U);
    EXPECT_EQ(found[1].time, 0.2);
    ASSERT_EQ(found[1].x.size(), 1U);
    EXPECT_NEAR(found[1].x[0], 3, 1e-5);
    EXPECT_NEAR(found[1].y[0], 4, 1e-5);
    EXPECT_NEAR(found[1].doppler[0], -2, 1e-5);
  }
};

TEST_F(Formats, ChunksAreOneRadarButNumberedRadarsAreNot) {
  for (int i = 0; i < 12; ++i) {
    std::string text = velocities(5 * i, i == 0 ? 0 : 5);
    if (i == 3) text.pop_back();
    write("rig/front/part_" + std::to_string(i) + ".csv", text);
  }
  write("rig/front/notes.csv", "driver,weather\nsomeone,dry\n");
  for (const std::string& input : {path("rig"), path("rig/front"), "front=" + path("rig/front")}) {
    const Drive drive = read_recording({{{input}}}).drives.at(0);
    ASSERT_EQ(drive.radars.size(), 1U);
    EXPECT_EQ(drive.radars[0].name, "front");
    EXPECT_EQ(drive.radars[0].velocities.size(), 55U);
  }
  write("rig/front/part_7.csv", "t,vx,vy\n103.5,1,0\n103.6,far,0\n");
  EXPECT_TRUE(contains(refusal([&] { read_recording({{{path("rig")}}}); }), "part_7.csv: line 3"));
  write("two/radar_1.csv", velocities(0, 30));
  write("two/radar_2.csv", velocities(25, 30));
  EXPECT_EQ(read_recording({{{path("two")}}}).drives.at(0).radars.size(), 2U);
}

TEST_F(Formats, StartAndEndCountFromTheDrivesFirstScan) {
  const std::vector<std::string> inputs = {write("a.csv", velocities(0, 50)),
                                           "b=" + write("b1.csv", velocities(5, 10)),
                                           "b=" + write("b2.csv", velocities(15, 30))};
  const ReadOptions options{.start = 1.95, .end = 3.05};
  const Recording recording = read_recording({{inputs}}, options);
  ASSERT_EQ(recording.drives.at(0).radars.size(), 2U);
  for (const Track& track : recording.drives[0].radars) {
    EXPECT_EQ(track.velocities.front().vx, 20);
    EXPECT_EQ(track.velocities.back().vx, 30);
  }
  int replayed = 0;
  replay(inputs, options, {}, [&](const std::string&, const EgoVelocity&) { ++replayed; });
  EXPECT_EQ(replayed, 22);
  EXPECT_TRUE(
      contains(refusal([&] { read_recording({{inputs}}, {.start = 9}); }), "no scans between"));
}

TEST_F(Formats, AFileAScan) {
  for (const std::string number : {"01", "02"}) {
    write("own/" + number + ".bin", packed(9.F, -2.F, 3.F, 4.F));
    write("vod/" + number + ".bin", packed(3.F, 4.F, 0.F, 9.F, -2.F, 7.F, 0.F));
    write("tj4d/" + number + ".bin", packed(3.F, 4.F, 0.F, -2.F, 5.F, 9.F, 9.F, 9.F));
    write(
        "drive/sensor/radar/F_LRR_C/F_LRR_C_" + number + ".json",
        R"({"id": 1, "targets": [{"azimuth": 0.92729522, "elevation": 0, "range": "5", "speed": -2, "rcs": 3}]})");
  }
  write("drive/sensor/radar/F_LRR_C/F_LRR_C_00.json", R"({"id": 1, "targets": []})");
  expect_the_point(scans(path("own"), {.rate = 10, .fields = "_,doppler,x,y"}));
  expect_the_point(scans(path("vod"), {.rate = 10, .fields = "view-of-delft"}));
  expect_the_point(scans(path("tj4d"), {.rate = 10, .fields = "TJ4DRadSet"}));
  expect_the_point(scans(path("drive"), {.rate = 10}));
  EXPECT_TRUE(contains(refusal([&] { scans(path("own"), {.rate = 10}); }), "--fields"));
  EXPECT_TRUE(contains(refusal([&] { scans(path("own"), {.rate = 10, .fields = "vod"}); }),
                       "no whole number of points"));
}

TEST_F(Formats, ViewOfDelftsEarlierScansAndPosesAreLeftOut) {
  for (const std::string number : {"01", "02"}) {
    write("training/velodyne/" + number + ".bin",
          packed(8.F, 1.F, 0.F, 9.F, -5.F, 7.F, -1.F, 3.F, 4.F, 0.F, 9.F, -2.F, 7.F, 0.F));
    write("training/pose/" + number + ".json", "{\"odom\": [1, 0]}\n{\"map\": [1, 0]}\n");
    write("training/calib/" + number + ".txt", "P0: 1 0 0 0\n");
  }
  expect_the_point(scans(path("training"), {.rate = 10, .fields = "view-of-delft"}));
}

TEST_F(Formats, ATableAScan) {
  for (const std::string number : {"1", "2"}) {
    write("rig/front/scan_" + number + ".csv", "x,y,doppler\n3,4,-2");
    write("rig/labels/" + number + ".json", R"({"objects": [{"score": 1}]})");
    write("text/0" + number + ".txt", "\nX Y Z V_r Mag\n3 4 0 -2 50\n");
    write("bare/0" + number + ".txt", "3 4 50 -2\n");
    write("stamped/0." + number + ".csv", "range,azimuth_deg,doppler\n5,53.130102,-2\n");
    write("titled/0." + number + ".csv", "Scan " + number + "\nx,y,doppler\nm,m,km/h\n3,4,-7.2\n");
    write("mixed/0." + number + ".csv",
          number == "1" ? "x,y,doppler\n3,4,-2\n" : "y,x,doppler\n4,3,-2\n");
    write("two/radar_" + number + ".csv", "tick,x,y,doppler\n0.1,3,4,-2\n");
  }
  expect_the_point(scans(path("rig"), {.rate = 10}));
  expect_the_point(scans(path("text"), {.rate = 10}));
  expect_the_point(scans(path("bare"), {.rate = 10, .fields = "x,y,_,doppler"}));
  expect_the_point(scans(path("stamped"), {}));
  expect_the_point(scans(path("titled"), {}));
  EXPECT_TRUE(contains(refusal([&] { scans(path("mixed"), {}); }), "0.2.csv: line 1"));
  EXPECT_TRUE(contains(inspect({path("rig")}, {.all = {.rate = 10}}), "radar front:"));
  EXPECT_TRUE(contains(refusal([&] { scans(path("rig"), {}); }), "--rate HZ"));
  EXPECT_TRUE(contains(refusal([&] { scans(path("two"), {}); }), "--column t=NAME"));
}

TEST_F(Formats, ALoneFileGivesWayToItsFolderUnlessItNamesARadar) {
  for (const char* file : {"front/part_0.csv", "left/data.csv", "rear/rear_0001.csv"})
    write("rig/" + std::string(file), velocities(0, 5));
  write("rig/left/notes.csv", "driver,weather\nsomeone,dry\n");
  write("monday/radar_1.csv", velocities(0, 5));
  write("monday/old/data.csv", velocities(0, 5));
  const auto names = [](const std::vector<std::string>& inputs) {
    const Recording recording = read_recording({{inputs}});
    std::string text;
    for (const Track& track : recording.drives.at(0).radars) text += track.name + ' ';
    return text;
  };
  EXPECT_EQ(names({path("rig")}), "front left rear ");
  EXPECT_EQ(names({path("rig/left"), path("rig/front")}), "left front ");
  EXPECT_EQ(names({path("monday")}), "radar_1 ");
}

TEST_F(Formats, NamesMatchHoweverTheirAccentsAreComposed) {
  const std::string composed = "h\xC3\xB6he";
  const std::string decomposed = "ho\xCC\x88he";
  EXPECT_EQ(read_mounts(write("m.csv", "name,x,y\n" + decomposed + ",1,2\n")).at(0).name, composed);
  const std::string file = write(decomposed + ".csv", velocities(0, 5));
  for (const std::string& typed : {composed, decomposed}) {
    const Track track = read_recording({{{file}}}, {.radars = {{typed, {.doppler_sign = -1}}}})
                            .drives.at(0)
                            .radars.at(0);
    EXPECT_EQ(track.name, composed);
    EXPECT_EQ(track.options.doppler_sign, -1);
  }
}

TEST_F(Formats, ATableOfMountsMayHaveQuaternions) {
  const std::string header = "name,x,y,z,qx,qy,qz,qw\n";
  const std::vector<Mount> mounts =
      read_mounts(write("m.csv", header + "a,1,2,3,0,0,0.6,0.8\nb,1,2,3,0,1,0,0\nc,1,2,3,,,,\n"));
  EXPECT_NEAR(mounts.at(0).yaw, 2 * std::asin(0.6), 1e-12);
  EXPECT_NEAR(std::hypot(mounts.at(1).yaw - kPi, mounts.at(1).roll - kPi), 0, 1e-12);
  EXPECT_TRUE(std::isnan(mounts.at(2).yaw) && std::isnan(mounts.at(2).roll));
  EXPECT_TRUE(contains(refusal([&] { read_mounts(write("m.csv", header + "a,1,2,3,0,0,,1\n")); }),
                       "line 2: qx, qy, qz and qw"));
}

std::string ti_packet(unsigned frame, unsigned type, const std::string& data, unsigned sdk = 3) {
  const auto size = static_cast<unsigned>(data.size());
  return "\x02\x01\x04\x03\x06\x05\x08\x07" +
         packed(sdk << 24, 48 + size, 0U, frame, 0U, 1U, 1U, 0U, type, size) + data;
}

TEST_F(Formats, EveryKindOfTiPointLooksAlongX) {
  using Word = std::int16_t;
  const float azimuth = -std::atan2(4.F, 3.F);
  const std::vector<std::pair<unsigned, std::string>> kinds = {
      {1, packed(-4.F, 3.F, 0.F, -2.F)},
      {1000, packed(5.F, azimuth, 0.F, -2.F)},
      {301, packed(0.5F, 0.25F, 1.F, 1.F, 1U, Word{-8}, Word{6}, Word{0}, Word{-8}, Word{0})},
      {1020, packed(1.F, -azimuth / 9, 0.25F, 0.5F, 1.F, std::int8_t{0}, std::int8_t{-9}, Word{-8},
                    Word{10}, Word{0})}};
  for (const auto& [type, data] : kinds) {
    const std::string file =
        write("ti.dat", "half a packet" + ti_packet(1, type, data) +
                            ti_packet(7, type, data).substr(0, 50) + ti_packet(2, type, data));
    expect_the_point(scans(file, {.rate = 10}));
  }
  EXPECT_NEAR(scans(path("ti.dat"), {.axes = Axes::y_forward, .rate = 10}).at(0).x[0], -4, 1e-5);
  EXPECT_TRUE(contains(refusal([&] { scans(path("ti.dat"), {}); }), "--rate HZ"));
  EXPECT_TRUE(contains(refusal([&] { scans(write("old.dat", ti_packet(1, 1, "", 2)), {}); }),
                       "bin number"));
}

/// With the padding that its length counts, of which `sent` bytes follow its one point.
std::string padded_ti_packet(unsigned frame, std::size_t sent) {
  std::string packet = ti_packet(frame, 1, packed(-4.F, 3.F, 0.F, -2.F)) + packed(7U, 4U, 0U);
  packet.replace(12, 4, packed(96U));
  packet.replace(32, 4, packed(2U));
  return packet + std::string(sent, '\0');
}

TEST_F(Formats, ATiPacketThatLostAFewBytesIsSkippedUnlessNoneHasPadding) {
  const std::string lost = padded_ti_packet(5, 20).erase(50, 20);
  expect_the_point(
      scans(write("a.dat", padded_ti_packet(0, 20).erase(50, 4) + padded_ti_packet(1, 20) +
                               padded_ti_packet(2, 20) + lost),
            {.rate = 10}));
  expect_the_point(
      scans(write("b.dat", padded_ti_packet(1, 0) + padded_ti_packet(2, 0)), {.rate = 10}));
}

TEST_F(Formats, TisOtherDemosAreNamed) {
  const auto why = [&](const std::string& packet) {
    return refusal([&] { scans(write("ti.dat", packet + packet), {.rate = 10}); });
  };
  const std::string points(64, '\1');
  std::string area = ti_packet(1, 1, points).insert(40, packed(0U));
  EXPECT_TRUE(contains(why(area.replace(12, 4, packed(116U))), "area scanner"));
  EXPECT_TRUE(contains(why(ti_packet(1, 1, std::string(14, '\1'))), "medium-range"));
  EXPECT_TRUE(contains(why(ti_packet(1, 1, points).replace(12, 12, packed(0xA6843U, 0U, 112U))),
                       "52-byte header"));
}

TEST_F(Formats, TheNumberedFilesOfTisVisualizerAreOneRecording) {
  const std::string bytes = padded_ti_packet(1, 20) + padded_ti_packet(2, 20);
  write("binData/run/pHistBytes_9.bin", bytes.substr(0, 150));
  write("binData/run/pHistBytes_10.bin", bytes.substr(150));
  expect_the_point(scans(path("binData/run"), {.rate = 10}));
  expect_the_point(scans(path("binData"), {.rate = 10, .fields = "x,y,doppler"}));
}

TEST_F(Formats, ADopplerThatIsNoRangeRateIsNamed) {
  const auto read = [&](const char* header, double (*doppler)(double)) {
    std::ostringstream text;
    text << header << '\n';
    for (int i = 0; i < 220; ++i) {
      const int scan = i / 11;
      const double azimuth = 0.15 * (i % 11 - 5);
      text << 0.1 * scan << ",20," << azimuth << ',' << doppler(azimuth) << '\n';
    }
    return text_of(read_recording({{{write("radar.csv", text.str())}}}).findings);
  };
  const auto range_rate = [](double azimuth) { return -9 * std::cos(azimuth); };
  EXPECT_EQ(read("t,track_range_m,track_angle_rad,track_range_rate_m_per_s", range_rate), "");
  EXPECT_TRUE(
      contains(refusal([&] { read("t,r,az,doppler_bin", range_rate); }), "is a bin number"));
  EXPECT_TRUE(
      contains(read("t,r,az,doppler", [](double a) { return std::round(-40 * std::cos(a)); }),
               "doppler_bins"));
  EXPECT_TRUE(
      contains(refusal([&] { read("t,r,az,doppler", [](double a) { return -9 / std::cos(a); }); }),
               "vx / cos(azimuth)"));
}

TEST_F(Formats, AutowaresMountsAreComposedAndWhatIsMissingStaysSo) {
  const std::string kit =
      write("sensor_kit_calibration.yaml",
            "sensor_kit_base_link:\n  radar: {x: 2, y: 0, z: -1, roll: 0, pitch: 0.1, yaw: 0.2}\n"
            "  vague: {x: 2, roll: 0, pitch: 0, yaw: null}\n");
  EXPECT_DOUBLE_EQ(read_mounts(kit).at(0).x, 2);
  write("sensors_calibration.yaml",
        "base_link:\n  sensor_kit_base_link: {x: 1, y: 0, z: 2, roll: 0, pitch: 0, yaw: "
        "1.5707963267949}\n");
  const std::vector<Mount> mounts = read_mounts(kit);
  ASSERT_EQ(mounts.size(), 3U);
  EXPECT_NEAR(std::hypot(mounts[0].x - 1, mounts[0].y - 2, mounts[0].z - 1), 0, 1e-12);
  EXPECT_NEAR(std::hypot(mounts[0].yaw - kPi / 2 - 0.2, mounts[0].pitch - 0.1), 0, 1e-12);
  EXPECT_NEAR(mounts[2].y, 2, 1e-12);
  EXPECT_TRUE(std::isnan(mounts[2].x) && std::isnan(mounts[2].z) && std::isnan(mounts[2].yaw));
  const auto why = [&](const std::string& text) {
    return refusal([&] { read_mounts(write("m.yaml", text)); });
  };
  EXPECT_TRUE(contains(why("a:\n  b:\n    x: 1,5\n"), "line 3: '1,5' is not a number"));
  EXPECT_TRUE(contains(why("a:\n  b:\n    yaw: 90\n"), "convert it from degrees"));
  EXPECT_TRUE(contains(why("a:\n  b: {x: 1, yaw_deg: 5}\n"), "write 'yaw_deg' as"));
  EXPECT_TRUE(contains(why("a: [\n"), "not YAML"));
}

TEST_F(Formats, AResultAndItsExportGiveTheirMountsBack) {
  Result result;
  result.calibration.frame = Frame::vehicle;
  result.calibration.reference = "null";
  result.calibration.metric = true;
  result.calibration.radars = {
      {.name = "null", .yaw = Estimate{0.5, 0.4, 0.6}, .x = Estimate{3, 2, 4}}};
  for (const std::string& file : {write("result.json", to_json(result)),
                                  write("mounts.yaml", export_with_warnings(result).text)}) {
    const Mount mount = read_mounts(file).at(0);
    EXPECT_EQ(mount.name, "null");
    EXPECT_NEAR(std::hypot(mount.x - 3, mount.yaw - 0.5), 0, 1e-6);
    EXPECT_TRUE(std::isnan(mount.y));
  }
}

}  // namespace
}  // namespace radarcal::io
