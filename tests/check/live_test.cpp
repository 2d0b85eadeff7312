// The monitor's aids, its advice, and what it makes of radars and stamps that fail.
#include "check/verdicts.hpp"
#include "radarcal/monitor.hpp"

namespace radarcal {
namespace {

using namespace testing;

TEST(Live, ASilentOrBlindRadarIsAnAlarmUntilItIsBack) {
  SimulateOptions options = town_drive(car_rig(), false, 1, 75);
  options.trajectory = Trajectory::figure_of_eight;
  options.radars[1].dropout_start = 30;
  options.radars[1].dropout_end = 55;
  Monitor monitor;
  std::vector<MonitorState> states;
  simulate(options, [&](const SimulatedScan& simulated) {
    const double time = simulated.velocity.time;
    const std::string& name = options.radars[simulated.radar].mount.name;
    if (simulated.radar == 3 && time > 30 && time < 55) return monitor.add(name, Scan{time});
    monitor.add(name, simulated.velocity);
    if (time > 24.5 * static_cast<double>(states.size() + 1)) states.push_back(monitor.solve());
  });
  ASSERT_EQ(states.size(), 3U);
  EXPECT_TRUE(states[0].alarms.empty());
  ASSERT_EQ(states[1].alarms.size(), 2U);
  EXPECT_EQ(states[1].alarms[0].verdict, Verdict::missing);
  EXPECT_NE(states[1].calibration.status, Status::ok);
  EXPECT_TRUE(has_finding(states[1].calibration, "radar_silent", options.radars[1].mount.name));
  EXPECT_TRUE(has_finding(states[1].calibration, "radar_blind", options.radars[3].mount.name));
  EXPECT_TRUE(states[2].alarms.empty());
}

TEST(Live, NeitherAStrayStampNorAPauseOfAllLosesAnything) {
  const SimulateOptions options = town_drive(pair_rig(), false, 1, 60);
  Monitor monitor;
  int count = 0;
  simulate(options, [&](const SimulatedScan& simulated) {
    EgoVelocity velocity = simulated.velocity;
    if (++count % 800 == 0) velocity.time += count == 800 ? -1e6 : 1e6;
    monitor.add(options.radars[simulated.radar].mount.name, velocity);
  });
  EXPECT_FALSE(monitor.mounts());
  const MonitorState state = monitor.solve();
  EXPECT_NEAR(state.time, 60, 0.2);
  EXPECT_TRUE(state.enough_driven);
  expect_mounts(monitor.mounts().value_or(Calibration{}), mounts_of(options), {0.3});

  for (const double time : {600.0, 600.1, 600.2}) monitor.add("left", EgoVelocity{time});
  EXPECT_TRUE(monitor.solve().alarms.empty());
}

TEST(Live, WatchesOneRadarAgainstPoses) {
  SimulateOptions options = town_drive(with_elevation({car_rig()[1]}), false, 1, 100);
  options.trajectory = Trajectory::carried;
  options.radars[0].mount = {"radar", 0.2, 0.1, 0.1, -0.1};
  options.radars[0].knock = radians(4);
  options.radars[0].knock_time = 55;
  options.poses = {.position_noise = 0.002, .yaw_noise = 0.0005, .mount = Mount{"lidar"}};
  const std::vector<Pose> poses = simulate_poses(options);
  Monitor monitor({.history = 50});
  auto pose = poses.begin();
  std::vector<MonitorState> states;
  simulate(options, [&](const SimulatedScan& simulated) {
    const double time = simulated.velocity.time;
    for (; pose != poses.end() && pose->time < time; ++pose) monitor.add(*pose);
    monitor.add("radar", simulated.velocity);
    if (time > 49 * static_cast<double>(states.size() + 1)) states.push_back(monitor.solve());
  });
  ASSERT_EQ(states.size(), 2U);
  EXPECT_TRUE(states[0].enough_driven && states[0].alarms.empty());
  EXPECT_EQ(states[0].calibration.frame, Frame::poses);
  ASSERT_EQ(states[1].alarms.size(), 1U);
  EXPECT_NEAR(degrees(value(states[1].alarms[0].yaw_change)), 4, 0.5);
}

/// A car whose driver does as the monitor says, five seconds at a time.
class ObedientCar {
 public:
  explicit ObedientCar(bool has_gyro) : has_gyro_(has_gyro) {}

  MonitorState drive(Manoeuvre manoeuvre) {
    constexpr double kTick = 0.05;  // s
    constexpr double kTight = 0.1;  // 1/m
    const bool goes_left = manoeuvre == Manoeuvre::left_turn ||
                           (manoeuvre == Manoeuvre::both_turns && turns_++ % 2 == 0);
    const bool turns =
        goes_left || manoeuvre == Manoeuvre::right_turn || manoeuvre == Manoeuvre::both_turns;
    for (int tick = 0; tick < 100; ++tick) {
      time_ += kTick;
      curvature_ += ((!turns ? 0 : goes_left ? kTight : -kTight) - curvature_) * 2 * kTick;
      const double speed = 5 + std::sin(0.5 * time_);
      const double rate = speed * curvature_;
      if (has_gyro_) monitor_.add(YawRate{time_, rate + 0.002 * random_.normal()});
      for (const SimulatedRadar& radar : pair_rig()) {
        const Mount& mount = radar.mount;
        const Mount seen =
            relative_to({.yaw = mount.yaw}, {"", speed - rate * mount.y, rate * mount.x});
        monitor_.add(mount.name, EgoVelocity{time_, seen.x + 0.05 * random_.normal(),
                                             seen.y + 0.05 * random_.normal()});
      }
    }
    return monitor_.solve();
  }

 private:
  bool has_gyro_;
  Monitor monitor_{{.history = 40}};
  Random random_{1};
  double time_ = 0;
  double curvature_ = 0;
  int turns_ = 0;
};

TEST(Live, ItsAdviceReachesTheLimitsFromAStraightStartAndEnoughStays) {
  for (const bool has_gyro : {true, false}) {
    ObedientCar car(has_gyro);
    MonitorState state;
    for (int leg = 0; leg < 3; ++leg) state = car.drive(Manoeuvre::none);
    EXPECT_FALSE(state.enough_driven);
    int legs = 0;
    for (; legs < 6 && !state.enough_driven; ++legs) state = car.drive(state.next);
    RecordProperty(has_gyro ? "seconds_with_gyro" : "seconds_without", 5 * legs);
    ASSERT_TRUE(state.enough_driven);
    ASSERT_GE(state.precision.size(), 2U);
    for (const Precision& one : {state.precision[0], state.precision[1]})
      EXPECT_LE(one.half_width, one.limit);
    for (int leg = 0; leg < 10; ++leg) EXPECT_TRUE(car.drive(Manoeuvre::none).enough_driven) << leg;
  }
}

}  // namespace
}  // namespace radarcal
