#include "ego/rays.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <string>

namespace radarcal::ego {
namespace {

/// Four floats: one register of SSE2 or NEON, which every x86-64 and ARM64 processor has.
using Floats = float __attribute__((vector_size(16)));
using Integers = std::int32_t __attribute__((vector_size(16)));
constexpr std::size_t kLanes = 4;
/// Arrays are padded to whole AVX2 registers.
constexpr std::size_t kPadding = 8;

constexpr float kFastestDoppler = 1e4F;
/// The closing speed of padding and of unusable detections: outside every gate.
constexpr float kNever = 1e9F;
constexpr double kWidestGate = 1e12;
/// Support is summed in integers, so that the order of the sum does not matter.
constexpr float kFullSupport = 64;

Floats load(const float* values) {
  Floats loaded;
  std::memcpy(&loaded, values, sizeof loaded);
  return loaded;
}

void store(float* values, Floats stored) { std::memcpy(values, &stored, sizeof stored); }

double total(Floats lanes) { return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]); }

Floats square_root(Floats lanes) {
  return Floats{std::sqrt(lanes[0]), std::sqrt(lanes[1]), std::sqrt(lanes[2]), std::sqrt(lanes[3])};
}

void copy_padded(const std::vector<float>& from, std::size_t padded, std::vector<float>& to) {
  to.assign(from.begin(), from.end());
  to.resize(padded);
}

/// The rays, a velocity and a gate, in single precision.
struct Trial {
  const float* x;
  const float* y;
  const float* z;
  const float* closing;
  std::size_t padded;
  float vx;
  float vy;
  float vz;
  float speed_squared;
  float gate_doppler;
  float gate_azimuth;
};

/// For one ray or for several.
template <typename Value>
struct Residual {
  Value predicted;
  Value error;
  Value tangential_squared;
  Value gate_used;  ///< below one for an inlier
};

template <typename Value>
[[gnu::always_inline]] inline Residual<Value> residual(const Trial& trial, Value x, Value y,
                                                       Value z, Value closing) {
  const Value predicted = x * trial.vx + y * trial.vy + z * trial.vz;
  const Value error = closing - predicted;
  const Value tangential_squared = trial.speed_squared - predicted * predicted;
  return {predicted, error, tangential_squared,
          error * error / (trial.gate_doppler + trial.gate_azimuth * tangential_squared)};
}

/// A plain loop, which the compiler vectorises for each caller's instruction set.
[[gnu::always_inline]] inline std::uint32_t sum_support(const Trial& trial) {
  std::uint32_t sum = 0;
  const std::size_t padded = trial.padded / kPadding * kPadding;  // tells it that there is no tail
  for (std::size_t i = 0; i < padded; ++i) {
    const float used =
        residual(trial, trial.x[i], trial.y[i], trial.z[i], trial.closing[i]).gate_used;
    const float credit = kFullSupport - kFullSupport * used;
    // The mask is a maximum with zero that does not keep the loop from being vectorised.
    const auto bits = __builtin_bit_cast(std::int32_t, credit);
    sum += static_cast<std::uint32_t>(
        static_cast<std::int32_t>(__builtin_bit_cast(float, std::max(bits, 0))));
  }
  return sum;
}

#ifdef __x86_64__
[[gnu::target("avx2")]] std::uint32_t sum_support_avx2(const Trial& trial) {
  return sum_support(trial);
}
#endif

/// Chosen by hand, because target_clones needs a loader feature that sanitizers and musl lack.
std::uint32_t sum_support_on_this_processor(const Trial& trial) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return sum_support_avx2(trial);
#endif
  return sum_support(trial);
}

template <bool Spatial>
NormalEquations sum_normal_equations(const Trial& trial, const Weighting& weighting) {
  const auto doppler_variance = static_cast<float>(weighting.noise.doppler);
  const auto azimuth_variance = static_cast<float>(weighting.noise.azimuth);
  const float taper = weighting.tapered ? 1 : 0;
  struct {
    Floats xx, xy, yy, xz, yz, zz, x, y, z, pull;
    Floats count, share, share_squared, error, share_error;
  } sum{};
  for (std::size_t i = 0; i < trial.padded; i += kLanes) {
    const Floats x = load(trial.x + i);
    const Floats y = load(trial.y + i);
    const Floats z = Spatial ? load(trial.z + i) : Floats{};
    const auto ray = residual(trial, x, y, z, load(trial.closing + i));
    const Integers inside = ray.gate_used < 1;
    const Floats used = inside ? ray.gate_used : Floats{};
    const Floats error = inside ? ray.error : Floats{};
    const Floats edge = 1 - taper * used * used;
    const Floats count = inside ? edge * edge : Floats{};
    const Floats precision = 1 / (doppler_variance + azimuth_variance * ray.tangential_squared);
    const Floats weight = count * precision;
    const Floats squared_error = weight * error * error;
    // The variance depends on the velocity too. Without its derivative, noise in azimuth would
    // shrink the velocity across the field of view, as noise in a regressor shrinks a slope.
    const Floats pull = squared_error * precision * azimuth_variance;
    const Floats along = weight * error - pull * ray.predicted;
    sum.pull += pull;
    sum.x += along * x;
    sum.y += along * y;
    sum.xx += weight * x * x;
    sum.xy += weight * x * y;
    sum.yy += weight * y * y;
    if constexpr (Spatial) {
      sum.z += along * z;
      sum.xz += weight * z * x;
      sum.yz += weight * z * y;
      sum.zz += weight * z * z;
    }
    const Floats share = doppler_variance * precision;
    sum.count += count;
    sum.share += count * share;
    sum.share_squared += count * share * share;
    sum.error += squared_error;
    sum.share_error += share * squared_error;
  }
  return {{{total(sum.xx), total(sum.xy), total(sum.xz)},
           {total(sum.xy), total(sum.yy), total(sum.yz)},
           {total(sum.xz), total(sum.yz), total(sum.zz)}},
          Vector3{total(sum.x), total(sum.y), total(sum.z)} +
              total(sum.pull) * Vector3{trial.vx, trial.vy, trial.vz},
          {total(sum.count), total(sum.share), total(sum.share_squared), total(sum.error),
           total(sum.share_error)}};
}

}  // namespace

