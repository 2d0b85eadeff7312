// The rig's place on the vehicle.
#include "drives.hpp"

namespace radarcal {
namespace {

using namespace testing;

TEST(VehicleFrame, TheCentreLineComesFromWheelsNominalMountsOrTwoRadars) {
  SimulateOptions options = town_drive(car_rig(), true, 4, 120);
  options.tyre_slip = 0.004;
  options.reversing = true;
  options.gyro = SimulatedGyro{.wheel_speed = true, .wheel_speed_factor = 1.02};
  Recording recording = simulate_recording(options);
  const std::vector<Mount> truth = mounts_of(options);
  const Calibration wheels = calibrate(recording, {.frame = Frame::vehicle});
  expect_mounts(wheels, truth, {0.05, 0.05});
  EXPECT_NEAR(value(wheels.wheel_speed_factor), 1.02, 0.002);

  recording.drives[0].yaw_rate.clear();
  expect_mounts(calibrate(recording, {.frame = Frame::vehicle, .nominal = truth}), truth,
                {0.05, 0.05});
  expect_mounts(calibrate(recording, {.frame = Frame::vehicle,
                                      .centre_between = {{"rear_left", "rear_right"}}}),
                truth, {0.05, 0.05});
  const Calibration bare = calibrate(recording, {.frame = Frame::vehicle});
  EXPECT_EQ(bare.status, Status::ok);
  EXPECT_FALSE(bare.radars[1].y);
  EXPECT_TRUE(mentions(bare.advice, "--centre-between"));
}

TEST(VehicleFrame, WorksForOneRadar) {
  SimulateOptions options = town_drive({car_rig()[1]}, true, 5, 120);
  const Calibration result = calibrate(simulate_recording(options), {.frame = Frame::vehicle});
  EXPECT_EQ(result.status, Status::ok);
  expect_mounts(result, mounts_of(options), {0.1});
  EXPECT_NEAR(value(result.radars[0].x), options.radars[0].mount.x, 0.15);
  EXPECT_THROW(calibrate(simulate_recording(options)), InputError);

  options.trajectory = Trajectory::straight;
  const Calibration straight = calibrate(simulate_recording(options), {.frame = Frame::vehicle});
  EXPECT_EQ(straight.status, Status::undetermined);
  expect_mounts(straight, mounts_of(options), {0.1});
}

// A car that weaves along a road with straights. It is `along(t)` metres down that road.
Recording on_a_road(const std::function<double(double)>& along, const std::vector<Mount>& mounts,
                    bool gyro) {
  const Path path = [&](double t) {
    const double x = along(t);
    const double bend = std::sin(x / 20);
    return Pose{t, x, 12 * std::pow(bend, 9),
                std::atan(5.4 * std::pow(bend, 8) * std::cos(x / 20))};
  };
  Recording recording = drive_along(path, mounts, 120);
  for (int i = 0; gyro && i < 2400; ++i) {
    const double t = i / 20.0;
    recording.drives[0].yaw_rate.push_back({t, (path(t + 1e-5).yaw - path(t - 1e-5).yaw) / 2e-5});
  }
  return recording;
}

const std::vector<Mount> kCorners = {{"a", 3.6, 0.8, 0.8}, {"b", -0.9, -0.7, -2.3}};

double to_and_fro(double t) { return 130 * std::sin(t * kPi / 60); }

TEST(VehicleFrame, DrivingToAndFroDoesNotShowTheFront) {
  for (const bool gyro : {false, true}) {
    const Recording recording = on_a_road(to_and_fro, kCorners, gyro);
    const Calibration result = calibrate(recording, {.frame = Frame::vehicle});
    EXPECT_EQ(result.status, Status::undetermined);
    EXPECT_TRUE(has_finding(result, "front_unknown"));
    EXPECT_TRUE(mentions(result.advice, "--nominal"));
    for (const RadarCalibration& radar : result.radars) EXPECT_FALSE(radar.yaw || radar.x);
    EXPECT_EQ(calibrate(recording).status, Status::ok);
  }
}

TEST(VehicleFrame, AnyOneNominalMountShowsTheFront) {
  const auto backwards = [](double t) { return -4 * t - 5 * std::sin(t / 3); };
  for (const bool gyro : {false, true}) {
    for (const Recording& recording :
         {on_a_road(to_and_fro, kCorners, gyro), on_a_road(backwards, kCorners, gyro)}) {
      for (const Mount& known : kCorners) {
        const Calibration result =
            calibrate(recording, {.frame = Frame::vehicle, .nominal = {known}});
        EXPECT_EQ(result.status, Status::ok);
        expect_mounts(result, kCorners, {0.1, gyro ? 0.05 : 0, 1});
      }
    }
  }
}

TEST(VehicleFrame, MountsInASensorsFrameDoNotShowTheFront) {
  Mount seen_backwards = relative_to({"", 1, 0, kPi}, kCorners[0]);
  seen_backwards.frame = "lidar";
  const Recording forwards =
      on_a_road([](double t) { return 4 * t + 5 * std::sin(t / 3); }, kCorners, true);
  expect_mounts(calibrate(forwards, {.frame = Frame::vehicle, .nominal = {seen_backwards}}),
                kCorners, {0.1});
}

TEST(VehicleFrame, OnlyAWheelSpeedWithASignShowsTheFront) {
  const auto mostly_back = [](double t) { return to_and_fro(t) - t; };
  Recording recording = on_a_road(mostly_back, kCorners, true);
  const Recording axle = on_a_road(mostly_back, {Mount{"axle"}}, false);
  std::vector<YawRate>& aiding = recording.drives[0].yaw_rate;
  for (std::size_t i = 0; i < aiding.size(); ++i)
    aiding[i].speed = axle.drives[0].radars[0].velocities[i].vx;
  expect_mounts(calibrate(recording, {.frame = Frame::vehicle}), kCorners, {0.1, 0.05});

  for (YawRate& one : aiding) one.speed = std::abs(one.speed.value_or(0));
  EXPECT_TRUE(has_finding(calibrate(recording, {.frame = Frame::vehicle}), "front_unknown"));
  expect_mounts(calibrate(recording, {.frame = Frame::vehicle, .nominal = kCorners}), kCorners,
                {0.1, 0.05});
}

TEST(VehicleFrame, APlatformThatMovesSidewaysIsTold) {
  SimulateOptions options = town_drive(robot_rig(), true);
  options.trajectory = Trajectory::robot;
  const Calibration result = calibrate(simulate_recording(options), {.frame = Frame::vehicle});
  EXPECT_EQ(result.status, Status::undetermined);
  EXPECT_TRUE(has_finding(result, "moves_sideways"));
  EXPECT_FALSE(result.radars[1].yaw);
}

}  // namespace
}  // namespace radarcal
