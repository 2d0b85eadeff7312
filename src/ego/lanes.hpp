// The sums over a scan's rays, for vector registers of any width.
#pragma once

#include <array>
#include <cstring>

#include "ego/kernels.hpp"

// Wide vectors pass only between functions that are always inlined, so no ABI is involved.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace radarcal::ego {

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

/// A sum has eight lanes on every processor. Narrower registers fill them in two passes.
using Lanes = std::array<float, kPadding>;

inline double total(const Lanes& lanes) {
  const Four half = load<Four>(lanes.data()) + load<Four>(&lanes[kWidth<Four>]);
  return (half[0] + half[2]) + (half[1] + half[3]);
}

template <typename Floats>
struct Residuals {
  Floats x;
  Floats y;
  Floats z;
  Floats error;
  Floats tangential;  ///< the speed across the ray, in the direction of azimuth
  Floats gate_used;   ///< below one for an inlier

  [[gnu::always_inline]] Residuals(const Trial& trial, std::size_t first)
      : x(load<Floats>(trial.x + first)),
        y(load<Floats>(trial.y + first)),
        z(load<Floats>(trial.z + first)),
        error(load<Floats>(trial.closing + first) - (x * trial.vx + y * trial.vy + z * trial.vz)),
        tangential(x * trial.vy - y * trial.vx),
        gate_used(error * error /
                  (trial.gate_doppler + trial.gate_azimuth * (tangential * tangential))) {}
};

struct SupportKernel {
  template <typename Floats>
  [[gnu::always_inline]] double run(const Trial& trial) const {
    Lanes lanes{};
    for (std::size_t lane = 0; lane < kPadding; lane += kWidth<Floats>) {
      Floats sum{};
      for (std::size_t i = lane; i < trial.padded; i += kPadding) {
        const Floats credit = 1 - Residuals<Floats>(trial, i).gate_used;
        sum += credit > 0 ? credit : Floats{};
      }
      store(sum, &lanes[lane]);
    }
    return total(lanes);
  }
};

template <bool Spatial>
struct NormalEquationsKernel {
  enum Term : std::uint8_t {
    xx,
    xy,
    yy,
    xz,
    yz,
    zz,
    gradient_x,
    gradient_y,
    gradient_z,
    counts,
    shares,
    shares_squared,
    errors,
    share_errors,
    term_count
  };

  float doppler_variance;
  float azimuth_variance;
  float taper;

  template <typename Floats>
  [[gnu::always_inline]] void add(const Residuals<Floats>& ray,
                                  std::array<Floats, term_count>& sums) const {
    const auto inside = ray.gate_used < 1;
    const Floats edge = 1 - taper * ray.gate_used * ray.gate_used;
    const Floats count = inside ? edge * edge : Floats{};
    const Floats precision =
        1 / (doppler_variance + azimuth_variance * (ray.tangential * ray.tangential));
    const Floats weight = count * precision;
    const Floats along = weight * ray.error;
    const Floats squared_error = along * ray.error;
    // The variance depends on the velocity too. Without its derivative, noise in azimuth would
    // shrink the velocity across the field of view, as noise in a regressor shrinks a slope.
    const Floats across = squared_error * precision * azimuth_variance * ray.tangential;
    sums[gradient_x] += along * ray.x - across * ray.y;
    sums[gradient_y] += along * ray.y + across * ray.x;
    sums[xx] += weight * ray.x * ray.x;
    sums[xy] += weight * ray.x * ray.y;
    sums[yy] += weight * ray.y * ray.y;
    if constexpr (Spatial) {
      sums[gradient_z] += along * ray.z;
      sums[xz] += weight * ray.x * ray.z;
      sums[yz] += weight * ray.y * ray.z;
      sums[zz] += weight * ray.z * ray.z;
    }
    const Floats share = doppler_variance * precision;
    sums[counts] += count;
    sums[shares] += count * share;
    sums[shares_squared] += count * share * share;
    sums[errors] += squared_error;
    sums[share_errors] += share * squared_error;
  }

  template <typename Floats>
  [[gnu::always_inline]] NormalEquations run(const Trial& trial) const {
    std::array<Lanes, term_count> lanes{};
    for (std::size_t lane = 0; lane < kPadding; lane += kWidth<Floats>) {
      std::array<Floats, term_count> sums{};
      for (std::size_t i = lane; i < trial.padded; i += kPadding)
        add(Residuals<Floats>(trial, i), sums);
      for (std::size_t term = 0; term < term_count; ++term) store(sums[term], &lanes[term][lane]);
    }
    const auto sum = [&](Term term) { return total(lanes[term]); };
    return {
        Matrix3{
            {sum(xx), sum(xy), sum(xz)}, {sum(xy), sum(yy), sum(yz)}, {sum(xz), sum(yz), sum(zz)}},
        {sum(gradient_x), sum(gradient_y), sum(gradient_z)},
        {sum(counts), sum(shares), sum(shares_squared), sum(errors), sum(share_errors)}};
  }
};

}  // namespace radarcal::ego
