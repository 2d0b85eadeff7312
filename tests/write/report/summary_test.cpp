#include <gmock/gmock.h>

#include "radarcal/io/write.hpp"
#include "support/angles.hpp"
#include "write/report/remarks.hpp"

namespace radarcal::io {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

Estimate around(double value, double margin) { return {value, value - margin, value + margin}; }

TEST(Summary, HasAnAxisOnlyForARadarWithoutAPosition) {
  Calibration calibration = {.status = Status::ok, .reference = "front"};
  const Estimate zero;
  calibration.radars = {{.name = "front", .yaw = zero, .x = zero, .y = zero, .time_offset = zero},
                        {.name = "lüft",
                         .yaw = Estimate{radians(88.2), radians(87.9), radians(88.3)},
                         .axis = Estimate{radians(141), radians(140), radians(142.201)},
                         .time_offset = Estimate{-1e-5, -2e-5, 0}}};
  calibration.findings = {{"sparse", "lüft", "Few detections."}};
  calibration.advice = {"Pass --yaw-rate."};
  EXPECT_EQ(summary(calibration), R"(OK: calibrated 2 radars.
The widest intervals are ±0.30° in yaw and ±0.001 s in time.
The data do not determine the x or y of “lüft”.

  radar        yaw [°]   x [m]   y [m]   time offset [s]
  front           0.00   0.000   0.000             0.000
  lüft    88.20 ± 0.30       -       -     0.000 ± 0.001

  radar        axis [°]
  lüft    141.00 ± 1.21

In the frame of “front”: x along its boresight, y left. Intervals are 95%.
The yaw counts counter-clockwise from x.
A sensor's stamp plus its time offset is the time on the clock of “front”.
The axis is the direction of the line through the radar and “front”.
A dash is undetermined.

Findings:
  - lüft: Few detections.

Advice:
  - Pass --yaw-rate.
)");
  calibration.radars[1].x = calibration.radars[1].y = around(1, 0.1);
  EXPECT_THAT(summary(calibration), Not(HasSubstr("axis")));
}

TEST(Summary, HasTheOtherSensorsClocksAmongTheRadars) {
  Calibration calibration = {.status = Status::ok, .reference = "a", .frame = Frame::imu};
  calibration.radars = {{.name = "a",
                         .yaw = around(radians(73.74), radians(0.101)),
                         .x = around(1, 0.02),
                         .y = around(-2, 0.03),
                         .time_offset = Estimate{},
                         .roll = around(radians(-179), radians(1)),
                         .pitch = around(radians(4), radians(0.5)),
                         .rotation = Rotation{{0, 0, 0.6, 0.8}, {0, 0, radians(0.101)}}}};
  calibration.drives = {{.gyro_time_offset = around(-0.02, 0.004),
                         .imu_time_offset = around(0.115, 0.005),
                         .clocks = {{"a", {{36, around(-0.2, 0.01), around(1e-4, 1e-5)}}}}},
                        {.imu_time_offset = around(0.3, 0.005)}};
  EXPECT_EQ(summary(calibration), R"(OK: calibrated 1 radar against the IMU.
The widest intervals are ±0.11° in yaw, ±1.00° in tilt, ±0.030 m in position and ±0.005 s in time.
The data do not determine the z of “a”.

  sensor         roll [°]     pitch [°]        yaw [°]
  a        -179.00 ± 1.00   4.00 ± 0.50   73.74 ± 0.11

  sensor           x [m]            y [m]   z [m]   time offset [s]
  a        1.000 ± 0.020   -2.000 ± 0.030       -             0.000
  (IMU)                                               0.115 ± 0.005
  (gyro)                                             -0.020 ± 0.004

  radar                                       rotation as a quaternion (x y z w)
  a       0.00000 0.00000 0.60000 0.80000 (±0.00°, ±0.00°, ±0.11° about x, y, z)

  clock   drive   from [s]   time offset [s]   drift [ppm]
  a           1       36.0    -0.200 ± 0.010      100 ± 10
  (IMU)       2        0.0     0.300 ± 0.005     none seen

In the frame of the IMU. Intervals are 95%.
The rotation is Rz(yaw) Ry(pitch) Rx(roll), as in URDF.
A sensor's stamp plus its time offset is the time on the clock of “a”, in the first drive.
For the time on the IMU's clock, also subtract its offset.
A clock's offset holds from that many seconds after its drive's first scan.
A dash is undetermined.
)");
}

TEST(Summary, SaysWhenANominalMountLiesOutsideTheIntervals) {
  Result result{{.status = Status::ok, .reference = "a", .frame = Frame::vehicle}};
  result.calibration.radars = {{.name = "a",
                                .yaw = around(radians(179.9), radians(0.3)),
                                .x = around(3, 0.1),
                                .y = around(1, 0.1),
                                .nominal = Mount{"a", 3.05, 1, radians(-179.9)}}};
  EXPECT_THAT(summary(result.calibration), Not(HasSubstr("nominal")));
  result.calibration.radars[0].nominal = {"a", 3.25, 1, radians(-178)};
  const auto says_so = HasSubstr(
      "The nominal mount of “a” lies outside the intervals, up to 2.10° and 0.250 m from");
  EXPECT_THAT(summary(result.calibration), says_so);

  // The same mount, seen from a lidar at (1, 1) that faces left.
  result.calibration.frame = Frame::lidar;
  result.calibration.radars[0].nominal = {"a", 0, 4.25, radians(-88)};
  result.read_options.nominal = {{"lidar", 1, 1, radians(90)}, {"a", 0, 4.25, radians(-88)}};
  EXPECT_THAT(summary(result), says_so);
  EXPECT_THAT(summary(result.calibration), Not(HasSubstr("nominal")));
}

TEST(Summary, ShowsAlternativesOnlyWhereTheyStand) {
  Calibration calibration = {.status = Status::ambiguous, .radars = {{.name = "a"}}};
  calibration.alternatives = {{{{.name = "a", .yaw = Estimate{1, 1, 1}}}, "It fits as well."}};
  EXPECT_THAT(summary(calibration), HasSubstr("57.30"));
  calibration.status = Status::ok;
  EXPECT_THAT(summary(calibration), Not(HasSubstr("57.30")));
}

TEST(Summary, NamesTheRadarThatMovedWithoutItsControlCharacters) {
  const Check check = {.verdict = Verdict::moved,
                       .radars = {{"a", Verdict::holds}, {"b\x1b", Verdict::moved}},
                       .advice = {"Look at b\x1b."}};
  EXPECT_THAT(summary(check), AllOf(HasSubstr("“b\\x1b” has moved."), Not(HasSubstr("\x1b"))));
}

std::vector<std::string> said(const std::vector<std::string>& sentences) {
  const Calibration calibration{.radars = {{"left"}, {"right"}, {"left 2"}}};
  return report::remarks_of(calibration, sentences).advice;
}

TEST(Remarks, OneFindingForSeveralRadarsIsSaidOnce) {
  EXPECT_THAT(said({"left is blind.", "Drive on.", "right is blind.", "left 2 is blind."}),
              ElementsAre("Each radar is blind.", "Drive on."));
  EXPECT_THAT(said({"There is no entry for left.", "There is no entry for left 2."}),
              ElementsAre("There is no entry for any of left and left 2."));
  EXPECT_THAT(said({"a.bag:/left/scan: no stamps.", "a.bag:/right/scan: no stamps."}),
              ElementsAre("Each of a.bag:/left/scan and a.bag:/right/scan: no stamps."));
  EXPECT_THAT(said({"The lag of left is 23 ms, at 0.2 m.", "The lag of right is 5 ms, at 0.2 m."}),
              ElementsAre("The lag of each of left and right is 23 and 5 ms, at 0.2 m."));
  EXPECT_THAT(said({"left is flipped. Pass --doppler-sign left=-1.",
                    "right is flipped. Pass --doppler-sign right=1."}),
              ElementsAre("Each of left and right is flipped. Pass --doppler-sign left=-1 "
                          "--doppler-sign right=1."));
}

TEST(Remarks, DifferentFindingsStayApart) {
  for (const std::vector<std::string>& sentences : std::vector<std::vector<std::string>>{
           {"left looks to the left.", "right looks to the right."},
           {"left jumps at 3 s.", "left jumps at 9 s."},
           {"left is blind. Pass --poses.", "right is blind. Pass --imu."},
           {"Drive 1 is short.", "Drive 2 is short."},
           {"", "--", "-- ", "3", "left", "(left --x"}}) {
    EXPECT_EQ(said(sentences), sentences);
  }
}

}  // namespace
}  // namespace radarcal::io
