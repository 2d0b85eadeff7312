#include "read/input/column_table.hpp"

#include <cmath>
#include <limits>

#include "read/input/scratch.hpp"
#include "support/angles.hpp"

namespace radarcal::io {
namespace {

using testing::contains;
using testing::refusal;
using Doubles = std::vector<double>;
using Integers = std::vector<std::int64_t>;

TEST(ColumnTable, HasTheNamesUnitsAndChecksOfACsvFile) {
  const Integers stamps = {1700000000'123456000, 1700000000'123456000,
                           std::numeric_limits<std::int64_t>::min(), 1700000000'223456000};
  const Integers sensors = {0, 0, 0, 1};
  const Integers ranges = {200, 300, 400, 500};
  const Doubles azimuths = {60, 0, 0, 90};
  const Doubles dopplers = {3.6, 7.2, 0, -3.6};
  const ColumnTables tables = {{"table",
                                {{"Time", TimeCells{stamps}},
                                 {"radar", TextCells{sensors, {"a", "b"}}},
                                 {"range_cm", std::span(ranges)},
                                 {"azimuth", std::span(azimuths)},
                                 {"v_r (km/h)", std::span(dopplers)}}}};
  std::map<std::string, Scan> scans;
  std::vector<Finding> findings;
  replay(
      {"table"}, {}, tables,
      [&](const std::string& radar, const Scan& scan) { scans[radar] = scan; }, {},
      [&](const Finding& finding) { findings.push_back(finding); });
  EXPECT_EQ(scans["a"].time, 1700000000.123456);
  EXPECT_NEAR(scans["a"].x.at(0), 1, 1e-6);
  EXPECT_EQ(scans["a"].doppler, (std::vector<float>{1, 2}));
  EXPECT_NEAR(scans["b"].y.at(0), 5, 1e-6);
  EXPECT_TRUE(contains(testing::text_of(findings), "'azimuth' was read in deg"));
  EXPECT_TRUE(contains(testing::text_of(findings), "row 2, column 'Time [ns]'"));
  EXPECT_TRUE(contains(inspect({"table"}, {}, tables), "radar b"));
}

TEST(ColumnTable, ServesForRadarsAidingAndMounts) {
  const Doubles times = {0.1, 0.2, 0.3};
  const Doubles values = {1, 2, 3};
  const Integers names = {0, 1, 2};
  const auto t = std::span(times);
  const auto v = std::span(values);
  const ColumnTables tables = {
      {"v.1", {{"t", t}, {"vx", v}, {"vy", v}}},
      {"gyro", {{"t", t}, {"yaw_rate_deg", v}}},
      {"short", {{"t", t}, {"vx", v.first(2)}}},
      {"cad", {{"name", TextCells{names, {"a", "b", "c"}}}, {"x", v}, {"y", v}, {"yaw_deg", v}}}};
  const Drive drive = read_recording({{{"v.1", "rear=v.1"}, "gyro"}}, {}, tables).drives.at(0);
  EXPECT_EQ(drive.radars.at(0).name, "v");
  EXPECT_EQ(drive.radars.at(1).name, "rear");
  EXPECT_EQ(drive.radars.at(1).velocities.at(2).vx, 3);
  EXPECT_DOUBLE_EQ(drive.yaw_rate.at(1).yaw_rate, radians(2));
  EXPECT_DOUBLE_EQ(read_mounts("cad", tables).at(2).yaw, radians(3));
  EXPECT_TRUE(contains(refusal([&] { inspect({"short"}, {}, tables); }), "differ in length"));
}

}  // namespace
}  // namespace radarcal::io
