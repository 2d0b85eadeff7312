// No confident wrong answers.
#include "drives.hpp"

namespace radarcal {
namespace {

using namespace testing;

TEST(Intervals, CoverTheTruthUnderDriftHeavyTailsAndUnderstatedCovariances) {
  int covered = 0;
  int count = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    Random random(seed);
    SimulateOptions options = town_drive(pair_rig(), false, seed, 40);
    if (seed % 3 == 0) options.trajectory = Trajectory::robot;
    if (seed % 2 == 0) options.gyro = SimulatedGyro{};
    const std::vector<Mount> mounts = random_pair(random);
    for (int k = 0; k < 2; ++k) {
      options.radars[k].mount = mounts[k];
      options.radars[k].noise = {.slow = 0.03, .heavy_tails = true, .understated = 2};
    }
    const RadarCalibration b = calibrate(simulate_recording(options)).radars[1];
    const Mount truth = relative_to(mounts[0], mounts[1]);
    const auto judge = [&](const Quantity& quantity, double error) {
      if (!quantity) return;
      ++count;
      covered += std::abs(error) <= width(quantity) ? 1 : 0;
      EXPECT_LT(std::abs(error), 3 * width(quantity)) << seed;
    };
    judge(b.yaw, wrap_angle(value(b.yaw) - truth.yaw));
    judge(b.axis, axis_difference(value(b.axis), std::atan2(truth.y, truth.x)));
    judge(b.x, value(b.x) - truth.x);
    judge(b.time_offset, value(b.time_offset));
  }
  EXPECT_GT(count, 450);
  EXPECT_GE(covered, 0.92 * count);
  EXPECT_LE(covered, 0.99 * count);
}

Calibration degenerate_drive(Trajectory trajectory, double duration, std::uint64_t seed) {
  SimulateOptions options = town_drive(pair_rig(), seed == 0, seed, duration);
  options.trajectory = trajectory;
  options.radars[1].mount.x = -0.8;
  if (seed % 2 == 1) options.gyro = SimulatedGyro{.bias = 0.002};
  for (SimulatedRadar& radar : options.radars) radar.noise.slow = 0.03;
  Calibration result = calibrate(simulate_recording(options), {.refine = false});
  EXPECT_EQ(result.status, Status::undetermined) << seed;
  EXPECT_FALSE(result.radars[1].axis || result.radars[1].x || result.radars[1].y) << seed;
  EXPECT_TRUE(mentions(result.advice, "figure of eight")) << seed;
  return result;
}

TEST(Identifiability, DegenerateDrivesLeaveJustTheUndeterminedQuantitiesEmpty) {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const bool has_yaw_rate = seed == 0 || seed % 2 == 1;
    EXPECT_TRUE(has_finding(degenerate_drive(Trajectory::standstill, 30, seed), "standstill"));
    EXPECT_TRUE(has_finding(degenerate_drive(Trajectory::periodic, 3, seed), "too_short"));
    const Calibration circle = degenerate_drive(Trajectory::circle, 40, seed);
    EXPECT_FALSE(circle.radars[1].yaw);
    EXPECT_TRUE(has_finding(circle, "constant_curvature"));
    EXPECT_EQ(degenerate_drive(Trajectory::straight, 40, seed).radars[1].yaw.has_value(),
              has_yaw_rate);
  }
}

TEST(Identifiability, ARadarWithoutAYawHasNoAxisOrPosition) {
  SimulateOptions options = town_drive(pair_rig(), false);
  options.gyro = SimulatedGyro{};
  const RadarCalibration radar =
      calibrate(simulate_recording(options), {.limits = {.yaw = 1e-6}}).radars[1];
  EXPECT_FALSE(radar.yaw || radar.axis || radar.theta_t || radar.x || radar.y);
  EXPECT_TRUE(radar.time_offset);
}

