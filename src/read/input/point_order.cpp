#include "read/input/point_order.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

namespace radarcal::io {

const Scan& PointOrder::sorted(const Scan& scan) {
  sort_coarsely(scan.doppler);
  sort_ties(scan);
  sorted_.time = scan.time;
  for (const auto column : {&Scan::x, &Scan::y, &Scan::z, &Scan::doppler}) {
    const std::vector<float>& from = scan.*column;
    std::vector<float>& to = sorted_.*column;
    to.resize(from.size());
    for (std::size_t i = 0; i < to.size(); ++i) to[i] = from[order_[i]];
  }
  return sorted_;
}

/// A radix sort on two bytes, since comparisons would cost more than reading the rows did.
void PointOrder::sort_coarsely(const std::vector<float>& doppler) {
  constexpr float kStepsPerUnit = 1024;
  constexpr float kLastKey = 65535;
  const auto count = static_cast<std::uint32_t>(doppler.size());
  keys_.resize(count);
  order_.resize(count);
  spare_.resize(count);
  std::array<std::uint32_t, 256> low{};
  std::array<std::uint32_t, 256> high{};
  for (std::uint32_t i = 0; i < count; ++i) {
    const auto key =
        static_cast<std::uint16_t>(std::min(kLastKey, std::abs(doppler[i]) * kStepsPerUnit));
    keys_[i] = key;
    ++low[key & 0xFF];
    ++high[key >> 8];
  }
  std::uint32_t lows = 0;
  std::uint32_t highs = 0;
  for (std::size_t byte = 0; byte < low.size(); ++byte) {
    low[byte] = std::exchange(lows, lows + low[byte]);
    high[byte] = std::exchange(highs, highs + high[byte]);
  }
  for (std::uint32_t i = 0; i < count; ++i) spare_[low[keys_[i] & 0xFF]++] = i;
  for (const std::uint32_t i : spare_) order_[high[keys_[i] >> 8]++] = i;
}

void PointOrder::sort_ties(const Scan& scan) {
  // Bit patterns have a strict order even where a value is NaN.
  const auto bits = [](float value) { return std::bit_cast<std::uint32_t>(value); };
  const auto sizes = [&](std::uint32_t i) {
    const float range_squared = scan.x[i] * scan.x[i] + scan.y[i] * scan.y[i];
    return std::uint64_t{bits(std::abs(scan.doppler[i]))} << 32 | bits(range_squared);
  };
  const auto values = [&](std::uint32_t i) {
    return std::array{bits(scan.x[i]), bits(scan.y[i]), scan.z.empty() ? 0 : bits(scan.z[i]),
                      bits(scan.doppler[i])};
  };
  const auto comes_before = [&](std::uint32_t a, std::uint32_t b) {
    return sizes(a) != sizes(b) ? sizes(a) < sizes(b) : values(a) < values(b);
  };
  const auto tie = [&](std::uint32_t a, std::uint32_t b) { return keys_[a] == keys_[b]; };
  for (auto first = order_.begin();
       (first = std::adjacent_find(first, order_.end(), tie)) != order_.end();) {
    const auto end =
        std::find_if_not(first, order_.end(), [&](std::uint32_t i) { return tie(i, *first); });
    std::sort(first, end, comes_before);
    first = end;
  }
}

}  // namespace radarcal::io
