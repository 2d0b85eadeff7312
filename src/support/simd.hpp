// Vector registers of floats, as GCC and Clang offer them on any processor.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstring>

// Wide vectors pass only between functions that are always inlined, so no ABI is involved.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace radarcal {

using Four = float __attribute__((vector_size(16)));
using Eight = float __attribute__((vector_size(32)));

template <typename Floats>
constexpr std::size_t kWidth = sizeof(Floats) / sizeof(float);

template <typename Floats>
[[gnu::always_inline]] inline Floats load(const float* values) {
  Floats loaded;
  std::memcpy(&loaded, values, sizeof loaded);
  return loaded;
}

template <typename Floats>
[[gnu::always_inline]] inline void store(const Floats& stored, float* values) {
  std::memcpy(values, &stored, sizeof stored);
}

template <typename Floats>
[[gnu::always_inline]] inline Floats square_roots(const Floats& values) {
  Floats roots;
#pragma GCC unroll 8
  for (std::size_t lane = 0; lane < kWidth<Floats>; ++lane) roots[lane] = std::sqrt(values[lane]);
  return roots;
}

inline float sum_of_lanes(const Four& values) {
  return (values[0] + values[2]) + (values[1] + values[3]);
}

}  // namespace radarcal
