#include <sys/stat.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <random>
#include <sstream>
#include <thread>

#include "read/input/input_spec.hpp"
#include "read/input/options.hpp"
#include "read/input/scratch.hpp"
#include "shared_data.hpp"
#include "support/angles.hpp"

namespace radarcal::io {
namespace {

using testing::contains;
using testing::refusal;
using testing::text_of;

/// A radar that moves at (5, 1) m/s past 40 targets, at 10 Hz.
struct Log {
  double start = 0;
  int scans = 20;
  std::string prefix;
  bool y_forward = false;

  std::vector<std::string> lines() const {
    std::mt19937 random(7);
    std::uniform_real_distribution<double> uniform(-1, 1);
    std::vector<std::string> rows;
    for (int scan = 0; scan < scans; ++scan) {
      for (int target = 0; target < 40; ++target) {
        const double azimuth = uniform(random);
        const double range = 30 + 20 * uniform(random);
        const double x = range * std::cos(azimuth);
        const double y = range * std::sin(azimuth);
        const double doppler = std::round(-50 * (5 * x + y) / range + uniform(random)) / 50;
        std::ostringstream row;
        row << prefix << start + 0.1 * scan << ',' << (y_forward ? -y : x) << ','
            << (y_forward ? x : y) << ',' << doppler << '\n';
        rows.push_back(row.str());
      }
    }
    return rows;
  }

  std::string rows() const {
    std::string text;
    for (const std::string& line : lines()) text += line;
    return text;
  }

