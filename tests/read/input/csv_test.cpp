#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <random>
#include <utility>

#include "read/csv/cells.hpp"
#include "read/csv/polar.hpp"
#include "read/csv/row_sorter.hpp"
#include "read/csv/short_decimal.hpp"
#include "read/input/collector.hpp"
#include "read/input/scratch.hpp"
#include "support/angles.hpp"

namespace radarcal::io {
namespace {

using testing::contains;
using testing::refusal;
using testing::text_of;
using namespace std::string_literals;

template <typename... Values>
std::string printed(const char* format, Values... values) {
  std::string text(200, '\0');
  text.resize(static_cast<std::size_t>(std::snprintf(text.data(), text.size(), format, values...)));
  return text;
}

std::string table(const std::string& header, int rows, const std::function<std::string(int)>& row) {
  std::string text = header + '\n';
  for (int i = 0; i < rows; ++i) text += row(i) + '\n';
  return text;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string utf16(const std::string& ascii, bool big_endian) {
  std::string text;
  for (const char c : ascii) text += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return text;
}

struct Contents {
  std::vector<std::string> names;
  std::vector<Scan> scans;
  std::vector<EgoVelocity> velocities;
  std::string findings;

  std::string points() const {
    std::string text;
    for (const Scan& scan : scans) {
      text += printed("%.6f:", scan.time);
      for (std::size_t i = 0; i < scan.x.size(); ++i) {
        text += printed(" (%.3f %.3f %.3f)", scan.x[i], scan.y[i], scan.doppler[i]);
      }
      text += '\n';
    }
    return text;
  }
};

class Csv : public testing::ScratchTest {
 protected:
  Contents read(const std::string& text, const InputOptions& options = {}) const {
    Contents contents;
    replay(
        {write("radar.csv", text)}, {.all = options},
        [&](const std::string& name, const Scan& scan) {
          contents.names.push_back(name);
          contents.scans.push_back(scan);
        },
        [&](const std::string&, const EgoVelocity& velocity) {
          contents.velocities.push_back(velocity);
        },
        [&](const Finding& finding) { contents.findings += text_of({finding}); });
    return contents;
  }

  std::string why_not(const std::string& text, const InputOptions& options = {}) const {
    return refusal([&] { read(text, options); });
  }

  Collected aiding(const std::string& text, Content content,
                   const InputOptions& options = {}) const {
    Progress unwatched({});
    return collect(find_source({.path = write("aid.csv", text)}), content, {.all = options},
                   unwatched);
  }

  std::string gzipped(const std::string& text) const {
    gzFile file = gzopen(path("packed").c_str(), "wb");
    gzwrite(file, text.data(), static_cast<unsigned>(text.size()));
    gzclose(file);
    std::ifstream packed(path("packed"), std::ios::binary);
    return {std::istreambuf_iterator<char>(packed), {}};
  }
};

constexpr const char* kRows = "0.05,10.5,2.25,-1.5\n0.05,20.5,-3.25,-1.25\n0.1,11.5,2.5,-1.75\n";
constexpr const char* kPoints =
    "0.050000: (10.500 2.250 -1.500) (20.500 -3.250 -1.250)\n0.100000: (11.500 2.500 -1.750)\n";

std::string clean() { return "t,x,y,doppler\n"s + kRows; }

TEST_F(Csv, EveryDialectGivesTheSamePoints) {
  const std::string rows = kRows;
  const std::string semicolons = replaced(clean(), ",", ";");
  for (const std::string& text : {
           clean(),
           semicolons,
           replaced(semicolons, ".", ","),
           replaced(clean(), ",", "\t"),
           replaced(clean(), ",", "  "),
           replaced(clean(), ",", " , "),
           replaced(clean(), "\n", "\r\n"),
           replaced(clean(), "\n", "\r"),
           replaced(clean(), "\n", "\n\n , , ,\n"),
           replaced(clean(), "\n", ",\n"),
           replaced(clean(), "-", "\xE2\x88\x92"),
           clean().substr(0, clean().size() - 1),
           "\xEF\xBB\xBF" + clean(),
           "\xFF\xFE" + utf16(replaced(clean(), "\n", "\r\n"), false),
           "\xFE\xFF" + utf16(clean(), true),
           gzipped(clean()),
           gzipped("t,x,y,doppler\n") + gzipped(rows),
           "sep=;\n" + semicolons,
           "Range and time of drive 7\nExported,2024-05-01\nRate,20,Gain,3\n\n" + clean(),
           "# it's \"raw\n# t,x,y,doppler\n" + rows + "# the \"end\n",
           "```\n" + clean() + "```\n",
           "T,X,Y,DOPPLER\n-,-,-,-\n" + rows,
           replaced(clean(), ",", ", "),
           "Time (s),pos_x [m],PosY,Range Rate (m/s)\n" + rows,
           "t,x_m,y,v_doppler_mps\ns,[m],m,m/s\n" + rows,
           "t,x,y,v_r\n" + rows + "t,x,y,v_r\nTotal,42.5,1.5,-4.5\n",
           ",t,x,y,vr\n0,5e-2,+10.5,2.25,-1.5\n1,.05,2.05E1,-3.25,-1.25\n2,0.1,11.5,2.5,-1.75\n"s,
           "t,x,y,vr\n1,0.05,10.5,2.25,-1.5\n2,0.05,20.5,-3.25,-1.25\n3,0.1,11.5,2.5,-1.75\n"s,
           "t,x,y,vr\n0.05,10.5,2.25,-1.5\n0.1,11.5,2.5,-1.75\n0.05,20.5,-3.25,-1.25\n"s,
           "t[ms],x_cm,y,z,vr_kmh\n50,1050,2.25,,-5.4\n50,2050,-3.25,,-4.5\n100,1150,2.5,,-6.3\n"s,
           "\"t\",note,x,y,vr_comp,vr\n\"0,05\",\"a,\"\"b\"\"\nc\",\"10,5\",\"2,25\",0,\"-1,5\"\n"
           "\"0,05\",,\"20,5\",\"-3,25\",0,\"-1,25\"\n\"0,1\",5\",\"11,5\",\"2,5\",0,\"-1,75\"\n"s,
       }) {
    const Contents contents = read(text);
    EXPECT_EQ(contents.points(), kPoints) << text;
    EXPECT_EQ(contents.findings, "") << text;
  }
}

TEST_F(Csv, FaultsAreNamedWithTheirPlaceAndCure) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "radar.csv: is empty"},
      {"t,x,y,doppler\n", "has a header but no rows"},
      {kRows, "has no header such as"},
      {std::string(2000, ','), "has over 1024 columns"},
      {"\x01\x02\x03\0\0\0\0\0\0"s, "is in no format that radarcal reads"},
      {utf16(clean(), false), "UTF-16 needs a byte-order mark"},
      {"t,x,y,rcs\n"s + kRows, "found no 'doppler' among t, x, y, rcs; if it has another name"},
      {"a,b,c,d\n"s + kRows, "among a, b, c, d"},
      {"t,x,y,vr_compensated\n"s + kRows, "'vr_compensated' is compensated"},
      {"t,x,x,y,vr\n1,2,3,4,5\n", "both 'x' and 'x'"},
      {"t,x [yd],y,vr\n"s + kRows, "pass --unit x=UNIT"},
      {"frame,x,y,vr\n1,2,3,4\n", "pass --rate HZ"},
      {"t,x,y,yaw,speed\n1,2,3,0.4,5\n", "pass it with --poses"},
      {"\r\n" + clean() + "0.1,far,2,3\n", "line 6: 'far' in column 'x' is not a number"},
      {clean() + "0.1,2\n0.1,2,3,4\n", "line 5: the row has 2 cells, but the header has 4"},
      {clean() + "0,1,2,5,3,5,4,5\n", "decimal commas"},
      {clean() + "0.1,\"1,050\",2,3\n", "no thousands separator"},
      {clean() + "0.1,\"2,3,4\n0.1,2,3,4\n", "line 5: a quote is never closed"},
      {clean() + "01/02/2024 10:00:00,2,3,4\n", "ISO 8601"},
      {"t,x,y,vr\n1,2,3,\n2,2,3,\n", "every row has an empty or NaN value"},
      {"t,x,y,vr\n1.7E+09,2,3,4\n1.7E+09,2,3,4\n", "as a spreadsheet rounds them"},
      {"t,vx,vy,cov_xx,cov_yy\n0.1,2,3,-1,1\n", "cannot be negative"},
      {clean() + std::string(2 << 20, '7') + '\n', "line 5: the line is longer than the limit"},
      {table("sensor,t,x,y,vr", 65, [](int i) { return printed("r%d,0,1,2,3", i); }),
       "more than 64 radars"},
      {gzipped(clean()).replace(12, 4, "\xFF\xFF\xFF\xFF"), "gzip data are corrupt"},
  };
  for (const auto& [text, message] : cases) EXPECT_TRUE(contains(why_not(text), message));
  EXPECT_TRUE(
      contains(why_not(clean(), {.columns = {{"doppler", "w"}}}), "names none of its fields"));
  EXPECT_TRUE(
      contains(why_not(clean(), {.columns = {{"dopler", "x"}}}), "'dopler' is not a field"));
  EXPECT_TRUE(contains(why_not(clean(), {.units = {{"t", "m"}}}), "use one of s, ms, us, ns"));
}

