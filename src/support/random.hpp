// Seeded draws that are the same with every standard library.
#pragma once

#include <cmath>
#include <cstdint>
#include <string_view>

#include "support/angles.hpp"

namespace radarcal {

/// SplitMix64: one word of state, so a generator per scan costs nothing.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t bits() {
    std::uint64_t mixed = state_ += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
    return mixed ^ (mixed >> 31);
  }
  /// In [0, count).
  std::uint32_t below(std::uint32_t count) {
    return static_cast<std::uint32_t>(((bits() >> 32) * count) >> 32);
  }
  /// In [0, 1).
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * kPi * uniform());
  }

 private:
  std::uint64_t state_;
};

/// A seed for one of many independent streams.
inline std::uint64_t derive_seed(std::uint64_t seed, std::uint64_t stream) {
  return Random(Random(seed).bits() ^ stream).bits();
}

inline std::uint64_t derive_seed(std::uint64_t seed, std::string_view stream) {
  for (const char letter : stream) seed = derive_seed(seed, static_cast<unsigned char>(letter));
  return seed;
}

}  // namespace radarcal
