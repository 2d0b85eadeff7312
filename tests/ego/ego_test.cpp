#include <gtest/gtest.h>

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include "ego/covariance.hpp"
#include "ego/lanes.hpp"
#include "ego/scene.hpp"
#include "ego/tracker.hpp"
#include "radarcal/ego_velocity.hpp"

namespace radarcal::testing {
namespace {

constexpr double kPeriod = 0.07;

struct Score {
  double solved = 0;  ///< share
  double nees = 0;    ///< mean
  double worst = 0;   ///< m/s
  double bias_y = 0;  ///< m/s
};

template <typename Method>
Score score(const Scene& scene, int scans, Method method) {
  Random random(1);
  Score sum;
  for (int i = 0; i < scans; ++i) {
    const auto velocity = method(make_scan(scene, random, kPeriod * i)).velocity;
    if (!velocity) continue;
    ++sum.solved;
    sum.nees += nees_of(*velocity, scene);
    sum.worst = std::max(sum.worst, error_of(*velocity, scene));
    sum.bias_y += velocity->vy - scene.vy;
  }
  return {sum.solved / scans, sum.nees / sum.solved, sum.worst, sum.bias_y / sum.solved};
}

Score score_alone(const Scene& scene, int scans, const EgoOptions& options = {}) {
  return score(scene, scans,
               [&](const Scan& scan) { return estimate_ego_velocity(scan, options); });
}

Score score_in_track(const Scene& scene, int scans) {
  ego::Tracker tracker("front", {});
  return score(scene, scans, [&](const Scan& scan) { return tracker.solve(scan); });
}

/// Infinite when there is no velocity.
double error_of(const EgoEstimate& estimate, const Scene& scene) {
  return estimate.velocity ? error_of(*estimate.velocity, scene)
                           : std::numeric_limits<double>::infinity();
}

EgoVelocity solved(const Scan& scan, const EgoOptions& options = {}) {
  const EgoEstimate estimate = estimate_ego_velocity(scan, options);
  EXPECT_EQ(estimate.failure, EgoFailure::none);
  return estimate.velocity.value_or(EgoVelocity{});
}

TEST(EgoVelocity, IsExactWithoutNoiseAmongOutliers) {
  for (const Scene& scene :
       {Scene{}, Scene{.vx = -0.3, .vy = 0}, Scene{.vx = 2, .vy = 30},
        Scene{.stationary = 14, .clutter = 6}, Scene{.stationary = 3, .clutter = 0, .half_view = 3},
        Scene{.vz = 1, .half_height = 0.3}, Scene{.vz = 0.3, .half_height = 0.02}}) {
    const Score result = score_alone(scene.exact(), 100);
    EXPECT_GT(result.solved, 0.9);
    EXPECT_LT(result.worst, 1e-6 * std::hypot(scene.vx, scene.vy));
  }
}

TEST(EgoVelocity, FitsTheVerticalSpeed) {
  Random random(1);
  const Scene scene = Scene{.vz = -2, .half_height = 0.3}.exact();
  EXPECT_NEAR(solved(make_scan(scene, random)).vz, -2, 1e-5);
  EXPECT_EQ(solved(make_scan({}, random)).vz, 0);
}

TEST(EgoVelocity, CovarianceIsConsistent) {
  const std::vector<Scene> scenes{{},
                                  {.stationary = 21, .clutter = 9},
                                  {.stationary = 40, .clutter = 60},
                                  {.vx = 0, .vy = 30, .azimuth_noise = radians(1)},
                                  {.vx = 1, .vy = 0.2, .doppler_noise = 0.01},
                                  {.vx = 0, .vy = 0},
                                  {.doppler_noise = 0.2},
                                  {.azimuth_noise = 0},
                                  {.doppler_step = 0.25},
                                  {.half_view = radians(10)},
                                  {.vz = 1, .half_height = 0.3, .elevation_noise = 0.02}};
  for (std::size_t i = 0; i < scenes.size(); ++i) {
    for (const Score& result : {score_alone(scenes[i], 500), score_in_track(scenes[i], 500)}) {
      EXPECT_GT(result.solved, 0.99) << "scene " << i;
      EXPECT_GT(result.nees, 1.6) << "scene " << i;
      EXPECT_LT(result.nees, 2.6) << "scene " << i;
    }
  }
}

TEST(EgoVelocity, NoiseInAzimuthDoesNotShrinkTheVelocity) {
  // Least squares would lose noise^2 / spread^2 of it: 1%, or 0.15 m/s.
  const Scene scene{.vx = 0, .vy = 15, .clutter = 0, .half_view = 0.3, .azimuth_noise = radians(1)};
  EXPECT_NEAR(score_in_track(scene, 1000).bias_y, 0, 0.04);
}

TEST(EgoVelocity, NoiseInElevationDoesNotShrinkTheVerticalSpeed) {
  // Least squares would lose noise^2 / (noise^2 + spread^2) of it: 14%, or 0.14 m/s.
  const Scene scene{.vx = 12, .vy = 0, .vz = 1, .half_height = 0.15, .elevation_noise = radians(2)};
  ego::Tracker tracker("front", {});
  Random random(1);
  double bias = 0;
  double nees = 0;
  constexpr int kLearning = 500;
  constexpr int kScans = 1500;
  for (int i = -kLearning; i < kScans; ++i) {
    const auto velocity = tracker.solve(make_scan(scene, random, kPeriod * i)).velocity;
    ASSERT_TRUE(velocity);
    if (i < 0) continue;
    const Vector3 error = vector_of(*velocity) - Vector3(scene.vx, scene.vy, scene.vz);
    bias += error.z() / kScans;
    nees += error.dot(covariance_of(*velocity).inverse() * error) / kScans;
  }
  EXPECT_NEAR(bias, 0, 0.025);
  EXPECT_NEAR(nees, 3, 0.6);
}

TEST(EgoVelocity, APersonWithinTheGateDoesNotPullASlowRadar) {
  // Least squares over all would be 0.1 m/s * 8 sin(0.8) / (70 * 0.27 + 8 sin^2(0.8)) = 0.025 off.
  const Scene scene{.vx = 1, .vy = 0, .clutter = 10};
  Random random(2);
  ego::Tracker tracker("front", {});
  const Score result = score(scene, 500, [&](Scan scan) {
    for (int i = 0; i < 8; ++i) {
      add_target(scene, 0.8, 0.1, random, scan);
      const double shrink = random.uniform(9.8, 10.2) / std::hypot(scan.x.back(), scan.y.back());
      scan.x.back() *= static_cast<float>(shrink);
      scan.y.back() *= static_cast<float>(shrink);
    }
    return tracker.solve(scan);
  });
  EXPECT_NEAR(result.bias_y, 0, 0.003);
  EXPECT_LT(result.nees, 2.6);
}

TEST(EgoVelocity, OneElevationDoesNotSpoilThePlane) {
  const Scene flat{.elevation = 0.05, .half_height = 0.005, .elevation_noise = 0.005};
  for (const Scene& scene : {flat, Scene{.elevation = 0.05}}) {
    const Score result = score_in_track(scene, 200);
    EXPECT_EQ(result.solved, 1);
    EXPECT_LT(result.worst, 0.25);
    EXPECT_LT(result.nees, 2.6);
  }
}

TEST(EgoVelocity, StandstillWithZeroResidualsKeepsACovariance) {
  Random random(1);
  const EgoVelocity velocity = solved(make_scan(Scene{.vx = 0, .vy = 0}.exact(), random));
  EXPECT_LT(std::hypot(velocity.vx, velocity.vy), 0.002);
  EXPECT_GT(std::sqrt(velocity.cov_xx), 0.0005);
}

TEST(EgoVelocity, SaysWhyThereIsNone) {
  Random random(1);
  const auto failure = [&](const Scene& scene) {
    const EgoEstimate estimate = estimate_ego_velocity(make_scan(scene, random));
    EXPECT_FALSE(estimate.velocity);
    EXPECT_TRUE(estimate.inliers.empty());
    return estimate.failure;
  };
  EXPECT_EQ(failure({.stationary = 0, .clutter = 0}), EgoFailure::too_few_detections);
  EXPECT_EQ(failure({.stationary = 2, .clutter = 0}), EgoFailure::too_few_detections);
  EXPECT_EQ(failure(Scene{.clutter = 0, .half_view = 0}.exact()), EgoFailure::narrow_sector);
  for (int i = 0; i < 50; ++i) {
    EXPECT_EQ(failure({.stationary = 0, .clutter = 100}), EgoFailure::no_consensus);
    EXPECT_EQ(failure({.half_view = radians(0.5)}), EgoFailure::narrow_sector);
  }
}

TEST(EgoVelocity, InliersIndexTheScanAsGiven) {
  Random random(1);
  Scan scan = make_scan(Scene{.stationary = 20, .clutter = 5}.exact(), random, 1.7e9);
  scan.x[0] = std::numeric_limits<float>::quiet_NaN();
  scan.doppler[1] = std::numeric_limits<float>::infinity();
  scan.x[2] = scan.y[2] = 0;
  scan.doppler[3] = 1e30F;
  std::vector<std::uint32_t> expected(16);
  std::iota(expected.begin(), expected.end(), 4);
  EXPECT_EQ(estimate_ego_velocity(scan).inliers, expected);
  EXPECT_EQ(solved(scan).inliers, 16);
  EXPECT_EQ(solved(scan).time, 1.7e9);
}

TEST(EgoVelocity, AGivenThresholdDecidesTheInliers) {
  Random random(1);
  const Scene scene = Scene{.clutter = 0}.exact();
  Scan scan = make_scan(scene, random);
  add_target(scene, 0.3, 0.4, random, scan);
  add_target(scene, -0.3, 0.6, random, scan);
  EXPECT_EQ(solved(scan, {.inlier_threshold = 0.3}).inliers, 70);
  EXPECT_EQ(solved(scan, {.inlier_threshold = 0.45}).inliers, 71);
}

TEST(EgoVelocity, RefusesMalformedInput) {
  EXPECT_THROW(estimate_ego_velocity({.x = {1, 2}, .y = {1}, .doppler = {0, 0}}), InputError);
  EXPECT_THROW(estimate_ego_velocity({}, {.inlier_threshold = 0}), InputError);
}

TEST(Paper, MatchesTheClosedForm) {
  // Ahead, behind, left and right: A'A = 2 I, and the residuals are 0.01, 0.01, 0 and 0.
  const Scan scan{.x = {5, -5, 0, 0}, .y = {0, 0, 5, -5}, .doppler = {-1.99F, 2.01F, -1, 1}};
  const EgoVelocity velocity = solved(scan, {.paper = true});
  EXPECT_NEAR(velocity.vx, 2, 1e-6);
  EXPECT_NEAR(velocity.vy, 1, 1e-6);
  EXPECT_NEAR(velocity.cov_xx, 2e-4 / (4 - 2) / 2, 1e-7);
  EXPECT_NEAR(velocity.cov_xy, 0, 1e-9);
}

TEST(Paper, NeedsFortyPercentWithinItsThreshold) {
  const EgoOptions paper{.paper = true};
  EXPECT_EQ(score_alone(Scene{.stationary = 45, .clutter = 55}.exact(), 20, paper).solved, 1);
  EXPECT_EQ(score_alone(Scene{.stationary = 35, .clutter = 65}.exact(), 20, paper).solved, 0);
  EXPECT_EQ(score_alone({.doppler_step = 0.25}, 20, paper).solved, 0);
}

TEST(Kernels, GiveTheSameBitsAtEveryWidth) {
  Random random(1);
  const ego::Noise& noise = ego::kTypicalNoise;
  const ego::NormalEquationsKernel<true> kernel(noise, true);
  const auto numbers = [](double support, const ego::NormalEquations& sums) {
    return std::vector{support,           sums.information.sum(), sums.gradient.x(),
                       sums.gradient.y(), sums.gradient.z(),      sums.evidence.error()};
  };
  for (int size = 1; size < 40; ++size) {
    ego::Rays rays;
    rays.assign(make_scan({.stationary = size, .half_height = 0.2}, random));
    const ego::Hypothesis hypothesis = rays.hypothesis({8.01, -3.02, 0.1}, 16 * noise);
    const auto here =
        numbers(sum_support(hypothesis), sum_normal_equations(hypothesis, noise, true, true));
    EXPECT_EQ(here,
              numbers(ego::SupportKernel{}.run<Four>(hypothesis), kernel.run<Four>(hypothesis)));
    EXPECT_EQ(here,
              numbers(ego::SupportKernel{}.run<Eight>(hypothesis), kernel.run<Eight>(hypothesis)));
  }
}

class Tracking : public ::testing::Test {
 protected:
  /// The worst error over some seconds of the ground, with `other` in view too.
  double drive(double seconds, const Scene& ground,
               const Scene& other = {.stationary = 0, .clutter = 0}) {
    double worst = 0;
    for (const double end = time_ + seconds; time_ < end; time_ += kPeriod) {
      Scan scan = make_scan(ground, random_, time_);
      add_scene(other, random_, scan);
      worst = std::max(worst, error_of(tracker_.solve(scan), ground));
    }
    return worst;
  }