TEST_F(Csv, OptionsCoverOtherNamesAndUnits) {
  const InputOptions options{.rate = 20,
                             .columns = {{"frame", "n"}, {"x", "a"}, {"y", "b"}, {"doppler", "c"}},
                             .units = {{"x", "mm"}}};
  EXPECT_EQ(read("n,a,b,c\n1,10500,2250,-1.5\n1,20500,-3250,-1.25\n2,11500,2500,-1.75\n", options)
                .points(),
            kPoints);
}

TEST_F(Csv, RowsWithoutAValueAreSkippedAndCounted) {
  const Contents contents = read(clean() + "0.1,NaN,1,1\n#N/A,1,1,1\n0.1,1,,1\n0.1,1,1,-inf\n");
  EXPECT_EQ(contents.points(), kPoints);
  EXPECT_TRUE(contains(contents.findings, "skipped 4 rows"));
  EXPECT_TRUE(contains(contents.findings, "line 5, column 'x'"));
}

TEST_F(Csv, AFileCutShortIsReadUpToTheBreak) {
  for (const std::string& end : {"0.15,1"s, "0.15,1,2,3e-"s, "0.15,1,2,3\0\0"s, "0.15,\"1"s}) {
    const Contents contents = read(clean() + end);
    EXPECT_EQ(contents.points(), kPoints) << end;
    EXPECT_TRUE(contains(contents.findings, "is cut short at line 5"));
  }
  const std::string packed =
      gzipped(table("t,vx,vy", 5000, [](int i) { return printed("%.2f,%d,0.125", 0.01 * i, i); }));
  const Contents half = read(packed.substr(0, packed.size() / 2));
  EXPECT_GT(half.velocities.size(), 2000U);
  EXPECT_EQ(half.velocities.back().vy, 0.125);
  EXPECT_TRUE(contains(half.findings, "cut_short"));
}

