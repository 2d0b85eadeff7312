// Logs of an INS or an IMU, as their makers write them.
#include <cmath>
#include <iomanip>
#include <sstream>

#include "read/input/collector.hpp"
#include "read/input/scratch.hpp"
#include "support/angles.hpp"

namespace radarcal::io {
namespace {

using testing::contains;
using testing::refusal;
using testing::text_of;

/// At 10 m/s from 48 degrees north and 11 east, over hills.
struct InsState {
  InsState(int step, double curvature)
      : time(0.1 * step),
        yaw(0.4 + curvature * step),
        east((std::sin(yaw) - std::sin(0.4)) / curvature),
        north((std::cos(0.4) - std::cos(yaw)) / curvature),
        up(2 * std::sin(step / 40.0)),
        nose_up(std::atan(0.05 * std::cos(step / 40.0))) {}

  // WGS 84's radii of curvature there.
  double latitude() const { return 48 + degrees(north / 6370736.2); }
  double longitude() const { return 11 + degrees(east / 6389959.9 / std::cos(radians(48))); }
  double compass() const { return std::fmod(810 - degrees(yaw), 360); }

  double time, yaw, east, north, up, nose_up;
};

class InsLog : public testing::ScratchTest {
 protected:
  using Cells = std::function<std::vector<double>(const InsState&)>;

  static std::string log_of(const std::string& header, const Cells& cells,
                            double curvature = 0.01) {
    std::ostringstream text;
    text << std::setprecision(15) << header << '\n';
    for (int step = 0; step < 200; ++step) {
      const InsState state(step, curvature);
      text << state.time;
      for (const double value : cells(state)) text << ',' << value;
      text << '\n';
    }
    return text.str();
  }

  Collected read(const std::string& text, const InputOptions& own = {},
                 Content content = Content::poses) const {
    Progress unwatched({});
    return collect(find_source({.path = write("ins.csv", text)}), content, {.poses = own},
                   unwatched);
  }

  static void expect_the_path(const Collected& read, double curvature = 0.01) {
    const InsState truth(50, curvature);
    const Pose& pose = read.poses.at(50);
    EXPECT_NEAR(pose.x, truth.east, 1e-3);
    EXPECT_NEAR(pose.y, truth.north, 1e-3);
    EXPECT_NEAR(wrap_angle(pose.yaw - truth.yaw), 0, 1e-4);
  }