  ego::Tracker tracker_{"front", {}};
  Random random_{1};
  double time_ = 0;
};

const Scene kGround{.stationary = 30, .clutter = 5};
const Scene kLorry{.vx = -4, .vy = 1, .stationary = 70, .clutter = 0, .half_view = 0.5};

TEST_F(Tracking, LearnsTheNoiseAfterALongStandstill) {
  drive(60, Scene{.vx = 0, .vy = 0}.exact());
  time_ += 2;
  EXPECT_LT(drive(20, {.doppler_noise = 0.1}), 0.15);
  EXPECT_NEAR(tracker_.doppler_noise(), 0.1, 0.01);
}

TEST_F(Tracking, RecoversWhenTheNoiseJumps) {
  drive(5, Scene{}.exact());
  drive(1, {});
  EXPECT_LT(drive(5, {}), 0.1);
  EXPECT_NEAR(tracker_.doppler_noise(), 0.04, 0.01);
}

TEST_F(Tracking, StaysWithTheGroundWhileALorryPasses) {
  drive(6, kGround);
  EXPECT_LT(drive(4, kGround, kLorry), 0.2);
}

TEST_F(Tracking, IgnoresAFalseZero) {
  drive(3, kGround);
  EXPECT_LT(drive(1, kGround, Scene{.vx = 0, .vy = 0, .stationary = 50}.exact()), 0.2);
}

TEST_F(Tracking, GivesNoVelocityRatherThanAnImpossibleOne) {
  drive(3, kGround);
  EXPECT_EQ(tracker_.solve(make_scan(kLorry, random_, time_)).failure, EgoFailure::no_consensus);
}

TEST_F(Tracking, LetsGoOfALorryThatItStartedOn) {
  EXPECT_GT(drive(1, kGround, kLorry), 5);
  drive(1.1, {.stationary = 150}, kLorry);
  EXPECT_LT(drive(3, {.stationary = 150}, kLorry), 0.1);
}

TEST_F(Tracking, FollowsHardBraking) {
  drive(3, {.vx = 20});
  for (int scan = 1; scan < 30; ++scan)
    EXPECT_LT(drive(kPeriod / 2, {.vx = 20 - 9 * kPeriod * scan}), 0.15);
}

}  // namespace
}  // namespace radarcal::testing