TEST_F(Csv, StampsInAnyUnitGiveTheVerySameTimes) {
  const auto stamps = [&](const char* header, const char* format) {
    return read(table(header + ",vx,vy"s, 9, [&](int i) { return printed(format, i) + ",1,0"; }));
  };
  const Contents seconds = stamps("t", "1700000000.%d23456");
  ASSERT_EQ(seconds.velocities.size(), 9U);
  EXPECT_EQ(seconds.velocities[1].time, 1700000000.123456);
  for (const Contents& other :
       {stamps("t", "1700000000%d23.456"), stamps("t", "1700000000%d23456"),
        stamps("t_us", "1.700000000%d23456E+15"), stamps("t", "1700000000%d23456000"),
        stamps("t_ns", "1700000000%d23456000"), stamps("sec,nanosec", "1700000000,%d23456000"),
        stamps("Time (UTC)", "2023-11-14T22:13:20.%d23456Z"),
        stamps("t (\xB5s)", "1700000000%d23456"), stamps("t", "2023/11/14 22:13:20.%d23456"),
        stamps("gps_time", "2023-11-14-22-13-20-%d23456"),
        stamps("t", "2023-11-14T21:13:20.%d23456-0100"),
        stamps("t", "2023-11-15 03:43:20.%d23456+05:30")}) {
    ASSERT_EQ(other.velocities.size(), 9U);
    for (std::size_t i = 0; i < 9; ++i)
      EXPECT_EQ(other.velocities[i].time, seconds.velocities[i].time);
  }
  EXPECT_FALSE(csv::parse_iso_time("2023-02-29T00:00:00"));
  EXPECT_FALSE(csv::parse_iso_time("2023-11-14-22-13-20-50"));
  EXPECT_EQ(csv::parse_iso_time("01:00:02,5"), 3602.5);
  EXPECT_EQ(csv::parse_iso_time("1970-01-01 03:00:02+02"), 3602);
  EXPECT_FALSE(csv::parse_iso_time("1970-01-01 03:00:02-0 m"));
}