  static std::vector<double> with_compass(const InsState& s) {
    return {s.latitude(), s.longitude(), s.compass()};
  }
};

TEST_F(InsLog, ThePathShowsHowTheHeadingCountsWhateverItsName) {
  for (const double curvature : {0.01, 1e-6}) {
    for (const std::string name : {"azimuth", "heading", "yaw_deg"}) {
      SCOPED_TRACE(name + std::to_string(curvature));
      expect_the_path(read(log_of("time,latitude,longitude," + name, with_compass, curvature)),
                      curvature);
    }
    const auto from_east = [](const InsState& s) {
      return std::vector{s.longitude(), s.latitude(), s.yaw};
    };
    expect_the_path(read(log_of("GPSTime,gps_lon,gps_lat,heading", from_east, curvature)),
                    curvature);
  }
  const auto on_a_grid = [](const InsState& s) {
    return std::vector{s.east, s.north, s.compass()};
  };
  expect_the_path(read(log_of("t,Easting,Northing,Azimuth", on_a_grid)));
  expect_the_path(read(log_of("t,latitude,longitude,course", with_compass),
                       {.columns = {{"x", "longitude"}, {"y", "latitude"}, {"yaw", "course"}},
                        .units = {{"yaw", "compass-deg"}}}));
}

TEST_F(InsLog, WhatThePathDoesNotShowIsAskedFor) {
  const std::string sideways = log_of(
      "t,lat,lon,heading",
      [](const InsState& s) {
        return std::vector{s.latitude(), s.longitude(), 120.0};
      },
      1e-6);
  EXPECT_TRUE(contains(refusal([&] { read(sideways); }), "--unit poses=yaw=compass-deg"));
  EXPECT_NEAR(read(sideways, {.units = {{"yaw", "compass-deg"}}}).poses.at(0).yaw, radians(-30),
              1e-9);
  EXPECT_NEAR(read(sideways, {.units = {{"yaw", "deg"}}}).poses.at(0).yaw, radians(120), 1e-9);

  const std::string in_radians = log_of("t,lat,lon,yaw", [](const InsState& s) {
    return std::vector{radians(s.latitude()), radians(s.longitude()), s.yaw};
  });
  EXPECT_TRUE(contains(refusal([&] { read(in_radians); }), "--unit poses=latitude=rad"));
  expect_the_path(read(in_radians, {.units = {{"latitude", "rad"}}}));
}

TEST_F(InsLog, AHeadingTurnsWithTheMeridians) {
  // 0.1 degrees of longitude turn north by their product with the sine of the latitude.
  const Collected far =
      read("t,lat,lon,yaw\n0,48,11,0\n1,48,11.1,0\n", {.units = {{"yaw", "deg"}}});
  EXPECT_NEAR(degrees(far.poses.at(1).yaw), 0.1 * std::sin(radians(48)), 1e-5);
}

TEST_F(InsLog, RollAndPitchAreUsedOrNamed) {
  const auto with_pitch = [&](double sign) {
    return log_of("t,lat,lon,height,roll,pitch,azimuth", [=](const InsState& s) {
      return std::vector{s.latitude(), s.longitude(), s.up, 2.0, sign * degrees(s.nose_up),
                         s.compass()};
    });
  };
  const InsState truth(50, 0.01);
  const Collected aircraft = read(with_pitch(1));
  expect_the_path(aircraft);
  EXPECT_NEAR(aircraft.poses.at(50).z, truth.up, 1e-3);
  EXPECT_NEAR(aircraft.poses.at(50).pitch, -truth.nose_up, 1e-4);
  EXPECT_NEAR(aircraft.poses.at(50).roll, radians(2), 1e-4);

  const Collected other = read(with_pitch(-1));
  EXPECT_EQ(other.poses.at(50).pitch, 0);
  EXPECT_TRUE(contains(text_of(other.findings), "tilt_dropped"));

  const Pose local =
      read("t,easting,northing,altitude,roll,pitch,heading\n0,1,2,3,0.1,0.2,0.3\n").poses.at(0);
  EXPECT_EQ(std::tie(local.z, local.roll, local.pitch), std::tuple(3.0, 0.1, 0.2));
  EXPECT_TRUE(contains(text_of(read("t,x,y,roll,pitch,yaw\n0,1,2,0.1,0.2,0.3\n").findings),
                       "tilt_dropped"));
}

TEST_F(InsLog, PosesWithNoAttitudeAreNamed) {
  EXPECT_TRUE(contains(refusal([&] { read("t,lat,lon,alt\n0,48,11,500\n"); }), "no attitude"));
  EXPECT_TRUE(contains(refusal([&] { read("t,x,y,z,qx,qy,qz\n0,0,0,0,0,0,0\n"); }), "no 'qw'"));
  const auto unturned = [](const InsState& s) {
    return std::vector<double>{s.east, s.north, 0, 0, 0, 0, 1};
  };
  EXPECT_TRUE(
      contains(text_of(read(log_of("t,x,y,z,qx,qy,qz,qw", unturned)).findings), "no_attitude"));
  EXPECT_EQ(text_of(read(log_of("t,x,y,z,qx,qy,qz,qw", unturned, 1e-6)).findings), "");
}

TEST_F(InsLog, AFewBadRowsAreSkippedButManyAreAnError) {
  const std::string sound = log_of("t,x,y,z,qx,qy,qz,qw", [](const InsState& s) {
    return std::vector<double>{s.east, s.north, 0, 0, 0, std::sin(s.yaw / 2), std::cos(s.yaw / 2)};
  });
  for (const std::string bad :
       {"30,1,2\n", "\"30,1,2,3,0,0,0,1\n", "30,1,2,3,0,0,0,9\n", "30,1,2,3,0,0,O,1\n"}) {
    const Collected few = read(sound + bad + "31,1,2,3,0,0,0,1\n");
    EXPECT_EQ(few.poses.size(), 201U);
    EXPECT_TRUE(contains(text_of(few.findings), "line 202"));
    if (bad.starts_with('"')) continue;  // Two such lines would be one cell.
    std::string many = sound;
    for (int i = 0; i < 11; ++i) many += bad;
    EXPECT_TRUE(contains(refusal([&] { read(many); }), "line 202"));
  }
  std::string unaligned = sound;
  for (int i = 0; i < 50; ++i) unaligned += "30,1,2,3,0,0,0,0\n";
  EXPECT_EQ(read(unaligned).poses.size(), 200U);
  expect_the_path(read(log_of("t,lat,lon,heading", with_compass) + "-1,0,0,0\n"));
}

TEST_F(InsLog, Px4NumbersItsComponents) {
  const Pose pose =
      read(
          "timestamp,position[0],position[1],position[2],q[0],q[1],q[2],q[3],velocity[0]\n"
          "10000,1,2,3,0.8,0,0,0.6,9\n20000,1,2,3,0.8,0,0,0.6,9\n30000,1,2,3,0.8,0,0,0.6,9\n")
          .poses.at(1);
  EXPECT_EQ(std::tie(pose.time, pose.x, pose.y, pose.z), std::tuple(0.02, 1.0, 2.0, 3.0));
  EXPECT_NEAR(pose.yaw, 2 * std::asin(0.6), 1e-12);
  const ImuSample s = read(
                          "t,gyro_rad[0],gyro_rad[1],gyro_rad[2],accelerometer_m_s2[0],"
                          "accelerometer_m_s2[1],accelerometer_m_s2[2]\n0,1,2,3,4,5,6\n",
                          {}, Content::imu)
                          .imu.at(0);
  EXPECT_EQ(std::tie(s.wx, s.wz, s.ax, s.az), std::tuple(1.0, 3.0, 4.0, 6.0));
}

TEST_F(InsLog, XsensCountsTenthsOfAMillisecondExceptInTheDot) {
  for (const auto& [header, step] :
       {std::pair("// Coordinate system: ENU\nSampleTimeFine,Acc_X,Acc_Y,Acc_Z,Gyr_X,Gyr_Y,Gyr_Z",
                  100),
        {"time_fine,accel_x,accel_y,accel_z,rate_x,rate_y,rate_z", 100},
        {"SampleTimeFine,Acc_X,Acc_Y,Acc_Z,Gyr_X,Gyr_Y,Gyr_Z", 10'000}}) {
    std::string text = header;
    for (int i = 0; i < 9; ++i) text += '\n' + std::to_string(i * step) + ",0,0,9.8,1,2,3";
    const ImuSample sample = read(text + '\n', {}, Content::imu).imu.at(5);
    EXPECT_EQ(std::tie(sample.time, sample.wx, sample.wz), std::tuple(0.05, 1.0, 3.0)) << header;
  }
}

}  // namespace
}  // namespace radarcal::io
