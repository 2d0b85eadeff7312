#include "radarcal/monitor.hpp"

#include <atomic>
#include <thread>

#include "check/verdicts.hpp"

namespace radarcal {
namespace {

using namespace testing;

TEST(Monitor, NamesAKnockWithinAMinuteAndNothingBefore) {
  SimulateOptions options = town_drive(car_rig(), true, 5, 140);
  options.radars[4].knock = radians(1);
  options.radars[4].knock_time = 80;
  for (SimulatedRadar& radar : options.radars) radar.noise.slow = 0.03;
  Monitor monitor({.history = 60});
  EXPECT_FALSE(monitor.solve().enough_driven);
  EXPECT_FALSE(monitor.motion());
  MonitorState state;
  double next = 20;
  simulate(options, [&](const SimulatedScan& simulated) {
    monitor.add(options.radars[simulated.radar].mount.name, simulated.scan);
    if (simulated.scan.time < next) return;
    next += 20;
    state = monitor.solve();
    if (state.time > 81) return;
    EXPECT_TRUE(state.alarms.empty());
    if (state.time < 59) return;
    EXPECT_TRUE(state.enough_driven);
    const Motion motion = monitor.motion().value_or(Motion{});
    const TrueMotion truth = true_motion(options, {motion.time})[0];
    EXPECT_NEAR(motion.time, simulated.scan.time, 0.15);
    EXPECT_NEAR(motion.vx, truth.vx, 0.1);
    EXPECT_NEAR(motion.yaw_rate, truth.yaw_rate, 4 * std::sqrt(motion.cov_ww));
  });
  ASSERT_EQ(state.alarms.size(), 1U);
  EXPECT_EQ(state.alarms[0].name, "rear_right");
}

TEST(Monitor, TakesScansOutOfOrderWhileAnotherThreadSolves) {
  const SimulateOptions options = town_drive(pair_rig(), true);
  std::vector<SimulatedScan> scans;
  simulate(options, [&](const SimulatedScan& simulated) { scans.push_back(simulated); });
  for (std::size_t i = 0; i + 3 < scans.size(); i += 7) std::swap(scans[i], scans[i + 3]);
  Monitor monitor;
  std::atomic<bool> done = false;
  std::thread solver([&] {
    while (!done) monitor.solve();
  });
  for (const SimulatedScan& one : scans) {
    monitor.add(options.radars[one.radar].mount.name, one.scan);
    monitor.motion();
  }
  done = true;
  solver.join();
  expect_mounts(monitor.solve().calibration, mounts_of(options), {0.1, 0.05});
}

TEST(Monitor, AdoptsItsOwnCalibrationFromVelocitiesAlone) {
  SimulateOptions options = town_drive(car_rig(), false, 1, 125);
  options.radars[3].knock = radians(1.5);
  options.radars[3].knock_time = 70;
  for (SimulatedRadar& radar : options.radars) radar.noise.slow = 0.03;
  Monitor monitor({.history = 60});
  MonitorState state;
  double next = 20;
  simulate(options, [&](const SimulatedScan& simulated) {
    monitor.add(options.radars[simulated.radar].mount.name, simulated.velocity);
    if (simulated.velocity.time < next) return;
    next += 20;
    state = monitor.solve();
    EXPECT_TRUE(state.time > 70 || state.alarms.empty());
  });
  ASSERT_EQ(state.alarms.size(), 1U);
  EXPECT_EQ(state.alarms[0].name, options.radars[3].mount.name);
}

TEST(Monitor, NoticesAPitchAndFusesTiltedRadars) {
  SimulateOptions options = town_drive(with_elevation(car_rig()), false, 6, 100);
  options.radars[1].mount.pitch = radians(15);
  const Calibration drawing = calibration_from_mounts(mounts_of(options));
  options.radars[3].knock_pitch = radians(8);
  options.radars[3].knock_time = 50;
  Monitor monitor({.stored = drawing, .history = 40});
  MonitorState state;
  double next = 25;
  simulate(options, [&](const SimulatedScan& simulated) {
    monitor.add(options.radars[simulated.radar].mount.name, simulated.velocity);
    if (simulated.velocity.time < next) return;
    next += 24;
    state = monitor.solve();
    if (state.time > 50) return;
    EXPECT_TRUE(state.alarms.empty());
    const Motion motion = monitor.motion().value_or(Motion{});
    EXPECT_NEAR(motion.vx, true_motion(options, {motion.time})[0].vx, 0.08);
  });
  ASSERT_EQ(state.alarms.size(), 1U);
  EXPECT_EQ(state.alarms[0].name, options.radars[3].mount.name);
}

}  // namespace
}  // namespace radarcal