TEST_F(Csv, AnUnstatedUnitOfTimeFollowsFromTheStep) {
  const auto stamps = [](double first, double step) {
    return table("t,vx,vy", 9, [=](int i) { return printed("%.0f,1,0", first + step * i); });
  };
  // Each start is also a date since 2000 in the next coarser unit.
  for (const auto& [per_second, unit] : {std::pair{1e3, "ms"}, {1e6, "us"}, {1e9, "ns"}}) {
    const Contents contents = read(stamps(1.5e6 * per_second, 0.05 * per_second));
    EXPECT_EQ(contents.velocities.at(1).time, 1500000.05);
    EXPECT_TRUE(contains(contents.findings, "was read in "s + unit));
  }
  EXPECT_TRUE(contains(why_not(stamps(0, 1800)), "pass --unit t=UNIT"));
  EXPECT_TRUE(contains(read(stamps(0, 1)).findings, "pass --rate HZ"));
  const auto frames = table("t,x,y,vr", 40, [](int i) { return printed("%d,1,2,3", i / 4); });
  EXPECT_TRUE(contains(why_not(frames), "pass --rate HZ"));
  EXPECT_EQ(read(stamps(0, 1), {.rate = 10}).velocities.at(3).time, 0.3);
  EXPECT_EQ(read(stamps(0, 50), {.units = {{"t", "s"}}}).velocities.at(1).time, 50);
}

TEST_F(Csv, AFrameColumnGroupsOnlyDetectionsWithStampsOfTheirOwn) {
  const auto scans = [&](int rows_per_frame, double delay) {
    return read(table("frame,t,x,y,vr", 200,
                      [=](int i) {
                        const int scan = i / 10;
                        return printed("%d,%.4f,1,2,3", i / rows_per_frame,
                                       0.1 * scan + delay * (i % 10));
                      }))
        .scans;
  };
  const std::vector<Scan> grouped = scans(10, 0.001);
  ASSERT_EQ(grouped.size(), 20U);
  EXPECT_EQ(grouped[3].time, 0.3);
  EXPECT_EQ(grouped[3].x.size(), 10U);
  EXPECT_EQ(scans(50, 0).size(), 20U);    // key frames
  EXPECT_EQ(scans(1000, 0).size(), 20U);  // a label
}

