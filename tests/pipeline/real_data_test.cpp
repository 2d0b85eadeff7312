// Recordings of real cars, against their published mounts.
#include "drives.hpp"
#include "radarcal/check.hpp"
#include "radarcal/io/read.hpp"
#include "radarcal/monitor.hpp"
#include "shared_data.hpp"

namespace radarcal {
namespace {

using namespace testing;

Drive read_drive(const std::string& folder, bool with_gyro = false) {
  const std::string gyro = with_gyro ? shared_data(folder + "/reference/yaw_rate.csv") : "";
  return io::read_recording({{{shared_data(folder)}, gyro}}).drives.at(0);
}

std::vector<Mount> published(const std::string& folder) {
  return io::read_mounts(shared_data(folder + "/reference/mounts.csv"));
}

// One radar's scans from `from` on, stamped from zero.
Track excerpt(const std::string& folder, const std::string& radar, double from, double length,
              const RadarOptions& options = {}) {
  TrackBuilder builder(radar, options);
  const auto add = [&](const std::string&, Scan scan) {
    scan.time -= from;
    if (scan.time >= 0 && scan.time < length) builder.add(scan);
  };
  io::replay({shared_data(folder + "/" + radar + ".csv")}, {}, add, {});
  return builder.finish();
}

Track road(int radar, double from, double length) {
  return excerpt("radarscenes-108", "radar_" + std::to_string(radar), from, length);
}

TEST(RadarScenes, EveryPairMeetsItsFigures) {
  SKIP_WITHOUT_SHARED_DATA();
  const Drive drive = read_drive("radarscenes-108", true);
  const std::vector<Mount> truth = published("radarscenes-108");
  for (std::size_t a = 0; a < 4; ++a) {
    for (std::size_t b = a + 1; b < 4; ++b) {
      const bool far_apart = std::hypot(truth[a].x - truth[b].x, truth[a].y - truth[b].y) > 1;
      for (const std::vector<YawRate>& gyro : {std::vector<YawRate>(), drive.yaw_rate}) {
        const Calibration result = calibrate({{Drive{{drive.radars[a], drive.radars[b]}, gyro}}});
        EXPECT_EQ(result.status, Status::ok);
        expect_mounts(result, {truth[a], truth[b]}, {0.3, 0.2, far_apart ? 7.0 : 0.0});
      }
    }
  }
}

TEST(RadarScenes, TheRigIsRightAndItsIntervalsReachThePublishedMounts) {
  SKIP_WITHOUT_SHARED_DATA();
  const Recording recording{{read_drive("radarscenes-108")}};
  const std::vector<Mount> truth = published("radarscenes-108");
  const Calibration rig = calibrate(recording);
  const Calibration vehicle = calibrate(recording, {.frame = Frame::vehicle});
  EXPECT_EQ(rig.status, Status::ok);
  expect_mounts(rig, truth, {0.25, 0.15});
  expect_mounts(vehicle, truth, {0.25});
  for (std::size_t k = 0; k < 4; ++k) {
    const RadarCalibration& radar = rig.radars[k];
    const Mount expected = relative_to(truth[0], truth[k]);
    EXPECT_NEAR(value(radar.yaw), expected.yaw, width(radar.yaw));
    EXPECT_NEAR(value(radar.x), expected.x, width(radar.x));
    EXPECT_NEAR(value(radar.y), expected.y, width(radar.y));
    EXPECT_LT(width(radar.yaw), radians(0.5));
    EXPECT_LT(std::max(width(radar.x), width(radar.y)), 0.4);
    EXPECT_NEAR(value(vehicle.radars[k].x), truth[k].x, width(vehicle.radars[k].x));
    EXPECT_LT(width(vehicle.radars[k].x), 0.3);
  }
}

TEST(RadarScenes, ThePapersMethodAloneDoesNotClaimItsFalseAnswer) {
  SKIP_WITHOUT_SHARED_DATA();
  const Recording recording = io::read_recording(
      {{{shared_data("radarscenes-108/radar_2.csv"), shared_data("radarscenes-108/radar_3.csv")}}},
      {.paper = true});
  EXPECT_EQ(calibrate(recording, {.paper = true}).status, Status::ambiguous);
}

TEST(RadarScenes, GentleCurvesGiveAYawAndNoAxis) {
  SKIP_WITHOUT_SHARED_DATA();
  const Calibration result =
      calibrate({{Drive{{road(2, 90, 60), road(4, 90, 60)}}}}, {.refine = false});
  EXPECT_EQ(result.status, Status::undetermined);
  EXPECT_NEAR(degrees(value(result.radars[1].yaw)), 110.02, 0.3);
  EXPECT_FALSE(result.radars[1].axis);
}

TEST(RadarScenes, GuardRailsDoNotPassForAMirror) {
  SKIP_WITHOUT_SHARED_DATA();
  const Drive drive{{road(1, 90, 30), road(2, 90, 30), road(3, 90, 30), road(4, 90, 30)}};
  const Calibration result = calibrate({{drive}});
  EXPECT_FALSE(has_finding(result, "azimuth_mirrored"));
  EXPECT_NEAR(degrees(value(result.radars[3].yaw)), 170.07, 0.5);
}

TEST(RadarScenes, VelocitiesAloneDoNotGiveTheFalseAnswer) {
  SKIP_WITHOUT_SHARED_DATA();
  Drive drive;
  for (const Track& track : {road(2, 0, 100), road(3, 0, 100)})
    drive.radars.push_back({.name = track.name, .velocities = track.velocities});
  const Calibration result = calibrate({{drive}});
  // The false answer is at 26.6 degrees.
  const Quantity& yaw = result.radars[1].yaw;
  EXPECT_NEAR(value(yaw), radians(49.97), width(yaw) + radians(0.15));
}

TEST(RadarScenes, TwoStretchesOfRoadAreNotOneDrive) {
  SKIP_WITHOUT_SHARED_DATA();
  for (const auto& [first, second] : {std::pair(80.0, 113.0), std::pair(114.75, 76.5)}) {
    const Calibration result = calibrate({{Drive{{road(1, first, 38), road(2, second, 38)}}}});
    EXPECT_EQ(result.status, Status::undetermined);
    EXPECT_TRUE(has_finding(result, "inconsistent", "radar_2"));
  }
}

TEST(Delphi, NarrowViewsThatDriftSidewaysAreCalibratedWithAndWithoutTheGyro) {
  SKIP_WITHOUT_SHARED_DATA();
  for (const bool with_gyro : {false, true}) {
    const Calibration result = calibrate({{read_drive("delphi-esr", with_gyro)}});
    EXPECT_EQ(result.status, Status::ok);
    EXPECT_EQ(result.turn_signal, with_gyro ? TurnSignal::gyro : TurnSignal::radars);
    // Against the poses, the front radar's points lie 0.66 m too far left.
    EXPECT_NEAR(value(result.radars[0].errors.points_offset), 0.66, 0.12);
    // The data set's mounts are a fit that lacks this offset, which is worth 0.9 degrees of yaw.
    const std::vector<Mount> fitted = published("delphi-esr");
    const Mount expected = relative_to(fitted[0], fitted[1]);
    const RadarCalibration& rear = result.radars[1];
    EXPECT_NEAR(wrap_angle(value(rear.yaw) - expected.yaw), radians(-0.75), radians(0.4));
    EXPECT_NEAR(value(rear.y), expected.y, width(rear.y));
  }
}

TEST(HarderRecordings, AnIndoorRobotNeverSeemsToRun) {
  SKIP_WITHOUT_SHARED_DATA();
  const Track track = read_drive("ti-indoors").radars.at(0);
  EXPECT_GT(track.velocities.size(), 300U);
  for (const EgoVelocity& one : track.velocities) EXPECT_LT(std::hypot(one.vx, one.vy), 1.5);
}

TEST(HarderRecordings, AnotherProjectsAgileSimulationIsCalibrated) {
  SKIP_WITHOUT_SHARED_DATA();
  const std::string bag = shared_data("ris-calib/simu1.bag");
  const Calibration result =
      calibrate(io::read_recording({{.radars = {bag}, .imu = bag}}), {.frame = Frame::imu});
  const Mount truth = io::read_mounts(shared_data("ris-calib/reference/mounts_in_imu.csv")).at(0);
  const RadarCalibration& radar = result.radars.at(0);
  EXPECT_LT(std::hypot(value(radar.roll) - truth.roll, value(radar.pitch) - truth.pitch,
                       wrap_angle(value(radar.yaw) - truth.yaw)),
            radians(0.5));
  for (const double miss :
       {value(radar.x) - truth.x, value(radar.y) - truth.y, value(radar.z) - truth.z})
    EXPECT_LT(std::abs(miss), 0.03);
}

TEST(HarderRecordings, ARailsPostsDoNotPassForAnotherUnit) {
  SKIP_WITHOUT_SHARED_DATA();
  EXPECT_FALSE(has_finding(calibrate({{read_drive("aimotive")}}), "doppler_unit"));
}

TEST(HarderRecordings, AMotorwaysTrafficIsNamed) {
  SKIP_WITHOUT_SHARED_DATA();
  const Recording recording =
      io::read_recording({{.radars = {shared_data("comma2k19")},
                           .poses = shared_data("comma2k19/reference/poses.tum")}});
  EXPECT_TRUE(has_finding(calibrate(recording, {.frame = Frame::poses}), "mostly_clutter"));
}

TEST(NuScenes, AFlippedSignShowsInARadarThatLooksSideways) {
  SKIP_WITHOUT_SHARED_DATA();
  const Drive drive{{excerpt("nuscenes-0655", "front", 0, 30),
                     excerpt("nuscenes-0655", "left", 0, 30, {.doppler_sign = -1})}};
  const Calibration result = calibrate({{drive}});
  EXPECT_TRUE(has_finding(result, "doppler_sign", "left"));
  EXPECT_FALSE(result.radars[1].yaw);
}

TEST(NuScenes, TwoDrivesTogetherMeetTheirFigures) {
  SKIP_WITHOUT_SHARED_DATA();
  const Calibration result = calibrate({{read_drive("nuscenes-0061"), read_drive("nuscenes-0916")}},
                                       {.reference = "left"});
  std::vector<Mount> truth = published("nuscenes-0061");
  expect_mounts(result, truth, {2.5, 0.9});
  std::erase_if(truth, [](const Mount& mount) { return mount.name == "front"; });
  expect_mounts(result, truth, {1});
}

TEST(NuScenes, AStraightDrivesVelocitiesGiveYawsAndNothingElse) {
  SKIP_WITHOUT_SHARED_DATA();
  const Recording recording{{read_drive("nuscenes-0655")}};
  for (const Track& reference : recording.drives[0].radars) {
    const Calibration result = calibrate(recording, {.reference = reference.name, .refine = false});
    EXPECT_EQ(result.status, Status::undetermined);
    expect_mounts(result, published("nuscenes-0655"), {1});
    for (const RadarCalibration& radar : result.radars) EXPECT_FALSE(radar.axis) << radar.name;
  }
}

TEST(NuScenes, OneDriveHoldsOnTheOtherUntilARadarIsTurned) {
  SKIP_WITHOUT_SHARED_DATA();
  const Calibration stored = calibrate({{read_drive("nuscenes-0061")}});
  const CheckOptions options{.tolerance = {.yaw = radians(1.5)}};
  const Drive later = read_drive("nuscenes-0916");
  EXPECT_EQ(check(stored, {{later}}, options).verdict, Verdict::holds);
  for (std::size_t k = 0; k < later.radars.size(); ++k) {
    Drive turned = later;
    TrackBuilder builder(later.radars[k].name);
    const auto turn_scan = [&](const std::string&, Scan scan) {
      for (std::size_t i = 0; i < scan.x.size(); ++i) {
        const Mount target = relative_to({"", 0, 0, radians(3)}, {"", scan.x[i], scan.y[i]});
        scan.x[i] = static_cast<float>(target.x);
        scan.y[i] = static_cast<float>(target.y);
      }
      builder.add(scan);
    };
    io::replay({shared_data("nuscenes-0916/" + later.radars[k].name + ".csv")}, {}, turn_scan, {});
    turned.radars[k] = builder.finish();
    const Check result = check(stored, {{turned}}, options);
    for (std::size_t i = 0; i < result.radars.size(); ++i)
      EXPECT_EQ(result.radars[i].verdict == Verdict::moved, i == k);
  }
}

TEST(RealMonitor, EndsWithinTheBatchIntervals) {
  SKIP_WITHOUT_SHARED_DATA();
  for (const std::string folder :
       {"radarscenes-108", "nuscenes-0061", "nuscenes-0916", "nuscenes-0655"}) {
    Monitor monitor;
    io::replay({shared_data(folder)}, {},
               [&](const std::string& radar, const Scan& scan) { monitor.add(radar, scan); }, {});
    const Calibration live = monitor.solve().calibration;
    const Calibration batch = calibrate({{read_drive(folder)}}, {.refine = false});
    for (std::size_t k = 0; k < batch.radars.size(); ++k) {
      ASSERT_TRUE(batch.radars[k].yaw) << folder;
      for (const auto field :
           {&RadarCalibration::yaw, &RadarCalibration::x, &RadarCalibration::y}) {
        const Quantity& expected = batch.radars[k].*field;
        if (!expected) continue;
        EXPECT_NEAR(value(live.radars.at(k).*field), value(expected), width(expected)) << folder;
      }
    }
  }
}

}  // namespace
}  // namespace radarcal
