// The sums over a scan's rays, for vector registers of any width.
#pragma once

#include <array>
#include <limits>

#include "ego/kernels.hpp"
#include "support/simd.hpp"

namespace radarcal::ego {

/// A sum has eight lanes on every processor. Narrower registers fill them in two passes.
using Lanes = std::array<float, kPadding>;

inline double total(const Lanes& lanes) {
  return sum_of_lanes(load<Four>(lanes.data()) + load<Four>(&lanes[kWidth<Four>]));
}

struct RayKernel {
  template <typename Floats>
  [[gnu::always_inline]] Usable run(Detections all) const {
    constexpr float kFastestDoppler = 1e4F;
    Lanes counts{};
    Lanes speeds{};
    for (std::size_t lane = 0; lane < kPadding; lane += kWidth<Floats>) {
      Floats count{};
      Floats sum{};
      for (std::size_t i = lane; i < all.padded; i += kPadding) {
        const auto x = load<Floats>(all.from[0] + i);
        const auto y = load<Floats>(all.from[1] + i);
        const auto z = load<Floats>(all.from[2] + i);
        const Floats closing = -load<Floats>(all.from[3] + i);
        const Floats speed = closing < 0 ? -closing : closing;
        const Floats squared = x * x + y * y + z * z;
        const auto usable = (squared > std::numeric_limits<float>::min()) &
                            (squared < std::numeric_limits<float>::max()) &
                            (speed < kFastestDoppler);
        const Floats scale = 1 / square_roots(squared);
        store(usable ? x * scale : Floats{}, all.to[0] + i);
        store(usable ? y * scale : Floats{}, all.to[1] + i);
        store(usable ? z * scale : Floats{}, all.to[2] + i);
        store(usable ? closing : Floats{} + kNever, all.to[3] + i);
        count += usable ? Floats{} + 1 : Floats{};
        sum += usable ? speed : Floats{};
      }
      store(count, &counts[lane]);
      store(sum, &speeds[lane]);
    }
    return {total(counts), total(speeds)};
  }
};

/// Without `Spatial`, elevation has no noise.
template <typename Floats, bool Spatial>
struct Residuals {
  Floats x;
  Floats y;
  Floats z;
  Floats closing;  ///< as the velocity predicts it
  Floats error;
  Floats sideways;   ///< the speed across the ray, in the direction of azimuth
  Floats upward;     ///< and in that of elevation
  Floats gate_used;  ///< below one for an inlier

  [[gnu::always_inline]] Residuals(const Hypothesis& hypothesis, std::size_t first)
      : x(load<Floats>(hypothesis.x + first)),
        y(load<Floats>(hypothesis.y + first)),
        z(load<Floats>(hypothesis.z + first)) {
    closing = x * hypothesis.vx + y * hypothesis.vy + z * hypothesis.vz;
    error = load<Floats>(hypothesis.closing + first) - closing;
    sideways = x * hypothesis.vy - y * hypothesis.vx;
    upward = hypothesis.vz - z * closing;
    Floats gate = hypothesis.gate_doppler + hypothesis.gate_azimuth * (sideways * sideways);
    if constexpr (Spatial) gate += hypothesis.gate_elevation * (upward * upward);
    gate_used = error * error / gate;
  }
};

/// Elevation does not widen this gate: three rays near one plane give any vz.
struct SupportKernel {
  template <typename Floats>
  [[gnu::always_inline]] double run(const Hypothesis& hypothesis) const {
    Lanes lanes{};
    for (std::size_t lane = 0; lane < kPadding; lane += kWidth<Floats>) {
      Floats sum{};
      for (std::size_t i = lane; i < hypothesis.padded; i += kPadding) {
        const Floats credit = 1 - Residuals<Floats, false>(hypothesis, i).gate_used;
        sum += credit > 0 ? credit : Floats{};
      }
      store(sum, &lanes[lane]);
    }
    return total(lanes);
  }
};

struct InlierKernel {
  std::uint32_t* indices;

  template <typename Floats>
  [[gnu::always_inline]] std::size_t run(const Hypothesis& hypothesis) const {
    const Hypothesis own = hypothesis;  // which no store can change
    std::uint32_t* next = indices;
    for (std::uint32_t i = 0; i < own.padded; i += kWidth<Floats>) {
      const auto inside = Residuals<Floats, true>(own, i).gate_used < 1;
#pragma GCC unroll 8
      for (std::uint32_t lane = 0; lane < kWidth<Floats>; ++lane) {
        *next = i + lane;  // Always writing spares a branch that cannot be predicted.
        next -= inside[lane];
      }
    }
    return static_cast<std::size_t>(next - indices);
  }
};

template <bool Spatial>
struct NormalEquationsKernel {
  /// d, a and e are the shares of Doppler, azimuth and elevation in a ray's variance.
  enum Term : std::uint8_t {
    // clang-format off
    xx, xy, yy, gradient_x, gradient_y, dd, da, aa, d_error, a_error,
    xz, yz, zz, gradient_z, de, ae, ee, e_error, elevation_x, elevation_y, elevation_z,
    term_count
    // clang-format on
  };
  static constexpr std::size_t kTerms = Spatial ? term_count : xz;

