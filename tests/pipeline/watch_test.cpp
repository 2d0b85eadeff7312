// Holding a calibration against later driving: check() and the Monitor.
#include <atomic>
#include <thread>

#include "drives.hpp"
#include "radarcal/check.hpp"
#include "radarcal/monitor.hpp"

namespace radarcal {
namespace {

using namespace testing;

std::vector<Verdict> verdicts(const Check& result) {
  std::vector<Verdict> all;
  all.reserve(result.radars.size());
  for (const RadarCheck& radar : result.radars) all.push_back(radar.verdict);
  return all;
}

std::vector<Verdict> all_hold_but(std::size_t radar, Verdict verdict) {
  std::vector<Verdict> all(5, Verdict::holds);
  all[radar] = verdict;
  return all;
}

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

}  // namespace
}  // namespace radarcal
