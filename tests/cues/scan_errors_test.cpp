#include "cues/scan_errors.hpp"

#include <gtest/gtest.h>

#include <Eigen/Geometry>
#include <cmath>
#include <functional>

#include "cues/blocks.hpp"
#include "ego/covariance.hpp"
#include "radarcal/simulate.hpp"
#include "support/random.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

using namespace scan_error;

SimulateOptions one_radar(std::uint64_t seed = 1) {
  return {.radars = {pair_rig()[0]}, .duration = 60, .seed = seed};
}

Track track_of(const SimulateOptions& options) {
  return simulate_recording(options).drives[0].radars[0];
}

YawRateAt true_yaw_rate(const SimulateOptions& options, const Track& track) {
  std::vector<double> times;
  times.reserve(track.velocities.size());
  for (const EgoVelocity& velocity : track.velocities) times.push_back(velocity.time);
  return [times, motion = true_motion(options, times)](double time) {
    return motion.at(std::ranges::lower_bound(times, time) - times.begin()).yaw_rate;
  };
}

struct Posterior {
  ScanErrorVector value;
  ScanErrorVector sigma;

  explicit Posterior(const ScanEvidence& evidence) {
    const ScanErrorMatrix covariance =
        (evidence.information + ScanErrorMatrix::Identity()).inverse();
    value = covariance * evidence.vector;
    sigma = covariance.diagonal().cwiseSqrt();
  }
};

// The two rare errors are held at zero, as they are where no radar shows them.
Posterior posterior_of(const SimulateOptions& options) {
  const Track track = track_of(options);
  ScanEvidence evidence =
      ScanErrors(track, field_of_view({&track}), true_yaw_rate(options, track)).evidence();
  for (const Index rare : {kPointsOffset, kAzimuthPerDoppler})
    evidence.information(rare, rare) *= 1e6;
  return Posterior(evidence);
}

struct Effect {
  Index place;
  double size;
  std::function<void(SimulatedRadar&)> apply;
};

const std::vector<Effect> kEffects{
    {kDopplerBias, 0.05, [](SimulatedRadar& radar) { radar.errors.doppler_bias = 0.05; }},
    {kDopplerScale, 0.02, [](SimulatedRadar& radar) { radar.speed_factor = 1.02; }},
    {kRangeRateLag, 0.02, [](SimulatedRadar& radar) { radar.errors.doppler_lag = 0.02; }},
    {kAzimuthScale, 0.02, [](SimulatedRadar& radar) { radar.errors.azimuth_scale = 1.02; }}};

TEST(ScanErrors, EachIsFoundAndNoOther) {
  for (const Effect& effect : kEffects) {
    SimulateOptions options = one_radar();
    effect.apply(options.radars[0]);
    const Posterior found = posterior_of(options);
    EXPECT_LT(found.sigma[effect.place], effect.size / 4) << effect.place;
    for (Index place = 0; place < kCount; ++place) {
      EXPECT_NEAR(found.value[place], place == effect.place ? effect.size : 0,
                  3.5 * found.sigma[place])
          << "error " << place << " under error " << effect.place;
    }
  }
}

TEST(ScanErrors, TargetsOffThePlaneAreFound) {
  SimulateOptions options = one_radar();
  options.radars[0].errors.target_height = 0.5;
  const double found = std::sqrt(posterior_of(options).value[kSquaredHeight]);
  EXPECT_GT(found, 0.45);
  EXPECT_LT(found, 0.55);
}

TEST(ScanErrors, TallTargetsDoNotPassForALag) {
  SimulateOptions options = one_radar();
  options.radars = {car_rig()[0]};
  options.radars[0].errors.target_height = 1.4;
  const Posterior found = posterior_of(options);
  EXPECT_NEAR(found.value[kRangeRateLag], 0, 0.004);
  EXPECT_NEAR(std::sqrt(found.value[kSquaredHeight]), 1.4, 0.4);
}

TEST(ScanErrors, ATrackedVelocityThatTrailsIsFoundAndPredicted) {
  constexpr double kLag = 0.03;
  SimulateOptions options = one_radar();
  options.trajectory = Trajectory::circle;
  TrackBuilder builder("left");
  Vector3 truth = Vector3::Zero();
  simulate(options, [&](SimulatedScan one) {
    const Vector2 own = vector_of(one.true_velocity).head<2>();
    const double rate = one.motion.yaw_rate;
    const auto apparent = [&](const Vector2& place) -> Vector2 {
      return -own - rate * Vector2(-place.y(), place.x());
    };
    for (std::size_t i = 0; i < one.scan.x.size(); ++i) {
      const Vector2 now(one.scan.x[i], one.scan.y[i]);
      const Vector2 before = Eigen::Rotation2Dd(rate * kLag) * now + kLag * own;
      one.scan.doppler[i] +=
          static_cast<float>(now.normalized().dot(apparent(before) - apparent(now)));
    }
    builder.add(one.scan);
    truth += vector_of(one.true_velocity);
  });
  const Track track = builder.finish();
  const YawRateAt yaw_rate = true_yaw_rate(options, track);
  const ScanErrors errors(track, field_of_view({&track}), yaw_rate);
  EXPECT_NEAR(Posterior(errors.evidence()).value[kDopplerLag], kLag, 0.005);
  Vector3 moved = -truth;
  Vector3 predicted = Vector3::Zero();
  for (const EgoVelocity& one : track.velocities) {
    moved += vector_of(one);
    predicted += kLag * errors.sensitivity(one.time, vector_of(one), yaw_rate(one.time).value_or(0))
                            .col(kDopplerLag);
  }
  EXPECT_LT((predicted - moved).norm(), 0.15 * moved.norm());
}

