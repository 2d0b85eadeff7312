#include "recording/position_grid.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "support/random.hpp"

namespace radarcal {
namespace {

double rounded(double value, double step) { return std::round(value / step) * step; }

// `place` turns a range and an azimuth into what a file would hold of them.
template <typename Place>
std::vector<Scan> scans_of(std::uint64_t seed, std::size_t detections, const Place& place) {
  Random random(seed);
  std::vector<Scan> scans(100);
  for (Scan& scan : scans) {
    for (std::size_t i = 0; i < detections; ++i) {
      const double range = 1 + 80 * random.uniform();
      const auto [x, y] = place(range, 2 * random.uniform() - 1);
      scan.x.push_back(static_cast<float>(x));
      scan.y.push_back(static_cast<float>(y));
    }
  }
  return scans;
}

auto cartesian(double step) {
  return [step](double range, double azimuth) {
    return std::pair(rounded(range * std::cos(azimuth), step),
                     rounded(range * std::sin(azimuth), step) + step / 2);
  };
}

auto polar(double range_step, double azimuth_step) {
  return [=](double range, double azimuth) {
    return std::pair(rounded(range, range_step) * std::cos(rounded(azimuth, azimuth_step)),
                     rounded(range, range_step) * std::sin(rounded(azimuth, azimuth_step)));
  };
}

TEST(PositionGrid, IsFoundInSparseAndDenseScans) {
  for (const std::size_t detections : {10, 100, 500}) {
    for (const double step : {0.2, 0.25, 0.5}) {
      EXPECT_NEAR(position_grid(scans_of(1, detections, cartesian(step))).value_or(0), step, 1e-4);
    }
  }
}

TEST(PositionGrid, SurvivesAFileOfRangesAndAzimuths) {
  const auto converted = [](double range, double azimuth) {
    const auto [x, y] = cartesian(0.2)(range, azimuth);
    return polar(0.001, 0.0001)(std::hypot(x, y), std::atan2(y, x));
  };
  EXPECT_NEAR(position_grid(scans_of(2, 60, converted)).value_or(0), 0.2, 0.02);
}

TEST(PositionGrid, IsNotSeenInRoundedDecimalsOrRangeAndAzimuthBins) {
  EXPECT_FALSE(position_grid({}));
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    for (const std::size_t detections : {1, 5, 100}) {
      EXPECT_FALSE(position_grid(scans_of(seed, detections, cartesian(0.001))));
      EXPECT_FALSE(position_grid(scans_of(seed, detections, cartesian(0.1)))) << detections;
      EXPECT_FALSE(position_grid(scans_of(seed, detections, polar(0.4, 0.03))));
    }
  }
}

}  // namespace
}  // namespace radarcal
