#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmath>

#include "radarcal/io/write.hpp"
#include "support/angles.hpp"
#include "support/random.hpp"
#include "write/output/escape.hpp"
#include "write/output/output_file.hpp"
#include "write/output/scratch_folder.hpp"
#include "write/output/tables.hpp"

namespace radarcal::io {
namespace {

namespace fs = std::filesystem;
using ::testing::IsSubstring;
using testing::ScratchFolder;
using Names = std::set<std::string>;

std::vector<double> numbers_in(const std::string& row) {
  std::vector<double> numbers;
  std::istringstream cells(row);
  for (std::string cell; std::getline(cells, cell, ',');) numbers.push_back(std::stod(cell));
  return numbers;
}

TEST(Escape, KeepsTextAndSpellsOutTheRest) {
  EXPECT_EQ(escape("vorn-ü ±3° 雷达 🚗"), "vorn-ü ±3° 雷达 🚗");
  EXPECT_EQ(escape("a\x1b[2J\r\n\x7f"), R"(a\x1b[2J\x0d\x0a\x7f)");
  EXPECT_EQ(escape("\xc2\x9b"), R"(\xc2\x9b)") << "a control character of two bytes";
  EXPECT_EQ(escape("\xc0\xaf \xed\xa0\x80 \xe2\x82"), R"(\xc0\xaf \xed\xa0\x80 \xe2\x82)");
  EXPECT_EQ(escape_lines("a\nb\a"), "a\nb\\x07");
}

TEST(Tables, VelocitiesReadBackExactly) {
  Random random(1);
  for (int i = 0; i < 100; ++i) {
    const EgoVelocity velocity = {.time = 1.7e9 + random.uniform(),
                                  .vx = random.normal(),
                                  .vy = random.normal(),
                                  .cov_xx = 1e-7 * random.uniform(),
                                  .inliers = i};
    std::string row;
    append_row(row, velocity);
    EXPECT_EQ(numbers_in(row), (std::vector<double>{velocity.time, velocity.vx, velocity.vy,
                                                    velocity.cov_xx, 0, 0, 1.0 * i}));
  }
}

TEST(Tables, SeveralRadarsAreMergedInTimeAndTheirNamesStayText) {
  Recording recording = {.drives = {{.radars = {{.name = "-45", .velocities = {{1}, {4}}}}}}};
  EXPECT_EQ(velocities_csv(recording),
            "t,vx,vy,cov_xx,cov_xy,cov_yy,inliers\n1,0,0,0,0,0,0\n4,0,0,0,0,0,0\n");
  recording.drives[0].radars.push_back({.name = "a,\"b\"", .velocities = {{2}}});
  recording.drives[0].radars.push_back({.name = "=1+1", .velocities = {{3}}});
  EXPECT_EQ(velocities_csv(recording), R"(t,vx,vy,cov_xx,cov_xy,cov_yy,inliers,sensor
1,0,0,0,0,0,0,-45
2,0,0,0,0,0,0,"a,""b"""
3,0,0,0,0,0,0,'=1+1
4,0,0,0,0,0,0,-45
)");
}

TEST(Tables, VzComesLastAndIsZeroForARadarWithoutElevation) {
  const EgoVelocity velocity = {.time = 1, .vz = 2, .cov_xz = 3, .cov_yz = 4, .cov_zz = 5};
  const Recording recording = {
      .drives = {
          {.radars = {
               {.name = "'=a", .statistics = {.has_elevation = true}, .velocities = {velocity}},
               {.name = "flat", .velocities = {velocity}}}}}};
  EXPECT_EQ(velocities_csv(recording),
            "t,vx,vy,cov_xx,cov_xy,cov_yy,inliers,sensor,vz,cov_xz,cov_yz,cov_zz\n"
            "1,0,0,0,0,0,0,''=a,2,3,4,5\n1,0,0,0,0,0,0,flat,0,0,0,0\n");
}

TEST(Tables, DetectionsArePolarAndRoundedAsStated) {
  std::string rows;
  append_rows(rows, {1700000000.000001, {3, 0}, {4, -0.05F}, {}, {-12.5, 0.00996F}});
  EXPECT_EQ(rows,
            "1700000000.000001,5.000,0.92730,-12.5000\n"
            "1700000000.000001,0.050,-1.57080,0.0100\n");
  rows.clear();
  append_rows(rows, {0, {3}, {4}, {-12}, {INFINITY}});
  EXPECT_EQ(rows, "0.000000,13.000,0.92730,-1.17601,inf\n");
}

TEST(Tables, HaveTheCanonicalColumns) {
  EXPECT_EQ(yaw_rate_csv({{1, 0.5}}), "t,yaw_rate\n1,0.5\n");
  EXPECT_EQ(yaw_rate_csv({{1, 0.5, 0, -2}, {2, 0}}), "t,yaw_rate,speed\n1,0.5,-2\n2,0,\n");
  EXPECT_EQ(poses_csv({{1, 2, 3, 0.5}}), "t,x,y,yaw\n1,2,3,0.5\n");
  EXPECT_EQ(mounts_csv({{"a", 1, 2, radians(30), 3, kPi, radians(-15)}}),
            "name,x,y,yaw_deg,z,roll_deg,pitch_deg\na,1,2,30,3,180,-15\n");
  EXPECT_EQ(poses_csv({{1, 2, 3, 0, 4}}), "t,x,y,z,qx,qy,qz,qw\n1,2,3,4,0,0,0,1\n");
  EXPECT_EQ(imu_csv({{1, 2, 3, 4, 5, 6, 7}}), "t,wx,wy,wz,ax,ay,az\n1,2,3,4,5,6,7\n");
  EXPECT_TRUE(mounts_csv({{"a", std::nan(""), 2, std::nan("")}}).ends_with("\na,,2,,0,0,0\n"));
  Calibration calibration = {.metric = true, .motion = {{7, 1, 2, 3, 4}}};
  EXPECT_EQ(motion_csv(calibration),
            "t,vx,vy,yaw_rate,cov_xx,cov_xy,cov_yy,cov_xw,cov_yw,cov_ww,drive\n"
            "1,2,3,4,0,0,0,0,0,0,7\n");
  calibration.metric = false;
  EXPECT_PRED_FORMAT2(IsSubstring, "t,vx,vy,omega_gamma,", motion_csv(calibration));
}

TEST(WriteFile, ReplacesAFileAndKeepsItsPermissions) {
  const ScratchFolder folder;
  const fs::perms private_file = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(folder.write("a", "the longer old text"), private_file);
  write_file(folder.path("a"), "new");
  EXPECT_EQ(folder.read("a"), "new");
  EXPECT_EQ(fs::status(folder.path("a")).permissions(), private_file);
  EXPECT_EQ(folder.names(), Names{"a"});
}

TEST(WriteFile, LeavesNoTraceUntilCommitted) {
  const ScratchFolder folder;
  OutputFile(folder.write("a", "old")).write("new");
  OutputFile(folder.path("b")).write("new");
  EXPECT_EQ(folder.read("a"), "old");
  EXPECT_EQ(folder.names(), Names{"a"});
}

TEST(WriteFile, WritesThroughALinkEvenIfItsTargetIsNew) {
  const ScratchFolder folder;
  fs::create_symlink("target", folder.path("link"));
  write_file(folder.path("link"), "text");
  EXPECT_TRUE(fs::is_symlink(folder.path("link")));
  EXPECT_EQ(folder.read("target"), "text");
}

TEST(WriteFile, WritesIntoAPipe) {
  const ScratchFolder folder;
  ASSERT_EQ(::mkfifo(folder.path("pipe").c_str(), 0600), 0);
  const int reader = ::open(folder.path("pipe").c_str(), O_RDONLY | O_NONBLOCK);
  write_file(folder.path("pipe"), "text");
  std::string text(4, ' ');
  EXPECT_EQ(::read(reader, text.data(), text.size()), 4);
  EXPECT_EQ(text, "text");
  EXPECT_TRUE(fs::is_fifo(folder.path("pipe")));
  ::close(reader);
}

TEST(WriteFile, AppendsToADescriptorThatAShellOpened) {
  const ScratchFolder folder;
  const int log = ::open(folder.write("log", "old ").c_str(), O_WRONLY | O_APPEND);
  write_file("/dev/fd/" + std::to_string(log), "new");
  ::close(log);
  EXPECT_EQ(folder.read("log"), "old new");
}

TEST(WriteFile, RefusesAPathThatCanBeNoFile) {
  const ScratchFolder folder;
  fs::create_symlink("loop", folder.path("loop"));
  EXPECT_THROW(write_file("", ""), InputError);
  EXPECT_THROW(write_file(folder.path(), ""), InputError);
  EXPECT_THROW(write_file(folder.path("absent/a"), ""), InputError);
  EXPECT_THROW(write_file(folder.path("loop"), ""), InputError);
  EXPECT_THROW(write_file(folder.path(std::string(300, 'a')), ""), InputError);
  EXPECT_EQ(folder.names(), Names{"loop"});
}

}  // namespace
}  // namespace radarcal::io
