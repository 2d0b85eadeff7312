// Simulated drives, through calibrate().
#include "drives.hpp"
#include "assess/diagnostics.hpp"
#include "roads.hpp"

namespace radarcal {
namespace {

using namespace testing;

Calibration calibrated(const SimulateOptions& options, const CalibrateOptions& how = {}) {
  return calibrate(simulate_recording(options), how);
}

void expect_within(const Miss& miss, double bound) {
  EXPECT_LT(miss.error, bound);
  EXPECT_LT(miss.error, miss.half_width);
}

void expect_positions(const Calibration& calibration, const SimulateOptions& options,
                      double bound) {
  for (const Misses& one : misses_of(calibration, true_mounts(options))) {
    for (const Miss& miss : {one.x, one.y, one.along, one.across}) expect_within(miss, bound);
  }
}

TEST(Refinement, AStraightRoadGivesPositionsAndKeepsTheYaws) {
  SimulateOptions options = straight_road(1);
  options.radars[3].time_offset = 0.12;
  const Recording recording = simulate_recording(options);
  const Calibration plain = calibrate(recording, {.refine = false});
  const Calibration fine = calibrate(recording, {.threads = 1});
  EXPECT_EQ(fine.status, Status::ok);
  expect_positions(fine, options, 0.05);
  EXPECT_NEAR(value(fine.radars[3].time_offset), 0.12, 0.01);
  const Calibration threaded = calibrate(recording, {.threads = 3});
  for (std::size_t k = 1; k < fine.radars.size(); ++k) {
    EXPECT_FALSE(plain.radars[k].x);
    EXPECT_EQ(value(fine.radars[k].yaw), value(plain.radars[k].yaw));
    EXPECT_EQ(value(fine.radars[k].x), value(threaded.radars[k].x));
    EXPECT_NEAR(1.96 * std::sqrt(fine.covariance[(6 * k + 1) * 31]), width(fine.radars[k].y), 1e-4);
  }
}

TEST(Refinement, FindsALorrysRearFromItsFrontWithoutOverlap) {
  SimulateOptions options = straight_road(2, 60);
  options.radars = {options.radars[1], options.radars[3]};
  options.radars[1].mount = {"rear", -13, 0.4, kPi / 2};
  expect_positions(calibrated(options), options, 0.1);
}

TEST(Refinement, OppositeLooksAtRailsOrParkedCarsShowOnlyTheWayAcross) {
  SimulateOptions options = straight_road(5, 40);
  options.radars = {options.radars[0], options.radars[3]};
  options.radars[1].mount = {"rear", -1, 0.4, kPi};
  options.persistent_targets = false;
  options.roadside = {.parked_cars = 3};
  const Calibration among_cars = calibrated(options);
  options.roadside = {.rail = 3, .share = 0.8};
  for (const Calibration& result : {among_cars, calibrated(options)}) {
    const Misses misses = misses_of(result, true_mounts(options)).at(0);
    EXPECT_TRUE(misses.along.is_empty());
    expect_within(misses.across, 0.15);
  }
}

TEST(Refinement, TargetsThatContradictTheDopplerAreAFault) {
  SimulateOptions options = town_drive(car_rig(), true, 3);
  options.radars.resize(3);
  options.radars[2].errors.tracker_lever = 1.5;
  const Calibration result = calibrated(options);
  EXPECT_EQ(result.status, Status::undetermined);
  EXPECT_TRUE(has_finding(result, "targets_contradict", options.radars[2].mount.name));
  EXPECT_TRUE(mentions(result.advice, "hinge"));
  EXPECT_FALSE(result.radars[2].x);
}

TEST(Refinement, ARadarOnATrailerIsNotOk) {
  SimulateOptions options = town_drive(car_rig(), true, 3);
  options.radars.resize(4);
  options.radars[3].mount.x = -4;
  options.radars[3].trailer_length = 5;
  const Calibration result = calibrated(options);
  EXPECT_EQ(result.status, Status::undetermined);
  EXPECT_FALSE(result.radars[3].x);
  EXPECT_TRUE(result.radars[1].x);
}

TEST(Refinement, AHingeShowsWithoutSharedTargets) {
  for (const double length : {2.5, 5.0}) {
    SimulateOptions options = town_drive({car_rig()[0], car_rig()[3]}, true, 1);
    options.radars[1].mount = {"rear", -length - 1, 0, kPi};
    EXPECT_EQ(calibrated(options).status, Status::ok);
    options.radars[1].trailer_length = length;
    const Calibration result = calibrated(options);
    EXPECT_TRUE(has_finding(result, "hinged"));
    EXPECT_FALSE(result.radars[1].x);
  }
}

TEST(Refinement, SnowIsSeenThroughOrNamed) {
  SimulateOptions options = town_drive(pair_rig(), true, 5, 60);
  options.snow_share = 0.4;
  expect_mounts(calibrated(options), mounts_of(options), {0.2, 0.06});
  options.snow_share = 0.85;
  const Calibration blinded = calibrated(options);
  EXPECT_FALSE(has_finding(blinded, "inconsistent") || has_finding(blinded, "mount_changed"));
  if (blinded.status == Status::ok) expect_mounts(blinded, mounts_of(options), {0.5});
}

TEST(Refinement, PointsBesideTheirDopplersOriginAndAnAzimuthThatMovesWithItAreFound) {
  SimulateOptions options = town_drive(pair_rig(), true, 2, 90);
  options.radars[1].errors = {.points_offset = 0.3, .azimuth_per_doppler = radians(0.08)};
  const Calibration result = calibrated(options);
  EXPECT_NEAR(value(result.radars[1].errors.points_offset), 0.3, 0.04);
  EXPECT_NEAR(degrees(value(result.radars[1].errors.azimuth_per_doppler)), 0.08, 0.02);
  EXPECT_TRUE(has_finding(result, "points_offset", "right"));
  expect_mounts(result, mounts_of(options), {0.2, 0.06});
}

TEST(Refinement, AllowsForTheRadarsOwnErrors) {
  SimulateOptions options = straight_road(3);
  for (SimulatedRadar& radar : options.radars) {
    radar.errors = {.azimuth_scale = 1.01,
                    .azimuth_curve = radians(0.3),
                    .range_bias = 0.15,
                    .range_coupling = 0.013};
  }
  expect_positions(calibrated(options), options, 0.08);
}

TEST(Refinement, ALaggingDopplerDoesNotMoveARadarAlongTheRoad) {
  SimulateOptions options = straight_road(7);
  options.radars[0].errors.doppler_lag = 0.05;
  options.radars[3].errors.doppler_lag = 0.02;
  expect_positions(calibrated(options), options, 0.05);
}

TEST(Refinement, NoticesARadarWithARangeBiasOfItsOwn) {
  SimulateOptions options = straight_road(14);
  options.radars[0].errors.range_bias = 0.25;
  expect_positions(calibrated(options), options, 0.08);
}

TEST(Refinement, EvenlySpacedPostsShowOnlyTheWayAcross) {
  SimulateOptions options = straight_road(4);
  options.persistent_targets = false;
  options.roadside = {.post_spacing = 4, .share = 1};
  const Calibration calibration = calibrated(options);
  EXPECT_TRUE(has_finding(calibration, "targets_repeat"));
  for (const Misses& one : misses_of(calibration, true_mounts(options))) {
    EXPECT_TRUE(one.along.is_empty());
    EXPECT_TRUE(one.x.is_empty());
    expect_within(one.across, 0.06);
  }
}

TEST(Refinement, RadarsThatLookToOppositeSidesGetNoPosition) {
  SimulateOptions options = straight_road(5);
  options.radars.resize(2);
  options.radars[0].mount = {"left", 2, 0.8, kPi / 2};
  options.radars[1].mount = {"right", 2, -0.8, -kPi / 2};
  // The two sides of this corridor would line up with the radars 3.4 m further apart.
  options.roadside = {.rail = 1.7, .wall = 1.7, .post_spacing = 5};
  const Calibration calibration = calibrated(options);
  EXPECT_TRUE(has_finding(calibration, "targets_not_shared"));
  EXPECT_FALSE(calibration.radars[1].across_travel);
  EXPECT_FALSE(calibration.radars[1].x);
}

TEST(Refinement, ElevationGivesHeightsAndTakesOutATiltThatDopplerMisses) {
  SimulateOptions options = straight_road(6);
  options.radars.resize(3);
  for (SimulatedRadar& radar : options.radars) radar.elevation = true;
  options.radars[1].mount = {"left", 3, 0.1, radians(60), 1.1};
  options.radars[2].mount = {"right", 3.4, 0.1, radians(-60), 0.5, 0, radians(6)};
  const Calibration calibration = calibrated(options);
  const std::vector<Misses> misses = misses_of(calibration, true_mounts(options));
  expect_positions(calibration, options, 0.05);
  for (const Misses& one : misses) expect_within(one.z, 0.05);
  EXPECT_LT(misses[1].across.half_width, 0.1);
}

TEST(Refinement, LeavesExactVelocitiesTheirAnswer) {
  SimulateOptions options = town_drive(pair_rig(), true, 7, 40);
  for (SimulatedRadar& radar : options.radars) radar.noise = SimulatedNoise::none();
  const Recording recording = simulate_recording(options);
  const Misses plain = misses_of(calibrate(recording, {.refine = false}), true_mounts(options))[0];
  const Misses fine = misses_of(calibrate(recording), true_mounts(options))[0];
  EXPECT_LE(fine.x.half_width, plain.x.half_width);
  EXPECT_LE(fine.y.half_width, plain.y.half_width);
  EXPECT_LT(std::hypot(fine.x.error, fine.y.error),
            std::hypot(plain.x.error, plain.y.error) + 1e-3);
}

TEST(Refinement, TheVehiclesOriginKeepsItsDoubt) {
  const SimulateOptions options = straight_road(8);
  const Calibration calibration = calibrated(options, {.frame = Frame::vehicle});
  for (const RadarCalibration& radar : calibration.radars) EXPECT_FALSE(radar.x);
  for (const Misses& one : misses_of(calibration, true_mounts(options))) {
    expect_within(one.along, 0.05);
    expect_within(one.across, 0.05);
  }
}

TEST(Refinement, APlatformThatMovesEveryWayHasNoDirectionOfTravel) {
  SimulateOptions options = town_drive(robot_rig(), true, 13, 30);
  options.trajectory = Trajectory::robot;
  for (const Misses& one : misses_of(calibrated(options), true_mounts(options))) {
    EXPECT_TRUE(one.along.is_empty() && one.across.is_empty());
    EXPECT_LT(std::hypot(one.x.error, one.y.error), 0.02);
  }
}

TEST(Refinement, EachDriveHasItsOwnClocks) {
  SimulateOptions options = straight_road(9, 20);
  options.radars.resize(3);
  Recording recording = simulate_recording(options);
  options.seed = 10;
  options.start_time = 1.7e9;
  options.radars[1].time_offset = -0.2;
  recording.drives.push_back(simulate_recording(options).drives[0]);
  const Calibration calibration = calibrate(recording);
  expect_positions(calibration, options, 0.05);
  EXPECT_NEAR(value(calibration.drives[1].time_offsets.at("front_left")), -0.2, 0.01);
}

TEST(Refinement, ALargeRigIsFittedInGroups) {
  SimulateOptions options = straight_road(11, 20);
  for (std::size_t k = 0; k < 5; ++k) {
    SimulatedRadar twin = options.radars[k];
    twin.mount.name += "_twin";
    twin.mount.x -= 1;
    options.radars.push_back(twin);
  }
  expect_positions(calibrated(options), options, 0.08);
}

TEST(Refinement, TheMapIsAsSharpWithoutACentreLine) {
  const SimulateOptions options{.radars = car_rig(), .duration = 60};
  const Recording recording = simulate_recording(options);
  const Calibration own = calibrate(recording, {.diagnostics = true});
  const Calibration vehicle = calibrate(recording, {.frame = Frame::vehicle, .diagnostics = true});
  ASSERT_FALSE(vehicle.radars[0].y);
  EXPECT_GT(own.diagnostics->coincidence_after.value_or(0), 0.3);
  EXPECT_NEAR(vehicle.diagnostics->coincidence_after.value_or(0),
              own.diagnostics->coincidence_after.value_or(0), 0.05);
}

TEST(Refinement, TheMapShowsThatNominalMountsAreOff) {
  SimulateOptions options = straight_road(12);
  options.radars.resize(3);
  std::vector<Mount> nominal = true_mounts(options);
  const Recording recording = simulate_recording(options);
  const auto right = calibrate(recording, {.nominal = nominal, .diagnostics = true}).diagnostics;
  EXPECT_GT(right->coincidence_after.value_or(0), 0.5);
  EXPECT_NEAR(right->coincidence_before.value_or(0), right->coincidence_after.value_or(0), 0.05);
  nominal[1].y += 0.7;
  nominal[2].x += 0.7;
  const auto off = calibrate(recording, {.nominal = nominal, .diagnostics = true}).diagnostics;
  EXPECT_LT(off->coincidence_before.value_or(1), off->coincidence_after.value_or(0) / 2);
  EXPECT_EQ(off->map_before.size(), off->map_after.size());
}

}  // namespace
}  // namespace radarcal
