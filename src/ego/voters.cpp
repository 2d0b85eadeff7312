#include "ego/voters.hpp"

#include <array>
#include <cmath>

namespace radarcal::ego {

bool choose_voters(const Scan& scan, std::vector<std::uint32_t>& voters) {
  constexpr std::size_t kFewestPlaces = 12;
  constexpr std::size_t kMostAsked = 512;
  /// A place is about as large as a car on a road, and as a person in a room.
  constexpr float kPlacesPerMeanRange = 8;
  constexpr std::uint32_t kSide = 64;  // The grid repeats after this many places.
  constexpr float kFar = 1024;         // m, and places

  const std::size_t size = scan.x.size();
  if (size <= kFewestPlaces) return false;
  const std::size_t stride = size / kMostAsked + 1;
  float sum = 0;
  float count = 0;
  for (std::size_t i = 0; i < size; i += 4 * stride, ++count) {
    const float range = std::abs(scan.x[i]) + std::abs(scan.y[i]);
    sum += range < kFar ? range : 0;
  }
  const float scale = kPlacesPerMeanRange * count / sum;
  const auto cell = [&](float metres) {
    const float places = metres * scale;
    return static_cast<std::uint32_t>(std::abs(places) < kFar ? places + kFar : 0) % kSide;
  };

  std::array<std::uint64_t, kSide> taken{};
  voters.resize(size / stride + 1);
  std::size_t found = 0;
  for (std::size_t i = 0; i < size; i += stride) {
    std::uint64_t& row = taken[cell(scan.x[i])];
    const std::uint64_t bit = std::uint64_t{1} << cell(scan.y[i]);
    voters[found] = static_cast<std::uint32_t>(i);
    found += (row & bit) == 0 ? 1 : 0;
    row |= bit;
  }
  voters.resize(found);
  return found >= kFewestPlaces;
}

}  // namespace radarcal::ego
