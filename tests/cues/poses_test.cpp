#include "cues/poses.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

#include "radarcal/simulate.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"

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

double worst_error(const std::vector<YawRate>& samples) {
  EXPECT_GT(samples.size(), 500U);
  double worst = 0;
  for (const YawRate& sample : samples) {
    EXPECT_TRUE(std::isfinite(sample.yaw_rate));
    worst = std::max(worst, std::abs(sample.yaw_rate - true_rate(sample.time - kEpoch)));
  }
  return worst;
}

TEST(Poses, CleanPosesLoseNothing) {
  for (const int rate : {10, 100}) {
    const std::vector<YawRate> samples = yaw_rate_from_poses(clean_poses(rate));
    ASSERT_EQ(samples.size(), clean_poses(rate).size());
    EXPECT_LT(worst_error(samples), 1e-3);
    EXPECT_GT(samples.front().variance, 0);
    EXPECT_FALSE(samples.front().speed);
  }
}

TEST(Poses, SlowPosesAreUpsampled) {
  std::vector<YawRate> samples = yaw_rate_from_poses(clean_poses(1));
  ASSERT_EQ(samples.size(), 601U);
  std::erase_if(samples,
                [](const YawRate& sample) { return std::abs(sample.time - kEpoch - 30) > 26; });
  EXPECT_LT(worst_error(samples), 3e-3);
}

TEST(Poses, NothingIsMadeUpInAGap) {
  const auto in_gap = [](const auto& item) { return std::abs(item.time - kEpoch - 21) < 1; };
  std::vector<Pose> poses = clean_poses(10);
  std::erase_if(poses, in_gap);
  const std::vector<YawRate> samples = yaw_rate_from_poses(poses);
  EXPECT_TRUE(std::ranges::none_of(samples, in_gap));
  EXPECT_LT(worst_error(samples), 1e-3);
}

TEST(Poses, AJumpOfTheLocaliserIsNoTurn) {
  std::vector<Pose> poses = clean_poses(10);
  for (std::size_t i = 200; i < poses.size(); ++i) poses[i].yaw += 0.3;
  poses[400].yaw += kPi;
  EXPECT_LT(worst_error(yaw_rate_from_poses(poses)), 1e-3);
}

TEST(Poses, StaleCopiesDisorderAndNanAreHarmless) {
  std::vector<Pose> poses;
  for (const Pose& pose : clean_poses(10)) {
    for (const double delay : {0.0, 0.0, 0.03, 0.06}) {
      poses.push_back({pose.time + delay, pose.x, pose.y, pose.yaw});
    }
  }
  poses.push_back({kEpoch + 5.01, 0, 0, std::numeric_limits<double>::quiet_NaN()});
  std::ranges::reverse(poses);
  EXPECT_LT(worst_error(yaw_rate_from_poses(poses)), 1e-3);
}

TEST(Poses, StandingGivesZero) {
  std::vector<Pose> poses = clean_poses(10);
  for (Pose& pose : poses) pose = {pose.time, 1, 2, 3};
  const std::vector<YawRate> samples = yaw_rate_from_poses(poses);
  ASSERT_EQ(samples.size(), poses.size());
  for (const YawRate& sample : samples) {
    EXPECT_EQ(sample.yaw_rate, 0);
    EXPECT_GT(sample.variance, 0);
  }
}

TEST(Poses, TooFewOrTooSparseGiveNothing) {
  EXPECT_TRUE(yaw_rate_from_poses({}).empty());
  EXPECT_TRUE(yaw_rate_from_poses({{0, 0, 0, 0}, {1, 1, 0, 0.1}}).empty());
  std::vector<Pose> sparse = clean_poses(1);
  for (Pose& pose : sparse) pose.time = 5 * (pose.time - kEpoch);
  EXPECT_TRUE(yaw_rate_from_poses(sparse).empty());
}

// Means over one second, against the truth.
struct Agreement {
  double gain = 0;
  double error_over_stated = 0;
};

Agreement agreement_in_town(double rate, double noise) {
  const SimulateOptions options{.duration = rate > 10 ? 100.0 : 600.0,
                                .poses = SimulatedPoses{.rate = rate, .yaw_noise = noise}};
  const std::vector<YawRate> samples = yaw_rate_from_poses(simulate_poses(options));
  std::vector<double> times(samples.size());
  std::ranges::transform(samples, times.begin(), &YawRate::time);
  const std::vector<TrueMotion> truth = true_motion(options, times);
  const auto window = static_cast<std::size_t>(std::max(rate, 10.0));
  double product = 0;
  double power = 0;
  double squared_error = 0;
  double stated = 0;
  // The windows slide, as those that start and end on a pose have no error of interpolation.
  for (std::size_t first = 0; first + window <= samples.size(); first += window * 3 / 10) {
    double estimate = 0;
    double actual = 0;
    for (std::size_t i = first; i < first + window; ++i) {
      estimate += samples[i].yaw_rate;
      actual += truth[i].yaw_rate;
      stated += samples[i].variance;
    }
    product += estimate * actual;
    power += square(actual);
    squared_error += square(estimate - actual);
  }
  return {product / power, std::sqrt(squared_error / stated)};
}

TEST(Poses, NoisyTurnsKeepTheirSizeAndTheVarianceIsAboutRight) {
  for (const double rate : {1.0, 10.0, 100.0}) {
    for (const double noise : {0.005, 0.03}) {
      SCOPED_TRACE(testing::Message() << rate << " Hz, " << noise << " rad");
      const Agreement agreement = agreement_in_town(rate, noise);
      EXPECT_NEAR(agreement.gain, 1, rate < 10 ? 0.02 : 0.005);
      EXPECT_GT(agreement.error_over_stated, 0.5);
      EXPECT_LT(agreement.error_over_stated, 1.3);
    }
  }
}

}  // namespace
}  // namespace radarcal
