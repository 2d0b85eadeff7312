#include <gtest/gtest.h>

#include <stdexcept>

#include "support/angles.hpp"
#include "support/clock.hpp"
#include "support/parallel.hpp"
#include "support/random.hpp"
#include "support/regression.hpp"
#include "support/rotation.hpp"
#include "support/scatter.hpp"
#include "support/series.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

std::vector<Sample> sampled(const std::function<double(double)>& signal, double noise = 0) {
  Random random(1);
  std::vector<Sample> samples;
  for (int i = 0; i < 2000; ++i) {
    const double time = 0.05 * i + random.uniform(0, 0.02);
    samples.push_back({time, {signal(time) + noise * random.normal(), noise * random.normal(), 0}});
  }
  return samples;
}

TEST(Series, AveragesALineExactlyOnUnevenSamples) {
  const Reading reading =
      Series(sampled([](double t) { return 3 * t + 1; })).read(7.3, 0.5).value();
  EXPECT_NEAR(reading.value.x(), 22.9, 1e-12);
  EXPECT_NEAR(reading.rate.x(), 3, 1e-12);
}

TEST(Series, AttenuatesASineAsTheTriangularKernelDoes) {
  const Series series(sampled([](double t) { return std::sin(2 * t); }));
  const double gain = square(std::sin(0.5) / 0.5);
  EXPECT_NEAR(series.read(10, 0.5).value().value.x(), gain * std::sin(20), 1.5e-3);
  EXPECT_NEAR(series.read(10, 0.5).value().rate.x(), 2 * gain * std::cos(20), 3e-3);
}

TEST(Series, InterpolatesValueAndCovarianceButNeverAcrossAGap) {
  const Series series({scalar_sample(0, 1, 1), scalar_sample(0.1, 3, 3), scalar_sample(0.2, 3),
                       scalar_sample(0.3, 3), scalar_sample(5, 9)});
  EXPECT_NEAR(series.read(0.025).value().value.x(), 1.5, 1e-12);
  EXPECT_NEAR(series.read(0.025).value().covariance(0, 0), 1.5, 1e-12);
  EXPECT_FALSE(series.read(2));
  EXPECT_FALSE(series.read(0.25, 0.2));
  EXPECT_FALSE(series.read(-0.01));
}

TEST(Series, CovariancesAreRescaledToTheScatter) {
  for (const double claimed : {0.0, 1e-4, 4.0}) {
    std::vector<Sample> samples = sampled([](double t) { return 5 * std::sin(0.3 * t); }, 0.1);
    for (Sample& sample : samples) sample.covariance = Vector3(claimed, claimed, 0).asDiagonal();
    rescale_to_scatter(samples, 2);
    EXPECT_NEAR(std::sqrt(planar_variance(samples[5].covariance)), 0.1, 0.01) << claimed;
  }
}

TEST(Series, RunsOfFalseZerosAreRemovedAndLittleElse) {
  std::vector<Sample> samples = sampled([](double t) { return 10 + 5 * std::sin(0.3 * t); }, 0.05);
  for (const int i : {100, 500, 501, 502}) samples[i].value.setZero();
  rescale_to_scatter(samples, 2);
  remove_spikes(samples);
  EXPECT_GT(samples.size(), 1990U);
  for (const Sample& sample : samples) EXPECT_GT(sample.value.x(), 4);
}

TEST(Rotation, AnglesAreThoseOfUrdfAndSurviveAPitchOfAQuarterTurn) {
  // A positive pitch looks down, and the roll comes first.
  EXPECT_TRUE((rotation_from_rpy({0, kPi / 2, 0}) * Vector3::UnitX()).isApprox(-Vector3::UnitZ()));
  EXPECT_TRUE(
      (rotation_from_rpy({kPi / 2, 0, kPi / 2}) * Vector3::UnitZ()).isApprox(Vector3::UnitX()));
  for (const double pitch : {-kPi / 2, -0.3, 1.0, kPi / 2}) {
    const Matrix3 rotation = rotation_from_rpy({0.4, pitch, -2});
    EXPECT_TRUE(rotation_from_rpy(rpy_of(rotation)).isApprox(rotation, 1e-9)) << pitch;
  }
}

TEST(Clock, StampsAndTimesAreInversesOnBothSidesOfAJump) {
  const Clock clock{{{-HUGE_VAL, 0.5}, {30, 0.3}}, 1e-3};
  EXPECT_NEAR(clock.stamp_of(10), 10 - 0.5 - 0.01, 1e-12);
  EXPECT_NEAR(clock.stamp_of(40), 40 - 0.3 - 0.04, 1e-12);
  for (const double time : {10.0, 29.0, 31.0})
    EXPECT_NEAR(clock.time_of(clock.stamp_of(time)), time, 1e-12);
}

TEST(Statistics, CircularMedianCrossesTheCut) {
  EXPECT_NEAR(wrap_angle(circular_median({3.1, -3.1, -3.0}, 2 * kPi)), -3.1, 1e-12);
  EXPECT_NEAR(wrap_axis(circular_median({0.02, 3.1, 0.05}, kPi)), 0.02, 1e-12);
}

TEST(Parallel, TheLowestFailingIndexIsReported) {
  const auto fail = [](std::size_t i) {
    if (i == 3) throw std::length_error("first");
    if (i > 3) throw std::domain_error("later");
  };
  EXPECT_THROW(parallel_for(50, 4, fail), std::length_error);
}

TEST(Angles, TheApproximateArcTangentIsNearTheLibrarys) {
  for (int k = -314; k <= 314; ++k) {
    const float angle = 0.01F * static_cast<float>(k);
    EXPECT_NEAR(approximate_atan2(7 * std::sin(angle), 7 * std::cos(angle)), angle, 2e-5);
  }
}

// Under a triangular kernel of half-width h, t^2 reads t^2 + h^2 / 6.
TEST(Series, ASlowSignalIsSharpenedToTheKernel) {
  std::vector<Sample> samples;
  for (int second = -5; second <= 5; ++second)
    samples.push_back(scalar_sample(second, square(second)));
  const Series sharp = Series(samples).sharpened_to(0.5);
  double excess = 0;
  for (int k = 0; k < 100; ++k) {
    const double time = (k + 0.5) / 100;
    excess += (sharp.read(time, 0.5).value_or(Reading{}).value.x() - square(time)) / 100;
  }
  EXPECT_NEAR(excess, 0.25 / 6, 1e-3);
}

TEST(Regression, OutliersDoNotPullACoefficient) {
  Random random(1);
  std::vector<Vector> rows;
  for (int k = 0; k < 400; ++k) {
    const Vector2 x(random.normal(), random.normal());
    const double noise = k % 10 == 0 ? 50 * x[0] : 0.1 * random.normal();
    rows.emplace_back(Vector3(x[0], x[1], 2 * x[0] - x[1] + noise));
  }
  const Coefficient found = first_coefficient(rows, 1e-6, 10).value_or(Coefficient{});
  EXPECT_NEAR(found.value, 2, 0.03);
  EXPECT_NEAR(found.sigma, 2 * 0.1 / std::sqrt(360), 0.004);
}

}  // namespace
}  // namespace radarcal