// Always turning left, now tightly and now gently: the middle direction is not straight ahead.
Pose one_way_curves(double t) {
  const double along = 6 * std::sin(0.2 * t) + 9 * t;
  const double yaw = 0.05 * along + 0.8 * std::sin(along / 20);
  Pose pose{t, 0, 0, yaw};
  // The path's closed form is a Bessel series; Simpson's rule does as well.
  constexpr int kSteps = 200;
  for (int i = 0; i <= kSteps; ++i) {
    const double s = along * i / kSteps;
    const double weight = (i == 0 || i == kSteps ? 1 : 2 + 2 * (i % 2)) * along / (3 * kSteps);
    pose.x += weight * std::cos(0.05 * s + 0.8 * std::sin(s / 20));
    pose.y += weight * std::sin(0.05 * s + 0.8 * std::sin(s / 20));
  }
  return pose;
}

TEST(Rivals, ACarsOtherAnswerIsListed) {
  const Calibration result = calibrate(simulate_recording(town_drive(pair_rig(), false)));
  EXPECT_EQ(result.status, Status::ok);
  ASSERT_EQ(result.alternatives.size(), 1U);
  EXPECT_GT(std::abs(wrap_angle(value(result.alternatives[0].radars[1].yaw) -
                                value(result.radars[1].yaw))),
            radians(10));
  EXPECT_TRUE(mentions(result.assumptions, "straight ahead"));
}

TEST(Rivals, NominalMountsDecideWithoutPulling) {
  const std::vector<Mount> mounts = {{"a", 3.5, 0.8, 0.7}, {"b", 0.5, -0.8, -2.4}};
  const Recording recording = drive_along(one_way_curves, mounts, 20);
  const Calibration open = calibrate(recording, {.paper = true});
  EXPECT_EQ(open.status, Status::ambiguous);
  EXPECT_EQ(open.alternatives.size(), 2U);
  EXPECT_FALSE(open.radars[1].yaw);
  for (const bool paper : {true, false}) {
    expect_mounts(
        calibrate(recording, {.nominal = {{"a", 3, 1, 0.72}, {"b", 0, -1, -2.44}}, .paper = paper}),
        mounts, {0.02, 0, 0.1});
  }
}

TEST(Rivals, AResultFarFromItsNominalMountIsPointedOut) {
  const SimulateOptions options = town_drive(car_rig(), false);
  std::vector<Mount> nominal = mounts_of(options);
  nominal[2].yaw += radians(12);
  const Calibration result = calibrate(simulate_recording(options), {.nominal = nominal});
  EXPECT_TRUE(has_finding(result, "far_from_nominal", "front_right"));
  expect_mounts(result, mounts_of(options), {0.15});
}

using Change = std::function<void(Scan&, const SimulatedScan&)>;

Change each_doppler(const std::function<float(float)>& change) {
  return [=](Scan& scan, const SimulatedScan&) {
    for (float& doppler : scan.doppler) doppler = change(doppler);
  };
}

void expect_named(std::size_t radar, const Change& change, const std::string& code,
                  const std::string& cure) {
  SCOPED_TRACE(code + " on radar " + std::to_string(radar));
  const SimulateOptions options = town_drive(car_rig(), true, 6, 45);
  std::vector<Mount> sound = mounts_of(options);
  const Calibration result =
      calibrate(with_changed_scans(options, radar, change), {.reference = "rear_right"});
  EXPECT_EQ(result.status, Status::undetermined);
  EXPECT_TRUE(has_finding(result, code, sound[radar].name))
      << ::testing::PrintToString(result.advice);
  EXPECT_TRUE(mentions(result.advice, cure));
  EXPECT_FALSE(result.radars[radar].yaw);
  sound.erase(sound.begin() + static_cast<std::ptrdiff_t>(radar));
  expect_mounts(result, sound, {0.06, 0.05});
}

