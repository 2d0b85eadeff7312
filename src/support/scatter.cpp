#include "support/scatter.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "support/statistics.hpp"

namespace radarcal {
namespace {

// Keeps noise-free data from having infinite weight.
constexpr double kLeastVariance = 1e-12;

// How far a sample is from the line through its neighbours, scaled to the noise of one sample.
Vector3 scatter(const std::vector<Sample>& samples, std::size_t i) {
  const double early = samples[i].time - samples[i - 1].time;
  const double late = samples[i + 1].time - samples[i].time;
  return (late * (samples[i].value - samples[i - 1].value) +
          early * (samples[i].value - samples[i + 1].value)) /
         std::sqrt(square(early + late) + square(early) + square(late));
}

Matrix3 typical_scatter(const std::vector<Sample>& samples) {
  const std::size_t stride = stride_for_median(samples.size());
  std::vector<double> sizes;
  for (std::size_t i = 1; i + 1 < samples.size(); i += stride) {
    sizes.push_back(scatter(samples, i).squaredNorm());
  }
  const double limit = 4 * quantile(sizes, 0.85);
  Matrix3 sum = Matrix3::Zero();
  double count = 0;
  for (std::size_t i = 1; i + 1 < samples.size(); i += stride) {
    const Vector3 deviation = scatter(samples, i);
    if (deviation.squaredNorm() > limit) continue;
    sum += deviation * deviation.transpose();
    ++count;
  }
  return sum / std::max(count, 1.0);
}

bool is_positive(const Matrix3& covariance, int components) {
  return covariance(0, 0) > 0 &&
         (components < 2 || covariance.topLeftCorner<2, 2>().determinant() > 0) &&
         (components < 3 || covariance.determinant() > 0);
}

// By how much the given standard deviations are too small. Elevation has a noise of its own.
Vector3 understatement(const std::vector<Sample>& samples, int components) {
  constexpr double kMedianOfChiSquare2 = 1.3863;
  std::vector<double> planar;
  std::vector<double> vertical;
  for (std::size_t i = 1; i + 1 < samples.size(); i += stride_for_median(samples.size())) {
    const Matrix3 given =
        (samples[i - 1].covariance + 4 * samples[i].covariance + samples[i + 1].covariance) / 6;
    const Vector3 deviation = scatter(samples, i);
    // Quantised Doppler at standstill repeats exactly, which says nothing about the noise.
    if (!is_positive(samples[i].covariance, 2) || deviation.isZero(0)) continue;
    planar.push_back(
        deviation.head<2>().dot(given.topLeftCorner<2, 2>().inverse() * deviation.head<2>()));
    if (components == 3 && given(2, 2) > 0)
      vertical.push_back(deviation.z() / std::sqrt(given(2, 2)));
  }
  const double factor = std::sqrt(median(std::move(planar)) / kMedianOfChiSquare2);
  return {factor, factor, robust_sigma(std::move(vertical))};
}

bool is_spike(const std::vector<Sample>& samples, std::size_t i) {
  constexpr std::size_t kReach = 4;
  constexpr std::size_t kCount = 2 * kReach + 1;
  const std::size_t first = std::min(i - std::min(i, kReach), samples.size() - kCount);
  const auto middle = [&](const auto& of) {
    std::array<double, kCount> values{};
    for (std::size_t k = 0; k < kCount; ++k) values[k] = of(first + k);
    std::nth_element(values.begin(), values.begin() + kReach, values.end());
    return values[kReach];
  };
  const double variance = middle([&](auto k) { return planar_variance(samples[k].covariance); });
  if (planar_variance(samples[i].covariance) > 25 * variance) return true;
  const Vector2 centre(middle([&](auto k) { return samples[k].value.x(); }),
                       middle([&](auto k) { return samples[k].value.y(); }));
  // The signal's own slope moves the median too.
  const double step = middle(
      [&](auto k) { return (samples[k].xy() - samples[k == first ? k + 1 : k - 1].xy()).norm(); });
  const double lever = 1 + std::abs(static_cast<double>(i - first) - kReach);
  return (samples[i].xy() - centre).norm() > 3 * std::sqrt(variance) + 1.5 * lever * step;
}

}  // namespace

bool all_have_covariance(const std::vector<Sample>& samples, int components) {
  return std::ranges::all_of(
      samples, [&](const Sample& sample) { return is_positive(sample.covariance, components); });
}

void rescale_to_scatter(std::vector<Sample>& samples, int components) {
  const Vector3 factors = understatement(samples, components);
  const Matrix3 identity =
      Vector3(1, components > 1 ? 1 : 0, components > 2 ? 1 : 0).asDiagonal().toDenseMatrix();
  Matrix3 unknown =
      all_have_covariance(samples, components) ? Matrix3::Zero() : typical_scatter(samples);
  unknown = 0.9 * unknown + 0.1 * unknown.trace() / components * identity;
  for (Sample& sample : samples) {
    const bool given = components > 1 && is_positive(sample.covariance, components);
    sample.covariance =
        given ? Matrix3(factors.asDiagonal() * sample.covariance * factors.asDiagonal()) : unknown;
    sample.covariance += kLeastVariance * identity;
  }
}

void remove_spikes(std::vector<Sample>& samples) {
  constexpr std::size_t kLongestRun = 4;
  if (samples.size() < 2 * kLongestRun + 1) return;
  // Medians are costly, so only samples near a jump are examined.
  std::vector<char> suspect(samples.size(), 0);
  for (std::size_t i = 1; i + 1 < samples.size(); ++i) {
    const double variance = std::min(planar_variance(samples[i - 1].covariance),
                                     planar_variance(samples[i + 1].covariance));
    if (scatter(samples, i).head<2>().squaredNorm() > 14 * variance ||
        planar_variance(samples[i].covariance) > 10 * variance) {
      const std::size_t end = std::min(i + kLongestRun / 2 + 1, samples.size());
      for (std::size_t k = i - std::min(i, kLongestRun / 2); k < end; ++k) suspect[k] = 1;
    }
  }
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (suspect[i] != 0 && !is_spike(samples, i)) suspect[i] = 0;
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (suspect[i] == 0) samples[kept++] = samples[i];
  }
  samples.resize(kept);
}

}  // namespace radarcal