  std::string csv() const { return "t,x,y,doppler\n" + rows(); }
};

std::string with_sensors(int scans = 20) {
  return "sensor,t,x,y,doppler\n" + Log{0.05, scans, "right,"}.rows() +
         Log{0, scans, "left,"}.rows();
}

std::string gyro(int from, int to) {
  std::string text = "t,yaw_rate\n";
  for (int i = 10 * from; i < 10 * to; ++i) text += std::to_string(0.1 * i) + ",0.25\n";
  return text;
}

/// As "front left | front".
std::string names_of(const Recording& recording) {
  std::string text;
  for (const Drive& drive : recording.drives) {
    if (!text.empty()) text += "| ";
    for (const Track& track : drive.radars) text += track.name + ' ';
  }
  return text.substr(0, text.size() - 1);
}

std::vector<double> numbers_of(const Recording& recording) {
  std::vector<double> numbers;
  for (const Track& track : recording.drives.at(0).radars) {
    for (const EgoVelocity& v : track.velocities)
      numbers.insert(numbers.end(), {v.time, v.vx, v.vy, v.cov_xx});
  }
  return numbers;
}

Recording read(const std::vector<std::string>& inputs, const ReadOptions& options = {}) {
  return read_recording({{.radars = inputs}}, options);
}

using Inputs = testing::ScratchTest;

TEST_F(Inputs, Syntax) {
  const auto parts = [](const std::string& text) {
    const InputSpec input = parse_input(text);
    return input.name + '|' + input.path + '|' + input.topic;
  };
  const std::string odd = write("run=1/12:30.bag", "");
  EXPECT_EQ(parts(odd), '|' + odd + '|');
  EXPECT_EQ(parts("front=" + odd + ":/radar/points"), "front|" + odd + "|/radar/points");
  EXPECT_EQ(parts("a=gone.mcap:/b"), "a|gone.mcap|/b");
  EXPECT_EQ(radar_name({.path = "logs/left.2.CSV.gz"}, ""), "left.2");
  EXPECT_TRUE(contains(refusal([] { read({"front=gone.csv"}); }), "gone.csv: no such file"));
}

TEST_F(Inputs, RadarsKeepTheOrderGivenAndGoByNameWithinAnInput) {
  const std::string rear = write("rear.csv", Log{}.csv());
  const std::string both = write("both.csv", with_sensors());
  const Recording recording = read({rear, both, "twin=" + rear});
  EXPECT_EQ(names_of(recording), "rear left right twin");
  const Track& track = recording.drives[0].radars[0];
  ASSERT_EQ(track.velocities.size(), 20U);
  EXPECT_NEAR(track.velocities[5].vx, 5, 0.02);
  EXPECT_NEAR(track.velocities[5].vy, 1, 0.02);
  EXPECT_EQ(names_of(read({"right=" + both})), "right");
  EXPECT_TRUE(contains(refusal([&] { read({"top=" + both}); }), "several radars (left, right)"));
}

TEST_F(Inputs, PartsOfARadarAreJoinedUnlessTheyOverlap) {
  const std::string early = write("1/front.csv", Log{0}.csv());
  const Recording joined = read({write("2/front.csv", Log{2}.csv()), early});
  ASSERT_EQ(names_of(joined), "front");
  const Track& track = joined.drives[0].radars[0];
  EXPECT_EQ(track.statistics.scans, 40U);
  EXPECT_EQ(track.velocities.front().time, 0);
  EXPECT_EQ(track.statistics.last_time, 3.9);

  const std::string overlapping = write("3/front.csv", Log{1}.csv());
  EXPECT_TRUE(contains(refusal([&] { read({early, overlapping}); }), "put --drive between them"));
  EXPECT_EQ(names_of(read_recording({{{early}}, {{overlapping}}})), "front | front");
}

TEST_F(Inputs, AFolderIsADriveAndWhatHoldsNoRadarIsPassedOver) {
  write("drive/left.csv", Log{}.csv());
  write("drive/front.txt", Log{}.csv());
  write("drive/reference/mounts.csv", "name,x,y,yaw_deg\nleft,1,2,3\n");
  write("drive/gyro.csv", gyro(0, 2));
  write("drive/odometry.csv", "t,x,y,vx,vy\n0.1,0,0,5,0\n0.2,0.5,0,5,0\n");
  write("drive/motion.csv", "t,vx,vy,yaw_rate\n0.1,5,0,0\n");
  write("drive/notes.txt", "The columns are\nt,range,azimuth,doppler\nas the driver wrote them.\n");
  write("drive/camera.jpg", std::string("\xFF\xD8\xFF\0\0\x01", 6));
  write("drive/._left.csv", std::string(9, '\0'));
  const Recording recording =
      read({path("drive"), write("loose.csv", Log{}.csv()), path("drive/")});
  EXPECT_EQ(names_of(recording), "front left | loose | front left");
  EXPECT_TRUE(contains(text_of(recording.findings), "pass it with --yaw-rate"));
  EXPECT_TRUE(
      contains(refusal([&] { read({path("drive/reference")}); }), "holds no radar recording"));

  for (const std::string& corrupt : {Log{}.csv() + "2,x,y,z\n", std::string(99, '\0'),
                                     std::string("t,range,azimuth\n0,1,1\n")}) {
    write("drive/rear.csv", corrupt);
    EXPECT_TRUE(contains(refusal([&] { read({path("drive")}); }), "rear.csv: "));
  }
}

TEST_F(Inputs, AidingGoesToTheDrivesThatItOverlaps) {
  for (const char* name : {"/a.csv", "/b.csv"}) {
    write("early" + std::string(name), Log{0}.csv());
    write("late" + std::string(name), Log{100}.csv());
  }
  const auto aided = [&](const char* first, const std::string& rates) {
    return read_recording({{{path(first), path("late")}, write("gyro.csv", rates)}});
  };
  const Recording recording = aided("early", gyro(99, 103));
  EXPECT_TRUE(recording.drives.at(0).yaw_rate.empty());
  EXPECT_EQ(recording.drives.at(1).yaw_rate.size(), 40U);
  EXPECT_TRUE(contains(refusal([&] { aided("early", gyro(50, 52)); }), "do not overlap in time"));
  EXPECT_TRUE(contains(refusal([&] { aided("late", gyro(99, 103)); }), "could belong to"));
}

TEST_F(Inputs, OptionsForOneRadarOverrideThoseForAll) {
  const std::string both = write("both.csv", with_sensors());
  ReadOptions options{.all = {.doppler_sign = -1}, .radars = {{"left", {.doppler_sign = 1}}}};
  const Drive drive = read({both}, options).drives.at(0);
  EXPECT_NEAR(drive.radars[0].velocities.at(0).vx, 5, 0.02);
  EXPECT_NEAR(drive.radars[1].velocities.at(0).vx, -5, 0.02);

  options.radars["lfet"].upside_down = true;
  EXPECT_TRUE(
      contains(refusal([&] { read({both}, options); }), "'lfet', but the radars are left, right"));
  options.allow_missing_radars = true;
  EXPECT_EQ(names_of(read({both}, options)), "left right");
}

TEST(RadarOptions, TiltComesFromTheNominalMountAndIsFlippedOnce) {
  ReadOptions options{
      .nominal = {{.name = "level"},
                  {.name = "tilted", .roll = 0.1, .pitch = 0.2},
                  {.name = "flipped", .roll = -3.1},
                  {.name = "ti_link", .yaw = -kPi / 2, .roll = -0.3, .driver_axes = true}}};
  EXPECT_FALSE(radar_options(options, "level").pitch);
  const Mount in_camera{.name = "front", .yaw = kPi / 2, .pitch = -kPi / 2, .frame = "optical"};
  EXPECT_FALSE(radar_options({.nominal = {in_camera}}, "front").pitch);
  EXPECT_EQ(radar_options(options, "tilted").pitch, 0.2);
  EXPECT_EQ(radar_options(options, "other", "/tilted").roll, 0.1);
  options.all.upside_down = true;
  EXPECT_EQ(radar_options(options, "other").roll, kPi);
  EXPECT_EQ(radar_options(options, "flipped").roll, -3.1);
  EXPECT_NEAR(radar_options(options, "tilted").roll.value_or(0), 0.1 - kPi, 1e-12);

  // A frame whose y is the boresight looks down by rolling about its x.
  options.all = {.axes = Axes::y_forward};
  const radarcal::RadarOptions ti = radar_options(options, "ti", "ti_link");
  EXPECT_EQ(radar_options(options, "ti_link").pitch, ti.pitch);
  EXPECT_NEAR(ti.pitch.value_or(0), 0.3, 1e-12);
  EXPECT_FALSE(ti.roll);
}

TEST_F(Inputs, YForwardIsPointedOutUntilTheAxesAreGiven) {
  const std::string ti = write("my ti.csv", Log{.y_forward = true}.csv());
  EXPECT_TRUE(contains(text_of(read({ti}).findings), "looks_y_forward"));
  EXPECT_TRUE(contains(inspect({ti}), "calibrate '" + ti + "' --axes 'my ti=y-forward'"));
  const Recording turned = read({ti}, {.all = {.axes = Axes::y_forward}});
  EXPECT_TRUE(turned.findings.empty());
  EXPECT_NEAR(turned.drives[0].radars[0].velocities.at(0).vy, 1, 0.02);
  const std::string plain = write("plain.csv", Log{}.csv());
  EXPECT_TRUE(read({plain}).findings.empty());
  EXPECT_TRUE(contains(text_of(read({plain}, {.all = {.axes = Axes::y_forward}}).findings),
                       "looks_x_forward"));
}

TEST_F(Inputs, ThreadsChangeNothingAndProgressEndsAtOne) {
  const std::vector<std::string> inputs = {write("both.csv", with_sensors(700)),
                                           write("rear.csv", Log{0, 700}.csv())};
  const std::vector<double> alone = numbers_of(read(inputs, {.threads = 1}));
  EXPECT_EQ(alone.size(), 3U * 700 * 4);
  for (const int threads : {2, 7}) {
    std::vector<double> shares;
    const auto record = [&](double share) { shares.push_back(share); };
    EXPECT_EQ(numbers_of(read(inputs, {.threads = threads, .progress = record})), alone);
    ASSERT_GT(shares.size(), 5U);
    EXPECT_TRUE(std::is_sorted(shares.begin(), shares.end()));
    EXPECT_EQ(shares.back(), 1);
  }
}

TEST_F(Inputs, AFaultOnAnotherThreadIsReported) {
  const ReadOptions on_its_side{.nominal = {{.name = "left", .roll = kPi / 2}}, .threads = 4};
  EXPECT_TRUE(contains(refusal([&] { read({write("both.csv", with_sensors(700))}, on_its_side); }),
                       "'left'"));
}

TEST_F(Inputs, ShuffledRowsGiveTheSameVelocities) {
  std::vector<std::string> lines = Log{0, 200}.lines();
  std::shuffle(lines.begin(), lines.end(), std::mt19937(4));
  std::string shuffled = "t,x,y,doppler\n";
  for (const std::string& line : lines) shuffled += line;
  EXPECT_EQ(numbers_of(read({write("1/a.csv", shuffled)})),
            numbers_of(read({write("2/a.csv", Log{0, 200}.csv())})));
}

TEST_F(Inputs, APipeIsReadLikeAFile) {
  ASSERT_EQ(::mkfifo(path("pipe").c_str(), 0600), 0);
  const std::string late_first = "t,x,y,doppler\n" + Log{2}.rows() + Log{0}.rows();
  const std::jthread writer([&] { std::ofstream(path("pipe")) << late_first; });
  EXPECT_EQ(numbers_of(read({"a=" + path("pipe")})),
            numbers_of(read({write("a.csv", Log{0}.csv() + Log{2}.rows())})));
}

TEST_F(Inputs, ReplayMergesInTimeOrder) {
  std::vector<double> times;
  std::string order;
  const auto take = [&](const std::string& radar, const auto& item) {
    times.push_back(item.time);
    order += radar + ' ';
  };
  replay({write("both.csv", with_sensors()), write("v.csv", "t,vx,vy\n0.02,1,0\n0.12,1,0\n")}, {},
         take, take);
  EXPECT_EQ(times.size(), 42U);
  EXPECT_TRUE(std::is_sorted(times.begin(), times.end()));
  EXPECT_TRUE(order.starts_with("left v right left v right left right")) << order;
}

TEST_F(Inputs, ReplayPassesOnAPipesScansWhileItIsOpen) {
  ASSERT_EQ(::mkfifo(path("pipe").c_str(), 0600), 0);
  std::atomic<int> scans = 0;
  int scans_before_closing = 0;
  std::jthread writer([&] {
    std::ofstream pipe(path("pipe"));
    pipe << Log{0, 6}.csv() << std::flush;
    for (int wait = 0; wait < 2000 && scans < 5; ++wait) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    scans_before_closing = scans;
  });
  replay({path("pipe")}, {}, [&](const std::string&, const Scan&) { ++scans; }, {});
  writer.join();
  EXPECT_EQ(scans_before_closing, 5);
  EXPECT_EQ(scans, 6);
}

TEST_F(Inputs, InspectDescribesEachInputAndTheNextCommand) {
  const std::string first = write("it's.csv", with_sensors());
  const std::string second = write("again.csv", with_sensors());
  const std::string text = inspect({first, second, write("gyro.csv", gyro(0, 2))},
                                   {.all = {.units = {{"doppler", "m/s"}}}});
  EXPECT_TRUE(contains(text, "radar left: CSV, detections"));
  EXPECT_TRUE(contains(text, "doppler = doppler [m/s]"));
  EXPECT_TRUE(contains(text, "20 at 10.0 Hz, 40 points each, 2D"));
  EXPECT_TRUE(contains(text, "100% of scans"));
  EXPECT_TRUE(contains(text, "yaw rate, without speed"));
  EXPECT_TRUE(contains(text, "calibrate '" + path("it") + "'\\''s.csv' --drive " + second +
                                 " --yaw-rate " + path("gyro.csv") + " --unit doppler=m/s"));
  EXPECT_TRUE(contains(refusal([&] { inspect({write("lidar.csv", "t,x,y,z\n0,1,2,3\n")}); }),
                       "found no 'doppler'"));
}

TEST_F(Inputs, ABagOrACloudWithoutRadarsHidesNoFileBesideIt) {
  SKIP_WITHOUT_SHARED_DATA();
  write("drive/front.csv", Log{}.csv());
  std::filesystem::copy(testing::shared_data("formats/ros1/example-lz4.bag"), path("drive"));
  std::filesystem::copy(testing::shared_data("formats/pcd/ascii.pcd"), path("drive"));
  EXPECT_EQ(names_of(read({path("drive")})), "front");
}

TEST(RealRecordings, AFolderWithItsReferenceFiles) {
  SKIP_WITHOUT_SHARED_DATA();
  const std::string folder = testing::shared_data("nuscenes-0061");
  const Recording recording = read_recording(
      {{{folder}, folder + "/reference/yaw_rate.csv", folder + "/reference/poses.csv"}});
  EXPECT_EQ(names_of(recording), "front left rear_left rear_right right");
  EXPECT_EQ(text_of(recording.findings), "");
  const Drive& drive = recording.drives.at(0);
  EXPECT_EQ(drive.yaw_rate.size(), 938U);
  EXPECT_EQ(drive.poses.size(), 938U);
  EXPECT_NEAR(drive.radars[0].velocities.at(0).vx, drive.yaw_rate.at(0).speed.value_or(0), 0.3);
  EXPECT_EQ(read_mounts(folder + "/reference/mounts.csv").size(), 5U);
}

}  // namespace
}  // namespace radarcal::io