TEST_F(Csv, SlotsThatComeInBurstsFormScans) {
  const auto slots = [&](int pause) {
    return read(table("time_us,x,y,vr", 640,
                      [=](int i) { return printed("%d,1,2,3", 250 * i + pause * (i / 64)); }));
  };
  const Contents bursts = slots(34'000);
  ASSERT_EQ(bursts.scans.size(), 10U);
  EXPECT_EQ(bursts.scans[2].time, 0.1);
  EXPECT_EQ(bursts.scans[2].x.size(), 64U);
  EXPECT_EQ(bursts.findings, "");
  EXPECT_TRUE(contains(slots(0).findings, "single_detections"));
}

TEST_F(Csv, PolarAndRelativeVelocityColumns) {
  const Scan polar =
      read("t,range,azimuth_deg,Elevation (\xB0),doppler\n0,2,60,30,1\n").scans.at(0);
  EXPECT_NEAR(polar.x[0], std::sqrt(3.0) / 2, 1e-6);
  EXPECT_NEAR(polar.y[0], 1.5, 1e-6);
  EXPECT_NEAR(polar.z[0], 1, 1e-6);
  EXPECT_NEAR(read("t,range,azimuth,z,doppler\n0,5,0,3,1\n").scans.at(0).x[0], 4, 1e-5);
  EXPECT_FLOAT_EQ(read("t,x,y,vx,vy,vx_comp,speed\n0,3,4,-10,5,0,11\n").scans.at(0).doppler[0], -2);
  // x and y that disagree with the range are in another frame.
  EXPECT_FLOAT_EQ(read("t,range,azimuth,x,y,vr\n0,5,0,8.5,1,1\n").scans.at(0).x[0], 5);
  EXPECT_FLOAT_EQ(read("t,range,bearing,x,y,vr\n0,0,0,8.5,1,1\n").scans.at(0).x[0], 8.5);
}

TEST_F(Csv, AYForwardAzimuthMayStartFromEitherAxis) {
  for (const std::string azimuth : {"30", "60"}) {
    const Contents contents =
        read("t,range,azimuth_deg,vr\n0,2," + azimuth + ",1\n", {.axes = Axes::y_forward});
    EXPECT_EQ(contents.points(), "0.000000: (1.000 1.732 1.000)\n");
  }
}

TEST_F(Csv, DirectionsInDegreesAreNeverSilentlyRadians) {
  const auto fan = [](const char* header, double azimuth, double elevation) {
    return table(header, 21, [=](int i) {
      return printed("0,10,%g,%g,1", azimuth * (i - 10) / 10, elevation * (i - 10) / 10);
    });
  };
  const Contents wide = read(fan("t,range,azimuth,elevation,vr", 60, 10));
  EXPECT_NEAR(wide.scans.at(0).x.back(), 5 * std::cos(radians(10)), 1e-5);
  EXPECT_TRUE(contains(wide.findings, "'azimuth' was read in deg"));
  EXPECT_TRUE(contains(wide.findings, "'elevation' was read in deg"));
  EXPECT_EQ(read(fan("t,range,azimuth,elevation,vr", 3.1, 0.3)).findings, "");
  EXPECT_TRUE(contains(why_not(fan("t,range,azimuth,elevation,vr", 5, 0)), "--unit azimuth=deg"));
  EXPECT_TRUE(
      contains(why_not(fan("t,range,azimuth,elevation,vr", 6000, 0)), "--unit azimuth=deg"));
  EXPECT_TRUE(
      contains(why_not(fan("t,range,azimuth_deg,elevation,vr", 60, 1.2)), "--unit elevation=deg"));
  const std::string late = table("t,range,azimuth,vr", 5001, [](int i) {
    return printed("%d.5,9,%d,1", i / 100, i < 5000 ? 1 : 45);
  });
  EXPECT_TRUE(contains(why_not(late), "line 5002: 45 in column 'azimuth' is too large"));
}

TEST_F(Csv, TurnsInDegreesAreNeverSilentlyRadians) {
  const auto gyro = [](double peak, double speed) {
    return table("t,yaw_rate,speed", 100,
                 [=](int i) { return printed("%g,%g,%g", 0.1 * i, peak * i / 99, speed); });
  };
  const Collected fast = aiding(gyro(30, 5), Content::yaw_rate);
  EXPECT_NEAR(fast.yaw_rate.back().yaw_rate, radians(30), 1e-12);
  EXPECT_EQ(fast.yaw_rate.back().speed, 5);
  EXPECT_TRUE(contains(text_of(fast.findings), "was read in deg/s"));
  EXPECT_EQ(aiding(gyro(2.5, 1), Content::yaw_rate).yaw_rate.back().yaw_rate, 2.5);
  EXPECT_TRUE(contains(refusal([&] { aiding(gyro(2.5, 25), Content::yaw_rate); }),
                       "--unit yaw_rate=deg/s"));

  const auto laps = [](double scale) {
    return table("t,x,y,yaw", 300, [=](int i) {
      const double yaw = 0.04 * i;
      return printed("%g,%f,%f,%.12f", 0.1 * i, 20 * std::sin(yaw), -20 * std::cos(yaw),
                     scale * yaw);
    });
  };
  EXPECT_TRUE(aiding(laps(1), Content::poses).findings.empty());
  EXPECT_NEAR(aiding(laps(degrees(1)), Content::poses).poses.back().yaw, 11.96, 1e-9);
  EXPECT_TRUE(contains(refusal([&] { aiding(laps(-1), Content::poses); }), "compass heading"));
}

TEST_F(Csv, TheRadarsClockOptionsHoldForAidingOnlyWhereTheyFit) {
  const InputOptions options{.columns = {{"t", "tick"}}, .units = {{"t", "ms"}}};
  EXPECT_EQ(aiding("t,yaw_rate\n0.1,0\n0.2,0\n", Content::yaw_rate, options).yaw_rate.at(1).time,
            0.2);
  EXPECT_EQ(aiding("tick,yaw_rate\n1,0\n2,0\n", Content::yaw_rate, options).yaw_rate.at(1).time,
            0.002);
}

TEST_F(Csv, VelocitiesWithAndWithoutCovariance) {
  const Contents contents = read(
      "t,vx,vy,cov_xx,cov_xy,cov_yy,inliers\n0.1,1.123456789012,-2,0.04,0.01,0.09,30\n0.2,1,2,,,,"
      "\n");
  ASSERT_EQ(contents.velocities.size(), 2U);
  const EgoVelocity& full = contents.velocities[0];
  EXPECT_EQ(std::tie(full.vx, full.vy, full.cov_xx, full.cov_xy, full.cov_yy, full.inliers),
            std::tuple(1.123456789012, -2.0, 0.04, 0.01, 0.09, 30));
  EXPECT_EQ(contents.velocities[1].cov_xx, 0);
  EXPECT_EQ(contents.velocities[1].inliers, 0);
}

TEST_F(Csv, ASensorColumnSeparatesInterleavedRadars) {
  const Contents contents =
      read("t,sensor,x,y,vr\n0.1,#1,1,1,1\n0.1,h\xF6he,2,2,2\n0.1,#1,3,3,3\n0.2,#1,4,4,4\n");
  EXPECT_EQ(contents.names, (std::vector<std::string>{"#1", "h\\xF6he", "#1"}));
  EXPECT_EQ(contents.scans.at(0).x, (std::vector<float>{1, 3}));
}

TEST_F(Csv, AClockThatStartsAgainIsNotSortedAway) {
  const auto scans = [](const std::function<double(int)>& time) {
    return table("t,x,y,vr", 800, [&](int i) { return printed("%.3f,1,2,3", time(i / 4)); });
  };
  EXPECT_TRUE(contains(why_not(scans([](int i) { return 0.1 * (i % 100); })),
                       "line 402: time starts again"));
  EXPECT_EQ(read(scans([](int i) { return 0.1 * ((i + 100) % 200); })).scans.size(), 200U);
  EXPECT_EQ(read(scans([](int i) { return 0.1 * (199 - i); })).scans.front().time, 0);
}

TEST_F(Csv, Mounts) {
  const std::vector<Mount> mounts = read_mounts(write(
      "m.csv", "Name;X;Y;Yaw (deg);z;pitch_deg\nrear left;-0,5;0,6;170;0,4;\nfront;3;0;0;0,5;2\n"));
  ASSERT_EQ(mounts.size(), 2U);
  EXPECT_EQ(std::tie(mounts[0].name, mounts[0].x, mounts[0].y, mounts[0].z, mounts[0].roll),
            std::tuple("rear left"s, -0.5, 0.6, 0.4, 0.0));
  EXPECT_TRUE(std::isnan(mounts[0].pitch));
  EXPECT_DOUBLE_EQ(mounts[0].yaw, radians(170));
  EXPECT_DOUBLE_EQ(mounts[1].pitch, radians(2));
  const auto why = [&](const std::string& text) {
    return refusal([&] { read_mounts(write("m.csv", text)); });
  };
  EXPECT_TRUE(contains(why("name,x,y,yaw\na,1,2,90\n"), "rename it yaw_deg"));
  EXPECT_TRUE(contains(why("name,x,y,yaw_deg,pitch\na,1,2,90,1\n"), "rename it pitch_deg"));
  EXPECT_TRUE(
      contains(why("name,x,y,yaw_deg\na,1,2,9\na,1,2,9\n"), "line 3: 'a' has a mount already"));
  EXPECT_TRUE(contains(why("name,x,y,yaw_deg\n,1,2,9\n"), "line 2: column 'name' has no value"));
  const std::vector<Mount> open =
      read_mounts(write("m.csv", "name,x,y,yaw_deg\nnull,,,\n'=x,,2,\n"));
  ASSERT_EQ(open.size(), 2U);
  EXPECT_EQ(open[0].name + open[1].name, "null=x");
  EXPECT_TRUE(std::isnan(open[0].y) && std::isnan(open[1].x) && open[1].y == 2);
  EXPECT_TRUE(std::isnan(read_mounts(write("m.csv", "name,yaw_deg\na,9\n")).at(0).x));
}

TEST_F(Csv, MutatedFilesAreReadOrRefused) {
  const std::string spreadsheet =
      "sensor;frame;time;range;azimuth;vr\n"
      "\"a\";1;2024-01-01T00:00:00,5Z;1,5;0,2;3\n"
      "b;2;2024-01-01T00:00:01Z;2;1;3\n";
  const std::vector<std::string> seeds = {
      clean(), gzipped(clean()), "\xFF\xFE" + utf16(clean(), false), spreadsheet,
      "t,vx,vy,cov_xx,cov_xy,cov_yy,inliers\n100,1,2,1,0,1,5\n150,1,2,1,0,1,5\n200,1,2,1,0,1,5\n"};
  const std::string alphabet = ",;\t\"\n\r#-.e09:\0\xFF"s;
  std::mt19937 random(1);
  int accepted = 0;
  for (std::size_t round = 0; round < 1000; ++round) {
    std::string text = seeds[round % seeds.size()];
    for (std::size_t edit = 0; edit <= round % 3; ++edit) {
      const std::size_t at = random() % text.size();
      const std::size_t removed = random() % 3;
      const std::size_t added = random() % 3;
      text.replace(at, removed, added, alphabet[random() % alphabet.size()]);
    }
    const std::string reason = why_not(text);
    if (reason == "(not refused)") {
      ++accepted;
    } else {
      EXPECT_TRUE(contains(reason, "radar.csv"));
    }
  }
  EXPECT_GT(accepted, 100);
  EXPECT_LT(accepted, 900);
}

TEST(Polar, AgreesWithSineAndCosine) {
  for (const double widest : {7.9, 1000.0}) {
    std::vector<float> angles;
    for (int i = -5000; i <= 5000; ++i) angles.push_back(static_cast<float>(widest * i / 5000));
    std::vector<float> x(angles.size(), 1);
    std::vector<float> y = angles;
    csv::polar_to_cartesian(x, y);
    for (std::size_t i = 0; i < angles.size(); ++i) {
      ASSERT_NEAR(x[i], std::cos(double{angles[i]}), 3e-7);
      ASSERT_NEAR(y[i], std::sin(double{angles[i]}), 3e-7);
    }
  }
}

TEST(RowSorter, MergesRunsFromDiskInAStableOrder) {
  std::mt19937 random(3);
  std::vector<csv::Row> rows;
  for (std::uint64_t line = 0; line < 1000; ++line) {
    rows.push_back({.time = static_cast<double>(random() % 50), .line = line});
  }
  csv::RowSorter sorter(64);
  sorter.add(rows);
  std::stable_sort(rows.begin(), rows.end(),
                   [](const auto& a, const auto& b) { return a.time < b.time; });
  std::size_t count = 0;
  sorter.drain([&](std::span<const csv::Row> sorted) {
    for (const csv::Row& row : sorted) EXPECT_EQ(row.line, rows.at(count++).line);
  });
  EXPECT_EQ(count, rows.size());
}

TEST(ShortDecimal, IsReadAsTheStandardLibraryReadsIt) {
  const std::string alphabet = "00112345678999--..,/:e \n\xB0\xFE";
  std::mt19937 random(1);
  int taken = 0;
  for (int trial = 0; trial < 200'000; ++trial) {
    std::string text(16, ' ');
    for (char& c : text) c = alphabet[random() % alphabet.size()];
    text[random() % 10] = ';';
    const char mark = trial % 2 == 0 ? '.' : ',';
    const std::string cell = text.substr(0, text.find(';'));
    const std::optional<double> expected = csv::parse_exactly(cell, mark);
    double value = 0;
    const char* const after = csv::read_short_decimal(text.data(), mark, ';', value);
    const bool is_short =
        expected && cell.size() <= 8 && cell.back() != mark && cell.find('e') == std::string::npos;
    ASSERT_EQ(after, is_short ? &text[cell.size() + 1] : nullptr) << cell;
    if (!is_short) continue;
    ASSERT_EQ(value, expected) << cell;
    ASSERT_EQ(std::signbit(value), std::signbit(expected.value_or(0))) << cell;
    ++taken;
  }
  EXPECT_GT(taken, 10'000);
  EXPECT_EQ(csv::parse_number("1e-999", '.'), 0);
  EXPECT_EQ(csv::parse_number("1e999", '.'), HUGE_VAL);
}

TEST_F(Csv, ACharacterMayEndABlockThatPlainTextFollows) {
  constexpr std::size_t kBlock = 1 << 17;
  for (const auto& [letter, shown] : {std::pair{"\xC3\xB6", "\xC3\xB6"}, {"\xE4", "\\xE4"}}) {
    std::string text = "t,x,y,doppler,sensor\n0.05,10.5,2.25,-1.5,a\n#";
    const std::string row = "\n0.1,11.5,2.5,-1.75,h";
    text.resize(kBlock - 1 - row.size(), ' ');
    EXPECT_EQ(read(text + row + letter + "he\n").names.at(1), "h"s + shown + "he");
  }
}

}  // namespace
}  // namespace radarcal::io