TEST(Conventions, EachFaultIsNamedWithItsCureAndSpoilsNoOtherRadar) {
  const Change mirror = [](Scan& scan, const SimulatedScan&) {
    for (float& y : scan.y) y = -y;
  };
  const Change compensate = [](Scan& scan, const SimulatedScan& truth) {
    for (std::size_t i = 0; i < scan.x.size(); ++i) {
      scan.doppler[i] += static_cast<float>(
          (scan.x[i] * truth.true_velocity.vx + scan.y[i] * truth.true_velocity.vy) /
          std::hypot(scan.x[i], scan.y[i]));
    }
  };
  for (const std::size_t radar : {0, 1}) {
    expect_named(radar, each_doppler([](float d) { return -d; }), "doppler_sign", "--doppler-sign");
    expect_named(radar, mirror, "azimuth_mirrored", "--azimuth-sign");
    expect_named(radar, each_doppler([](float d) { return 3.6F * d; }), "doppler_unit", "km/h");
    expect_named(radar, each_doppler([](float d) { return std::abs(d); }), "doppler_unsigned",
                 "signed");
    expect_named(radar, compensate, "doppler_compensated", "compensated");
  }
  expect_named(2, each_doppler([](float) { return 0.0F; }), "doppler_zero", "zero");
  expect_named(
      2, [](Scan& scan, const SimulatedScan&) { scan = {scan.time}; }, "blind", "blind");
}

TEST(Conventions, OfTwoRadarsEitherMayBeTheMirroredOne) {
  SimulateOptions options = town_drive(pair_rig(), true);
  options.radars[1].reading.azimuth_sign = -1;
  const Calibration result = calibrate(simulate_recording(options));
  EXPECT_TRUE(has_finding(result, "azimuth_mirrored", "left") &&
              has_finding(result, "azimuth_mirrored", "right"));
  EXPECT_FALSE(result.radars[1].yaw);
}

TEST(Conventions, RecordingsThatDoNotBelongTogetherAreNamed) {
  for (const bool detections : {false, true}) {
    const SimulateOptions options = town_drive(car_rig(), detections);
    Recording recording = simulate_recording(options);
    std::vector<Track>& radars = recording.drives[0].radars;
    radars[3] = simulate_recording(town_drive(car_rig(), detections, 2)).drives[0].radars[3];
    radars[4] = radars[1];
    radars[4].name = "again";
    const Calibration result = calibrate(recording);
    EXPECT_TRUE(has_finding(result, "inconsistent", "rear_left"))
        << ::testing::PrintToString(result.advice);
    EXPECT_TRUE(has_finding(result, "same_recording", "again"));
    EXPECT_FALSE(result.radars[3].yaw);
    const std::vector<Mount> all = mounts_of(options);
    expect_mounts(result, {all[0], all[1], all[2]}, {0.1});

    radars = {radars[0], radars[3]};
    EXPECT_TRUE(mentions(calibrate(recording).advice, "different drives"));
  }
}

TEST(Conventions, AGyroOfTheWrongSignUnitOrDriveIsCaught) {
  for (const bool detections : {true, false}) {
    SimulateOptions options = town_drive(pair_rig(), detections);
    options.gyro = SimulatedGyro{};
    const auto with_gyro = [&](double factor, std::uint64_t seed) {
      Recording recording = simulate_recording(options);
      SimulateOptions other = options;
      other.seed = seed;
      recording.drives[0].yaw_rate = simulate_gyro(other);
      for (YawRate& rate : recording.drives[0].yaw_rate) rate.yaw_rate *= factor;
      return calibrate(recording);
    };
    for (const Calibration& result : {with_gyro(180 / kPi, 1), with_gyro(1, 2)}) {
      EXPECT_TRUE(has_finding(result, "gyro_unused")) << detections;
      expect_mounts(result, mounts_of(options), {0.1, 0, 2});
    }
    if (!detections) continue;
    const Calibration negated = with_gyro(-1, 1);
    EXPECT_TRUE(has_finding(negated, "gyro_sign"));
    EXPECT_FALSE(negated.radars[1].x);
  }
}

