// compare(), on calibrations that are written down by hand.
#include "check/verdicts.hpp"

namespace radarcal {
namespace {

using namespace testing;

const std::vector<Mount> kRig = {{"front", 3.7, 0, 0, 0.5},
                                 {"left", 3.3, 0.8, radians(50), 0.6},
                                 {"rear", -0.9, 0, kPi, 0.7},
                                 {"right", 3.3, -0.8, radians(-50), 0.6}};
const Tolerance kStated{.position = 0.05, .require_position = true};

Estimate about(double value, double reach) { return {value, value - reach, value + reach}; }

/// What a drive gives: the mounts in the frame of one of them, to 0.1 degrees and `reach` metres.
Calibration measured(const std::vector<Mount>& mounts, std::size_t reference, double reach = 0.02) {
  Calibration calibration{Status::ok, mounts[reference].name, Frame::reference};
  for (const Mount& mount : mounts) {
    const Mount seen = relative_to(mounts[reference], mount);
    const double share = mount.name == calibration.reference ? 0 : 1;
    calibration.radars.push_back({.name = mount.name,
                                  .yaw = about(seen.yaw, share * radians(0.1)),
                                  .x = about(seen.x, share * reach),
                                  .y = about(seen.y, share * reach),
                                  .roll = about(mount.roll, radians(0.3)),
                                  .pitch = about(mount.pitch, radians(0.3))});
  }
  return calibration;
}

/// Radars ahead of a camera (x right, y down, z forward), each `turned` to the left.
Calibration beside_a_camera(const std::vector<double>& turned) {
  Calibration calibration{Status::ok, "0", Frame::poses};
  for (const double yaw : turned) {
    const double c = std::cos(yaw / 2) / 2;
    const double s = std::sin(yaw / 2) / 2;
    const auto number = static_cast<double>(calibration.radars.size());
    calibration.radars.push_back(
        {.name = std::to_string(calibration.radars.size()),
         .x = about(-number, 0.02),
         .z = about(2, 0.02),
         .rotation = Rotation{{c - s, -c - s, c + s, c - s}, {0.002, 0.001, 0.003}}});
  }
  return calibration;
}

TEST(Compare, FindsEachChangeWhicheverRadarIsTheReference) {
  const Calibration drawing = calibration_from_mounts(kRig);
  const std::vector<std::pair<double Mount::*, Quantity RadarCheck::*>> numbers = {
      {&Mount::x, &RadarCheck::x_change},
      {&Mount::y, &RadarCheck::y_change},
      {&Mount::yaw, &RadarCheck::yaw_change},
      {&Mount::roll, &RadarCheck::roll_change},
      {&Mount::pitch, &RadarCheck::pitch_change}};
  for (std::size_t reference = 0; reference < kRig.size(); ++reference) {
    EXPECT_EQ(compare(drawing, measured(kRig, reference), kStated).verdict, Verdict::holds);
    for (const auto& number : numbers) {
      std::vector<Mount> moved = kRig;
      moved[1].*number.first += 0.14;
      const Check result = compare(drawing, measured(moved, reference), kStated);
      EXPECT_EQ(verdicts(result), all_hold_but(1, Verdict::moved, 4));
      EXPECT_NEAR(value(result.radars[1].*number.second), 0.14, 1e-9);
    }
  }
}

TEST(Compare, APositionThatIsNotKnownWellEnoughNeverPassesAStatedTolerance) {
  std::vector<Mount> moved = kRig;
  moved[2].x += 0.58;
  const Calibration drawing = calibration_from_mounts(kRig);
  const Calibration rough = measured(moved, 0, 0.6);
  const Check stated = compare(drawing, rough, kStated);
  EXPECT_EQ(verdicts(stated), std::vector(4, Verdict::unknown));
  EXPECT_TRUE(mentions(stated.advice, "is not known to 0.05 m"));

  const Check unstated = compare(drawing, rough);
  EXPECT_EQ(unstated.verdict, Verdict::holds);
  EXPECT_FALSE(unstated.radars[2].position_tested);
  EXPECT_TRUE(mentions(unstated.advice, "rests on yaw"));

  const Check sharp = compare(drawing, measured(kRig, 0));
  EXPECT_TRUE(sharp.radars[2].position_tested);
  ASSERT_EQ(sharp.advice.size(), 1U);
  EXPECT_TRUE(mentions(sharp.advice, "of the whole rig would pass"));
}

TEST(Compare, AStraightRoadStillShowsAMoveAcrossIt) {
  Calibration straight = measured(kRig, 1);
  for (std::size_t i = 0; i < kRig.size(); ++i) {
    if (i == 1) continue;
    straight.radars[i].x = straight.radars[i].y = std::nullopt;
    straight.radars[i].across_travel = about(kRig[i].y - kRig[1].y + (i == 2 ? 0.4 : 0), 0.03);
  }
  const Check result = compare(calibration_from_mounts(kRig), straight);
  EXPECT_EQ(verdicts(result), all_hold_but(2, Verdict::moved, 4));
  EXPECT_TRUE(mentions(result.advice, "rear is 0.40 m further left"));
  EXPECT_FALSE(result.radars[0].position_tested);
}

TEST(Compare, AnUnsureAxleDoesNotHideTheDistancesBetweenRadars) {
  const auto on_vehicle = [](double shift) {
    Calibration calibration = measured(kRig, 0);
    calibration.frame = Frame::vehicle;
    for (RadarCalibration& radar : calibration.radars) {
      radar.along_travel = about(value(radar.x) + (radar.name == "rear" ? shift : 0), 0.02);
      radar.across_travel = radar.y;
      radar.x = about(3.7 + value(radar.along_travel), 0.5);
    }
    return calibration;
  };
  EXPECT_EQ(compare(on_vehicle(0), on_vehicle(0), kStated).verdict, Verdict::holds);
  const Check result = compare(on_vehicle(0), on_vehicle(-0.2), kStated);
  EXPECT_EQ(verdicts(result), all_hold_but(2, Verdict::moved, 4));
  EXPECT_TRUE(mentions(result.advice, "rear is 0.20 m further back"));
}

TEST(Compare, ALoadTiltsNoRadarButATiltedRackDoes) {
  const auto pitched_by = [](double angle) {
    std::vector<Mount> mounts = kRig;
    for (Mount& mount : mounts) {
      mount.roll = angle * std::sin(mount.yaw);
      mount.pitch = angle * std::cos(mount.yaw);
    }
    return compare(measured(kRig, 1), measured(mounts, 3));
  };
  EXPECT_EQ(pitched_by(radians(0.9)).verdict, Verdict::holds);
  EXPECT_EQ(verdicts(pitched_by(radians(8))), std::vector(4, Verdict::moved));
}

TEST(Compare, TheDirectionOfTravelStandsInForAnOpenTilt) {
  Calibration before = measured(kRig, 0);
  for (RadarCalibration& radar : before.radars) {
    radar.roll = radar.pitch = std::nullopt;
    radar.travel_elevation = radians(3);
  }
  Calibration after = before;
  after.radars[0].travel_elevation = radians(-3);  // driven in reverse
  after.radars[3].travel_elevation = radians(8);
  const Check result = compare(before, after);
  EXPECT_EQ(verdicts(result), all_hold_but(3, Verdict::moved, 4));
  EXPECT_TRUE(mentions(result.advice, "right has tilted by 5.0°"));
  EXPECT_TRUE(mentions(result.advice, "The roll or the pitch of front, left and rear"));
}

TEST(Compare, ADrawingMayLackAnyNumberAndAnyRadar) {
  std::vector<Mount> mounts = kRig;
  mounts[1].x = mounts[2].yaw = mounts[3].pitch = std::nan("");
  mounts.push_back({"roof", 1, 0, 0});
  const Check result = compare(calibration_from_mounts(mounts), measured(kRig, 0));
  EXPECT_EQ(verdicts(result), (std::vector{Verdict::holds, Verdict::holds, Verdict::unknown,
                                           Verdict::holds, Verdict::missing}));
  EXPECT_FALSE(result.radars[1].position_tested);
  EXPECT_NEAR(value(result.radars[1].y_change), 0, 1e-9);
  EXPECT_FALSE(result.radars[3].pitch_change);
  EXPECT_THROW(compare({}, measured(kRig, 0)), InputError);
}

TEST(Compare, InACamerasFrameTheSensorStandsStill) {
  const Check same = compare(beside_a_camera({0}), beside_a_camera({0}), kStated);
  EXPECT_EQ(same.verdict, Verdict::holds);
  const Check turned = compare(beside_a_camera({0, 1}), beside_a_camera({0.02, 1.02}));
  EXPECT_EQ(verdicts(turned), std::vector(2, Verdict::moved));
  EXPECT_NEAR(value(turned.radars[1].yaw_change), 0.02, 1e-9);
  EXPECT_NEAR(width(turned.radars[1].yaw_change), 0.001 * std::sqrt(2), 1e-9);
  EXPECT_NEAR(value(turned.radars[1].pitch_change), 0, 1e-9);
  EXPECT_TRUE(mentions(turned.advice, "the other sensor"));
}

TEST(Compare, AnUpsideDownSensorMovesNoRadar) {
  std::vector<Mount> from_below = kRig;
  for (Mount& mount : from_below) mount = {mount.name, mount.x, -mount.y, -mount.yaw};
  Calibration against_imu = measured(from_below, 1);
  against_imu.frame = Frame::imu;
  EXPECT_EQ(compare(measured(kRig, 0), against_imu, kStated).verdict, Verdict::holds);
}

TEST(Compare, WithoutTheSensorRadarsCanMoveButNotHold) {
  std::vector<Mount> mounts = {{"0", 0, 0, 0}, {"1", 0, 1, 1}, {"2", 0, 2, 2}};
  mounts[2].y += 0.5;
  const Check result = compare(beside_a_camera({0, 1, 2}), measured(mounts, 1));
  EXPECT_EQ(verdicts(result), (std::vector{Verdict::unknown, Verdict::unknown, Verdict::moved}));
  EXPECT_NEAR(value(result.radars[1].yaw_change), 0, 1e-9);
  EXPECT_NEAR(value(result.radars[2].y_change), 0.5, 1e-9);
  EXPECT_TRUE(mentions(result.advice, "--frame poses"));
}

}  // namespace
}  // namespace radarcal
