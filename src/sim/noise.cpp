#include "sim/noise.hpp"

#include <cmath>
#include <cstddef>
#include <numbers>

#include "support/angles.hpp"
#include "support/statistics.hpp"

namespace radarcal::sim {
namespace {

constexpr std::size_t kQuantiles = 4096;
constexpr double kQuickDrift = 2;  // s between independent values
constexpr double kSlowDrift = 7;

std::array<float, kQuantiles> normal_quantiles() {
  std::array<float, kQuantiles> table{};
  double x = 0;
  for (std::size_t i = kQuantiles / 2; i < kQuantiles; ++i) {
    const double share = (static_cast<double>(i) + 0.5) / kQuantiles;
    for (int newton_step = 0; newton_step < 5; ++newton_step) {
      const double density = std::exp(-square(x) / 2) / std::sqrt(2 * kPi);
      x += (share - std::erfc(-x / std::numbers::sqrt2) / 2) / density;
    }
    table[i] = static_cast<float>(x);
    table[kQuantiles - 1 - i] = -table[i];
  }
  return table;
}

// Independent values at whole `position`s, blended with weights whose squares sum to one.
Vector3 blended_knots(std::uint64_t seed, double position) {
  position += Random(seed).uniform();
  const auto knot = static_cast<std::uint64_t>(position);
  const auto value = [&](std::uint64_t index) {
    Random random(derive_seed(seed, index));
    const std::array<double, 4> normals = four_normals(random);
    return Vector3{normals[0], normals[1], normals[2]};
  };
  const double angle = kPi / 2 * (position - static_cast<double>(knot));
  return std::cos(angle) * value(knot) + std::sin(angle) * value(knot + 1);
}

}  // namespace

std::array<double, 4> four_normals(Random& random) {
  static const std::array<float, kQuantiles> kTable = normal_quantiles();
  const std::uint64_t bits = random.bits();
  return {kTable[bits % kQuantiles], kTable[(bits >> 16) % kQuantiles],
          kTable[(bits >> 32) % kQuantiles], kTable[(bits >> 48) % kQuantiles]};
}

Vector3 drift(std::uint64_t seed, double time) {
  return std::sqrt(0.5) * (blended_knots(derive_seed(seed, 0), time / kQuickDrift) +
                           blended_knots(derive_seed(seed, 1), time / kSlowDrift));
}

double heavy_tail_factor(Random& random) {
  double chi_squared = 0;
  for (int i = 0; i < 3; ++i) chi_squared += square(random.normal());
  return 1 / std::sqrt(chi_squared);
}

}  // namespace radarcal::sim