  NormalEquationsKernel(const Noise& noise, bool tapered)
      : doppler_variance(static_cast<float>(noise.doppler)),
        azimuth_variance(static_cast<float>(noise.azimuth)),
        elevation_variance(static_cast<float>(noise.elevation)),
        taper(tapered ? 1 : 0) {}

  float doppler_variance;
  float azimuth_variance;
  float elevation_variance;
  float taper;

  template <typename Floats>
  [[gnu::always_inline]] void add(const Residuals<Floats, Spatial>& ray,
                                  std::array<Floats, kTerms>& sums) const {
    const auto inside = ray.gate_used < 1;
    const Floats edge = 1 - taper * ray.gate_used * ray.gate_used;
    const Floats count = inside ? edge * edge : Floats{};
    const Floats from_azimuth = azimuth_variance * (ray.sideways * ray.sideways);
    const Floats from_elevation = elevation_variance * (ray.upward * ray.upward);
    Floats variance = doppler_variance + from_azimuth;
    if constexpr (Spatial) variance += from_elevation;
    const Floats precision = 1 / variance;
    const Floats weight = count * precision;
    const Floats along = weight * ray.error;
    const Floats squared_error = along * ray.error;
    // Errors in variables: the variance depends on the velocity too. Without its derivative, noise
    // in an angle would attenuate the velocity across the field of view.
    const Floats d = doppler_variance * precision;
    const Floats a = from_azimuth * precision;
    const Floats bent = squared_error * precision * azimuth_variance;
    const Floats across = bent * ray.sideways;
    // To second order, that noise also shortens the ray and moves its weight with the residual.
    const Floats radial = along + bent * ray.closing * (2 * a - 0.5F);
    sums[gradient_x] += radial * ray.x - across * ray.y;
    sums[gradient_y] += radial * ray.y + across * ray.x;
    sums[xx] += weight * ray.x * ray.x;
    sums[xy] += weight * ray.x * ray.y;
    sums[yy] += weight * ray.y * ray.y;
    sums[dd] += count * d * d;
    sums[da] += count * d * a;
    sums[aa] += count * a * a;
    sums[d_error] += d * squared_error;
    sums[a_error] += a * squared_error;
    if constexpr (Spatial) {
      const Floats noisy = squared_error * precision * elevation_variance;
      const Floats up = noisy * ray.upward;
      const Floats e = from_elevation * precision;
      sums[gradient_z] += radial * ray.z;
      const Floats outward = noisy * ray.closing * (2 * e - 0.5F) - up * ray.z;
      sums[elevation_x] += outward * ray.x;
      sums[elevation_y] += outward * ray.y;
      sums[elevation_z] += outward * ray.z + up;
      sums[xz] += weight * ray.x * ray.z;
      sums[yz] += weight * ray.y * ray.z;
      sums[zz] += weight * ray.z * ray.z;
      sums[de] += count * d * e;
      sums[ae] += count * a * e;
      sums[ee] += count * e * e;
      sums[e_error] += e * squared_error;
    }
  }

  template <typename Floats>
  [[gnu::always_inline]] NormalEquations run(const Hypothesis& hypothesis) const {
    std::array<Lanes, kTerms> lanes{};
    for (std::size_t lane = 0; lane < kPadding; lane += kWidth<Floats>) {
      std::array<Floats, kTerms> sums{};
      for (std::size_t i = lane; i < hypothesis.padded; i += kPadding)
        add(Residuals<Floats, Spatial>(hypothesis, i), sums);
      for (std::size_t term = 0; term < kTerms; ++term) store(sums[term], &lanes[term][lane]);
    }
    std::array<double, term_count> s{};
    for (std::size_t term = 0; term < kTerms; ++term) s[term] = total(lanes[term]);
    return {Matrix3{{s[xx], s[xy], s[xz]}, {s[xy], s[yy], s[yz]}, {s[xz], s[yz], s[zz]}},
            {s[gradient_x], s[gradient_y], s[gradient_z]},
            {s[elevation_x], s[elevation_y], s[elevation_z]},
            {Matrix3{{s[dd], s[da], s[de]}, {s[da], s[aa], s[ae]}, {s[de], s[ae], s[ee]}},
             {s[d_error], s[a_error], s[e_error]}}};
  }
};

}  // namespace radarcal::ego
