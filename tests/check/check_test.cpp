// Holding a calibration against a later drive.
#include "check/verdicts.hpp"

namespace radarcal {
namespace {

using namespace testing;

TEST(Check, NamesTheKnockedRadarEvenIfItIsTheReference) {
  const Calibration stored = calibrate(simulate_recording(town_drive(car_rig(), true, 1)));
  SimulateOptions later = town_drive(car_rig(), true, 2);
  const Check sound = check(stored, simulate_recording(later));
  EXPECT_EQ(sound.verdict, Verdict::holds);
  for (const std::size_t radar : {0, 3}) {
    later.radars = car_rig();
    later.radars[radar].knock = radians(1);
    const Check result = check(stored, simulate_recording(later));
    EXPECT_EQ(verdicts(result), all_hold_but(radar, Verdict::moved));
    EXPECT_NEAR(degrees(value(result.radars[radar].yaw_change)), 1, 0.05);
    EXPECT_GT(result.mean_velocity_error.value_or(0), sound.mean_velocity_error.value_or(1));
  }
  later.radars = car_rig();
  later.radars[2].mount.x -= 0.5;
  EXPECT_EQ(verdicts(check(stored, simulate_recording(later))), all_hold_but(2, Verdict::moved));
}

TEST(Check, AStraightRoadShowsYawsAndStandstillNothing) {
  for (const bool detections : {true, false}) {
    SimulateOptions options = town_drive(car_rig(), detections, 3, 40);
    const Calibration drawing = calibration_from_mounts(mounts_of(options));
    options.trajectory = Trajectory::straight;
    options.radars[1].knock = radians(-1.5);
    EXPECT_EQ(verdicts(check(drawing, simulate_recording(options))),
              all_hold_but(1, Verdict::moved));
    options.trajectory = Trajectory::standstill;
    EXPECT_EQ(verdicts(check(drawing, simulate_recording(options))),
              std::vector(5, Verdict::unknown));
  }
}

TEST(Check, AnAbsentRadarIsMissingNeverHolding) {
  SimulateOptions options = town_drive(car_rig(), false);
  const Calibration stored = calibrate(simulate_recording(options));
  options.radars.erase(options.radars.begin());
  const Check result = check(stored, simulate_recording(options));
  EXPECT_EQ(verdicts(result), all_hold_but(0, Verdict::missing));
  EXPECT_EQ(result.verdict, Verdict::missing);
}

TEST(Check, MeanVelocityErrorHasItsClosedForm) {
  // Straight ahead at 10 m/s, a yaw error of e leaves 10 sin(e) along an axis across the car.
  const Path straight = [](double t) { return Pose{t, 10 * t, 0, 0}; };
  const Recording recording = drive_along(straight, {{"a", 0, 1, 0.5}, {"b", 0, -1, -0.5}});
  const Calibration wrong = calibration_from_mounts({{"a", 0, 1, 0.5}, {"b", 0, -1, -0.48}});
  EXPECT_NEAR(mean_velocity_error(wrong, recording).value_or(0), 10 * std::sin(0.02), 1e-6);
}

TEST(Check, AStatedPositionToleranceIsTestedOrUnknown) {
  SimulateOptions options = town_drive(car_rig(), true, 4, 40);
  std::vector<Mount> drawing = mounts_of(options);
  drawing[2].x += 0.58;
  const CheckOptions stated{.tolerance = {.position = 0.05, .require_position = true}};
  const Check town = check(calibration_from_mounts(drawing), simulate_recording(options), stated);
  EXPECT_EQ(town.radars[2].verdict, Verdict::moved);

  options.detections = false;
  const Recording velocities = simulate_recording(options);
  EXPECT_EQ(verdicts(check(calibration_from_mounts(drawing), velocities, stated)),
            std::vector(5, Verdict::unknown));
  const Check on_yaw = check(calibration_from_mounts(drawing), velocities);
  EXPECT_EQ(on_yaw.verdict, Verdict::holds);
  EXPECT_FALSE(on_yaw.radars[2].position_tested);
  EXPECT_TRUE(mentions(on_yaw.advice, "rests on yaw"));
}

TEST(Check, NoticesAPitchOrARoll) {
  SimulateOptions options = town_drive(with_elevation(car_rig()), false, 1, 40);
  const Calibration drawing = calibration_from_mounts(mounts_of(options));
  const Calibration stored = calibrate(simulate_recording(options));
  options.seed = 2;
  EXPECT_EQ(check(stored, simulate_recording(options)).verdict, Verdict::holds);
  EXPECT_EQ(check(drawing, simulate_recording(options)).verdict, Verdict::holds);
  for (const auto angle : {&Mount::pitch, &Mount::roll}) {
    for (const std::size_t radar : {0, 3}) {
      SimulateOptions later = options;
      later.radars[radar].mount.*angle += radians(8);
      const Recording recording = simulate_recording(later);
      EXPECT_EQ(verdicts(check(stored, recording)), all_hold_but(radar, Verdict::moved));
      EXPECT_EQ(verdicts(check(drawing, recording)), all_hold_but(radar, Verdict::moved));
    }
  }
}

TEST(Check, HoldsARadarAgainstItsCamera) {
  SimulateOptions options = town_drive(with_elevation({car_rig()[1]}), false, 1, 30);
  options.trajectory = Trajectory::carried;
  options.radars[0].mount = {"radar", 0.2, 0.1, 0.1, -0.1};
  options.poses = {.position_noise = 0.002,
                   .yaw_noise = 0.0005,
                   .mount = Mount{"camera", 0, 0, -kPi / 2, 0, -kPi / 2}};
  const Calibration stored = calibrate(simulate_recording(options), {.frame = Frame::poses});
  options.seed = 2;
  const CheckOptions stated{.tolerance = {.position = 0.05, .require_position = true}};
  EXPECT_EQ(check(stored, simulate_recording(options), stated).verdict, Verdict::holds);

  options.radars[0].mount.pitch += radians(2);
  const Check pitched = check(stored, simulate_recording(options));
  EXPECT_EQ(pitched.verdict, Verdict::moved);
  EXPECT_NEAR(degrees(value(pitched.radars[0].pitch_change)), 2, 0.3);

  options.poses.reset();
  const Check alone = check(stored, simulate_recording(options));
  EXPECT_EQ(alone.verdict, Verdict::unknown);
  EXPECT_TRUE(mentions(alone.advice, "Pass --poses"));
}

TEST(Check, ASlowerDriveOrAGuardRailRaisesNoAlarm) {
  SimulateOptions options = town_drive(pair_rig(), true, 1, 40);
  for (SimulatedRadar& radar : options.radars) {
    radar.errors = {.doppler_bias = 0.05, .azimuth_scale = 1.02};
  }
  const Calibration stored = calibrate(simulate_recording(options));
  options.seed = 2;
  options.roadside = {.rail = 3, .ghost_share = 0.2};
  EXPECT_EQ(check(stored, simulate_recording(options)).verdict, Verdict::holds);
  options.roadside = {};
  options.trajectory = Trajectory::figure_of_eight;
  // At this speed the bias may leave the yaw open.
  EXPECT_NE(check(stored, simulate_recording(options)).verdict, Verdict::moved);
}

TEST(Check, ADrawingMayLackPositionsOrBeInARadarsFrame) {
  const SimulateOptions options = town_drive(pair_rig(), true, 1, 40);
  const Recording recording = simulate_recording(options);
  std::vector<Mount> mounts = mounts_of(options);
  const Check relative = check(calibration_from_mounts({relative_to(mounts[1], mounts[0]),
                                                        relative_to(mounts[1], mounts[1])}),
                               recording);
  EXPECT_EQ(relative.verdict, Verdict::holds);
  EXPECT_TRUE(relative.radars[0].position_tested);

  for (Mount& mount : mounts) mount.x = mount.y = std::nan("");
  EXPECT_EQ(check(calibration_from_mounts(mounts), recording).verdict, Verdict::holds);
  mounts[0].yaw += radians(2);
  EXPECT_EQ(verdicts(check(calibration_from_mounts(mounts), recording)),
            all_hold_but(0, Verdict::moved, 2));
}

}  // namespace
}  // namespace radarcal