TEST(ScanErrors, AnAzimuthCurveIsFoundAtItsSize) {
  SimulateOptions options = one_radar();
  options.radars[0].errors.azimuth_curve = radians(0.3);
  EXPECT_NEAR(degrees(posterior_of(options).value.tail<kCurveTerms>().norm()), 0.3, 0.1);
}

TEST(ScanErrors, TheEvidenceIsHonest) {
  constexpr int kDrives = 12;
  double squares = 0;
  for (int seed = 0; seed < kDrives; ++seed) {
    const Posterior found = posterior_of(one_radar(seed));
    squares += found.value.cwiseQuotient(found.sigma).squaredNorm() / (kDrives * kCount);
  }
  EXPECT_GT(squares, 0.4);
  EXPECT_LT(squares, 1.4);
}

TEST(ScanErrors, SensitivitiesPredictHowTheVelocitiesMove) {
  SimulateOptions ideal = one_radar();
  ideal.trajectory = Trajectory::circle;
  ideal.duration = 20;
  const Track before = track_of(ideal);
  const YawRateAt yaw_rate = true_yaw_rate(ideal, before);
  Track gaps = before;
  gaps.targets.resize(gaps.targets.size() / 2);
  const ScanErrors all(before, field_of_view({&before}));
  const ScanErrors half(gaps, field_of_view({&gaps}));
  for (const Effect& effect : kEffects) {
    SimulateOptions options = ideal;
    effect.apply(options.radars[0]);
    const Track after = track_of(options);
    ASSERT_EQ(after.velocities.size(), before.velocities.size());
    for (const ScanErrors* errors : {&all, &half}) {
      Vector3 moved = Vector3::Zero();
      Vector3 predicted = Vector3::Zero();
      for (std::size_t i = 0; i < before.velocities.size(); ++i) {
        const EgoVelocity& one = before.velocities[i];
        moved += vector_of(after.velocities[i]) - vector_of(one);
        predicted += effect.size *
                     errors->sensitivity(one.time, vector_of(one), yaw_rate(one.time).value_or(0))
                         .col(effect.place);
      }
      EXPECT_LT((predicted - moved).norm(), 0.15 * moved.norm())
          << effect.place << ": " << predicted.transpose() << " for " << moved.transpose();
    }
  }
}

TEST(ScanErrors, VelocitiesAloneGetAUsualViewAndNoEvidence) {
  const ScanErrors errors(Track{}, {});
  EXPECT_TRUE(errors.evidence().information.isZero());
  // At rest all weigh alike, so a bias reads as -mean(cos) / mean(cos^2) over +-60 degrees.
  const Vector3 bias = errors.sensitivity(0, Vector3::Zero(), 0).col(kDopplerBias);
  EXPECT_NEAR((bias - Vector3(-0.8270 / 0.7067, 0, 0)).norm(), 0, 1e-3);
}

TEST(FieldOfView, CurveTermsAreOrthonormalAndHoldNoOffsetOrScale) {
  const FieldOfView view{-0.4, 1.1};
  constexpr int kSteps = 400;
  Matrix products = Matrix::Zero(5, 3);
  for (int i = 0; i < kSteps; ++i) {
    const double azimuth = std::lerp(view.right, view.left, (i + 0.5) / kSteps);
    const Vector3 terms = view.curve_terms(azimuth);
    products += (Vector(5) << terms, 1, azimuth).finished() * terms.transpose() / kSteps;
  }
  EXPECT_LT((products - Matrix::Identity(5, 3)).norm(), 1e-3);
}

TEST(Blocks, WhatHalvesDoNotShareCountsForLittle) {
  const auto sigma_with = [](double apart) {
    Random random(1);
    std::vector<Normal> blocks(32, Normal(1));
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      blocks[i].information(0, 0) = 1;
      blocks[i].vector[0] = (i < 16 ? apart : 0) + 0.7 * random.normal();
    }
    return 1 / std::sqrt(pooled(blocks).information(0, 0));
  };
  EXPECT_GE(sigma_with(0), 1 / std::sqrt(32.0));
  EXPECT_LT(sigma_with(0), 2 / std::sqrt(32.0));
  // The standard error of the mean of two values is half of their distance.
  EXPECT_NEAR(sigma_with(10), 5, 0.3);
}

}  // namespace
}  // namespace radarcal
