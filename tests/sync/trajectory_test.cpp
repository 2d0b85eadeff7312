// Poses as a velocity and a rate of turn.
#include "sync/trajectory.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

#include "radarcal/simulate.hpp"
#include "support/angles.hpp"
#include "support/random.hpp"
#include "support/statistics.hpp"
#include "sync/aids.hpp"
#include "sync/instants.hpp"

namespace radarcal {
namespace {

constexpr double kEpoch = 1.7e9;

// The yaw wraps round several times in a minute.
double true_yaw(double time) { return 0.4 * time + 0.5 * std::sin(time); }
double true_rate(double time) { return 0.4 + 0.5 * std::cos(time); }

std::vector<Pose> clean_poses(int rate) {
  std::vector<Pose> poses;
  for (int i = 0; i <= 60 * rate; ++i) {
    const double time = static_cast<double>(i) / rate;
    poses.push_back({kEpoch + time, time, 0, wrap_angle(true_yaw(time))});
  }
  return poses;
}

double worst_error(const std::vector<Pose>& poses) {
  const Series turning = motion_of(poses, kEpoch).turning;
  EXPECT_GT(turning.samples().size(), 500U);
  double worst = 0;
  for (const Sample& sample : turning.samples())
    worst = std::max(worst, (sample.value - Vector3(0, 0, true_rate(sample.time))).norm());
  return worst;
}

TEST(Trajectory, ACircleHasOneTwistThroughAJumpAndAGap) {
  std::vector<Pose> poses;
  for (int i = 0; i < 200; ++i) {
    const double time = i / 10.0;
    if (time > 14 && time < 15) continue;
    poses.push_back({100 + time, 4 * std::sin(time / 2) + (time > 7 ? 3 : 0),
                     -4 * std::cos(time / 2), wrap_angle(time / 2)});
  }
  const SensorMotion motion = motion_of(poses, 100);
  EXPECT_EQ(motion.jumps, 1U);
  for (const double time : {3.0, 7.0, 17.0}) {
    EXPECT_LT((motion.velocity.read(time, kWindow).value().value - Vector3(2, 0, 0)).norm(), 1e-6);
    EXPECT_LT((motion.turning.read(time, kWindow).value().value - Vector3(0, 0, 0.5)).norm(), 1e-9);
  }
  EXPECT_FALSE(motion.velocity.read(14.5, kWindow));
}

TEST(Trajectory, StatesTheNoiseThatItHasUnderTheKernel) {
  const SimulateOptions drive{.trajectory = Trajectory::standstill,
                              .duration = 200,
                              .poses = SimulatedPoses{.position_noise = 0.01, .mount = Mount{}}};
  const SensorMotion motion = motion_of(simulate_poses(drive), 0);
  double ratio = 0;
  for (int second = 1; second <= 190; ++second) {
    const Reading reading = motion.velocity.read(second, kWindow).value();
    ratio += reading.value.squaredNorm() / reading.covariance.trace() / 190;
  }
  EXPECT_NEAR(ratio, 1, 0.25);
}

TEST(Trajectory, CleanPosesLoseNothing) {
  for (const int rate : {10, 100}) EXPECT_LT(worst_error(clean_poses(rate)), 1e-3);
}

TEST(Trajectory, AJumpOfTheLocaliserIsNoTurn) {
  std::vector<Pose> poses = clean_poses(10);
  for (std::size_t i = 200; i < poses.size(); ++i) poses[i].yaw += 0.3;
  poses[400].yaw += kPi;
  EXPECT_LT(worst_error(poses), 1e-3);
}

TEST(Trajectory, StaleCopiesDisorderAndNanAreHarmless) {
  std::vector<Pose> poses;
  for (const Pose& pose : clean_poses(10)) {
    for (const double delay : {0.0, 0.0, 0.03, 0.06}) {
      poses.push_back({pose.time + delay, pose.x, pose.y, pose.yaw});
    }
  }
  poses.push_back({kEpoch + 5.01, 0, 0, std::numeric_limits<double>::quiet_NaN()});
  std::ranges::reverse(poses);
  EXPECT_LT(worst_error(poses), 1e-3);
}

TEST(Trajectory, StandingGivesZero) {
  std::vector<Pose> poses = clean_poses(10);
  for (Pose& pose : poses) pose = {pose.time, 1, 2, 3};
  const Reading rate = motion_of(poses, kEpoch).turning.read(30, kWindow).value();
  EXPECT_LT(rate.value.norm(), 1e-12);
  EXPECT_GT(rate.covariance(2, 2), 0);
}

TEST(Trajectory, TooSparseGiveNothing) {
  EXPECT_TRUE(motion_of({}, 0).turning.empty());
  std::vector<Pose> sparse = clean_poses(1);
  for (Pose& pose : sparse) pose.time = 5 * (pose.time - kEpoch);
  EXPECT_TRUE(motion_of(sparse, 0).turning.empty());
}

TEST(Trajectory, ARateOfTurnStatesTheNoiseThatItHasAtAnyRateOfPoses) {
  for (const double rate : {1.0, 10.0, 100.0}) {
    const SimulateOptions drive{.trajectory = Trajectory::standstill,
                                .duration = 400,
                                .poses = SimulatedPoses{.rate = rate, .yaw_noise = 0.01}};
    const Series turning = motion_of(simulate_poses(drive), 0).turning;
    double ratio = 0;
    for (int k = 0; k < 500; ++k) {
      const Reading reading = turning.read(5 + 0.73 * k, kWindow).value();
      ratio += square(reading.value.z()) / reading.covariance(2, 2) / 500;
    }
    // Poses that are interpolated lose some of their noise, which is not counted on.
    EXPECT_NEAR(ratio, 0.8, 0.45) << rate;
  }
}

// Sparse radars on a kart have metres a second of noise in vz, and shake together.
TEST(MotionInSpace, IsJudgedAgainstTheRadarsNoise) {
  for (const bool climbs : {false, true}) {
    Random random(1);
    std::vector<Sample> samples;
    for (int k = 0; k < 2000; ++k) {
      const double time = k / 15.0;
      const double climb = 3 * random.normal() + (climbs ? 3 * std::sin(time) : 0);
      samples.push_back(
          {time, {5, 3 * std::sin(0.3 * time), climb}, Vector3(0.1, 0.1, 9).asDiagonal()});
    }
    EXPECT_EQ(moves_in_space(std::vector<Series>(2, Series(samples))), climbs);
  }
}

}  // namespace
}  // namespace radarcal