void require_equal_lengths(const Scan& scan) {
  const std::size_t size = scan.x.size();
  if (scan.y.size() == size && scan.doppler.size() == size &&
      (scan.z.empty() || scan.z.size() == size)) {
    return;
  }
  throw InputError("the scan at " + std::to_string(scan.time) + " s has " + std::to_string(size) +
                   " x, " + std::to_string(scan.y.size()) + " y, " + std::to_string(scan.z.size()) +
                   " z and " + std::to_string(scan.doppler.size()) +
                   " doppler values; give them one length (z may be empty)");
}

bool has_elevation(const Scan& scan) {
  return std::any_of(scan.z.begin(), scan.z.end(),
                     [](float z) { return z != 0 && std::isfinite(z); });
}

void Rays::assign(const Scan& scan) {
  size_ = static_cast<std::uint32_t>(scan.x.size());
  spatial_ = has_elevation(scan);
  const std::size_t padded = (size_ + kPadding - 1) / kPadding * kPadding;
  copy_padded(scan.x, padded, x_);
  copy_padded(scan.y, padded, y_);
  copy_padded(scan.z, padded, z_);
  copy_padded(scan.doppler, padded, closing_);

  Floats count{};
  Floats speeds{};
  for (std::size_t i = 0; i < padded; i += kLanes) {
    const Floats x = load(&x_[i]);
    const Floats y = load(&y_[i]);
    const Floats z = load(&z_[i]);
    const Floats doppler = load(&closing_[i]);
    const Floats speed = doppler < 0 ? -doppler : doppler;
    const Floats range_squared = x * x + y * y + z * z;
    const Integers usable = (range_squared > std::numeric_limits<float>::min()) &
                            (range_squared < std::numeric_limits<float>::max()) &
                            (speed < kFastestDoppler);
    const Floats scale = 1 / square_root(range_squared);
    store(&x_[i], usable ? x * scale : Floats{});
    store(&y_[i], usable ? y * scale : Floats{});
    store(&z_[i], usable ? z * scale : Floats{});
    store(&closing_[i], usable ? -doppler : Floats{} + kNever);
    count += usable ? Floats{} + 1 : Floats{};
    speeds += usable ? speed : Floats{};
  }
  usable_ = static_cast<std::uint32_t>(total(count));
  constexpr double kSpeedOverMeanDoppler = 4;
  plausible_speed_ = kSpeedOverMeanDoppler * total(speeds) / std::max(usable_, 1U);
}

struct Rays::View : Trial {};

Rays::View Rays::view(const Vector3& velocity, const Noise& gate) const {
  // A wild velocity must not gather support by widening its own gate.
  const double speed_squared = dot(velocity, velocity);
  const double plausible_squared = plausible_speed_ * plausible_speed_;
  const double widening = speed_squared > plausible_squared ? plausible_squared / speed_squared : 1;
  // Rounding must not make a tangential speed's square negative.
  constexpr double kRoundUp = 1 + 2e-6;
  constexpr double kNarrowestGate = 1e-18;
  return {{x_.data(), y_.data(), z_.data(), closing_.data(), x_.size(),
           static_cast<float>(velocity.x), static_cast<float>(velocity.y),
           static_cast<float>(velocity.z), static_cast<float>(kRoundUp * speed_squared),
           static_cast<float>(std::clamp(gate.doppler, kNarrowestGate, kWidestGate)),
           static_cast<float>(widening * gate.azimuth)}};
}

double Rays::support(const Vector3& velocity, const Noise& gate) const {
  return sum_support_on_this_processor(view(velocity, gate)) / double{kFullSupport};
}

NormalEquations Rays::normal_equations(const Vector3& velocity, const Weighting& weighting) const {
  const View trial = view(velocity, weighting.gate);
  return spatial_ ? sum_normal_equations<true>(trial, weighting)
                  : sum_normal_equations<false>(trial, weighting);
}

void Rays::find_inliers(const Vector3& velocity, const Noise& gate,
                        std::vector<std::uint32_t>& inliers) const {
  const View trial = view(velocity, gate);
  inliers.resize(trial.padded);
  std::size_t found = 0;
  for (std::uint32_t i = 0; i < trial.padded; i += kLanes) {
    const auto ray = residual(trial, load(trial.x + i), load(trial.y + i), load(trial.z + i),
                              load(trial.closing + i));
    const Integers inside = ray.gate_used < 1;
    for (std::uint32_t lane = 0; lane < kLanes; ++lane) {
      inliers[found] = i + lane;  // Always writing spares a branch that cannot be predicted.
      found += inside[lane] & 1;
    }
  }
  inliers.resize(found);
}

}  // namespace radarcal::ego
