#include <gtest/gtest.h>

#include <stdexcept>

#include "support/parallel.hpp"
#include "support/random.hpp"
#include "support/series.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

std::vector<Sample> sampled(const std::function<double(double)>& signal, double noise = 0) {
  Random random(1);
  std::vector<Sample> samples;
  for (int i = 0; i < 2000; ++i) {
    const double time = 0.05 * i + random.uniform(0, 0.02);
    samples.push_back(
        {time, Vec2(signal(time) + noise * random.normal(), noise * random.normal())});
  }
  return samples;
}

TEST(Series, AveragesALineExactlyOnUnevenSamples) {
  const Reading reading =
      Series(sampled([](double t) { return 3 * t + 1; })).read(7.3, 0.5).value();
  EXPECT_NEAR(reading.value.real(), 22.9, 1e-12);
  EXPECT_NEAR(reading.rate.real(), 3, 1e-12);
}

TEST(Series, AttenuatesASineAsTheTriangularKernelDoes) {
  const Series series(sampled([](double t) { return std::sin(2 * t); }));
  const double gain = square(std::sin(0.5) / 0.5);
  EXPECT_NEAR(series.read(10, 0.5).value().value.real(), gain * std::sin(20), 1.5e-3);
  EXPECT_NEAR(series.read(10, 0.5).value().rate.real(), 2 * gain * std::cos(20), 3e-3);
}

TEST(Series, InterpolatesValueAndCovarianceButNeverAcrossAGap) {
  const Series series(
      {{0, 1, Sym2::isotropic(1)}, {0.1, 3, Sym2::isotropic(3)}, {0.2, 3}, {0.3, 3}, {5, 9}});
  EXPECT_NEAR(series.read(0.025).value().value.real(), 1.5, 1e-12);
  EXPECT_NEAR(series.read(0.025).value().covariance.xx, 1.5, 1e-12);
  EXPECT_FALSE(series.read(2));
  EXPECT_FALSE(series.read(0.25, 0.2));
  EXPECT_FALSE(series.read(-0.01));
}

TEST(Series, CovariancesAreRescaledToTheScatter) {
  for (const double claimed : {0.0, 1e-4, 4.0}) {
    std::vector<Sample> samples = sampled([](double t) { return 5 * std::sin(0.3 * t); }, 0.1);
    for (Sample& sample : samples) sample.covariance = Sym2::isotropic(claimed);
    rescale_to_scatter(samples);
    EXPECT_NEAR(std::sqrt(samples[5].covariance.mean_variance()), 0.1, 0.01) << claimed;
  }
}

TEST(Series, RunsOfFalseZerosAreRemovedAndLittleElse) {
  std::vector<Sample> samples = sampled([](double t) { return 10 + 5 * std::sin(0.3 * t); }, 0.05);
  for (const int i : {100, 500, 501, 502}) samples[i].value = 0;
  rescale_to_scatter(samples);
  remove_spikes(samples);
  EXPECT_GT(samples.size(), 1990U);
  for (const Sample& sample : samples) EXPECT_GT(sample.value.real(), 4);
}

TEST(Plane, WhiteningTurnsACovarianceIntoTheIdentity) {
  const Sym2 covariance{4, 1.5, 2};
  const Sym2 whitening = covariance.whitening();
  EXPECT_LT(length(whitening * (covariance * (whitening * Vec2(1, 2))) - Vec2(1, 2)), 1e-12);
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

}  // namespace
}  // namespace radarcal