TEST(Consistency, ARadarThatIsKnockedDuringTheDriveIsNamed) {
  for (const double when : {60.0, 100.0}) {
    SimulateOptions options = town_drive(car_rig(), true, 7, 120);
    options.radars[3].knock = radians(2);
    options.radars[3].knock_time = when;
    const Calibration result = calibrate(simulate_recording(options));
    EXPECT_EQ(result.status, Status::undetermined);
    EXPECT_TRUE(has_finding(result, "mount_changed", "rear_left"))
        << ::testing::PrintToString(result.advice);
    EXPECT_FALSE(result.radars[3].yaw);
  }
}

TEST(Consistency, DopplerThatLagsItsPositionsIsCorrected) {
  const SimulateOptions options = town_drive(car_rig(), true, 8);
  const Change lag = [](Scan& scan, const SimulatedScan& truth) {
    const double rate = truth.motion.yaw_rate;
    for (std::size_t i = 0; i < scan.x.size(); ++i) {
      const double range = std::hypot(scan.x[i], scan.y[i]);
      const double across =
          (scan.y[i] * truth.true_velocity.vx - scan.x[i] * truth.true_velocity.vy) / range;
      scan.doppler[i] += static_cast<float>(0.04 * rate * (rate * range - across));
    }
  };
  const Recording recording = with_changed_scans(options, 0, lag);
  const Calibration result = calibrate(recording, {.refine = false});
  EXPECT_TRUE(has_finding(result, "doppler_lag", "front"));
  EXPECT_FALSE(has_finding(result, "doppler_lag", "rear_left"));
  expect_mounts(result, mounts_of(options), {0.06, 0.06});
  // A tracker's lever widens that radar's position, and no other.
  const Calibration other = calibrate(recording, {.reference = "rear_left", .refine = false});
  EXPECT_GT(width(other.radars[0].x), 0.3);
  for (const std::size_t k : {1, 2, 4}) EXPECT_LT(width(other.radars[k].x), 0.05);
}

TEST(Consistency, ATrackersClustersAreNamedAndWidenThePositionsToHoldTheirBias) {
  constexpr double kLever = 0.4;  // m
  const SimulateOptions options = town_drive(pair_rig(), true, 8);
  const Change track = [](Scan& scan, const SimulatedScan& truth) {
    for (std::size_t i = 0; i < scan.x.size(); ++i) {
      const double sine = scan.y[i] / std::hypot(scan.x[i], scan.y[i]);
      scan.doppler[i] += static_cast<float>(kLever * truth.motion.yaw_rate * sine);
      scan.x[i] = std::round(scan.x[i] * 5) / 5;
      scan.y[i] = std::round(scan.y[i] * 5) / 5;
    }
  };
  const Calibration result = calibrate(with_changed_scans(options, 1, track), {.refine = false});
  EXPECT_TRUE(has_finding(result, "cluster_list"));
  const Mount truth = relative_to(options.radars[0].mount, options.radars[1].mount);
  const RadarCalibration& b = result.radars[1];
  EXPECT_GT(std::hypot(value(b.x) - truth.x, value(b.y) - truth.y), kLever / 2);
  EXPECT_NEAR(value(b.x), truth.x, width(b.x));
  EXPECT_NEAR(value(b.y), truth.y, width(b.y));
  // The width is the lever's prior, which the user can set.
  const Calibration told =
      calibrate(with_changed_scans(options, 1, track),
                {.priors = {.radars = {{"right", {.tracker_lever = 0.05}}}}, .refine = false});
  EXPECT_NEAR(width(told.radars[1].x), 0.11, 0.02);
  EXPECT_FALSE(has_finding(calibrate(simulate_recording(options)), "cluster_list"));
}

}  // namespace
}  // namespace radarcal
