#include "ego/kernels.hpp"

#include <cmath>
#include <limits>

#include "ego/lanes.hpp"

namespace radarcal::ego {
namespace {

#ifdef __x86_64__
template <typename Kernel>
[[gnu::target("avx2")]] auto run_on_avx2(const Kernel& kernel, const Trial& trial) {
  return kernel.template run<Eight>(trial);
}
#endif

/// Chosen by hand, because target_clones needs a loader feature that sanitizers and musl lack.
template <typename Kernel>
auto run(const Kernel& kernel, const Trial& trial) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return run_on_avx2(kernel, trial);
#endif
  return kernel.template run<Four>(trial);
}

}  // namespace

double sum_support(const Trial& trial) { return run(SupportKernel{}, trial); }

NormalEquations sum_normal_equations(const Trial& trial, const Noise& noise, bool tapered,
                                     bool spatial) {
  return spatial ? run(NormalEquationsKernel<true>(noise, tapered), trial)
                 : run(NormalEquationsKernel<false>(noise, tapered), trial);
}

std::size_t list_inliers(const Trial& trial, std::uint32_t* indices) {
  std::size_t found = 0;
  for (std::uint32_t i = 0; i < trial.padded; i += kWidth<Four>) {
    const auto inside = Residuals<Four, true>(trial, i).gate_used < 1;
    for (std::uint32_t lane = 0; lane < kWidth<Four>; ++lane) {
      indices[found] = i + lane;  // Always writing spares a branch that cannot be predicted.
      found += inside[lane] & 1;
    }
  }
  return found;
}

Usable make_rays(float* x, float* y, float* z, float* doppler, std::size_t padded) {
  constexpr float kFastestDoppler = 1e4F;
  Four count{};
  Four speeds{};
  for (std::size_t i = 0; i < padded; i += kWidth<Four>) {
    const Four forward = load<Four>(x + i);
    const Four left = load<Four>(y + i);
    const Four up = load<Four>(z + i);
    const Four closing = -load<Four>(doppler + i);
    const Four speed = closing < 0 ? -closing : closing;
    const Four squared = forward * forward + left * left + up * up;
    const auto usable = (squared > std::numeric_limits<float>::min()) &
                        (squared < std::numeric_limits<float>::max()) & (speed < kFastestDoppler);
    const Four scale = 1 / Four{std::sqrt(squared[0]), std::sqrt(squared[1]), std::sqrt(squared[2]),
                                std::sqrt(squared[3])};
    store(usable ? forward * scale : Four{}, x + i);
    store(usable ? left * scale : Four{}, y + i);
    store(usable ? up * scale : Four{}, z + i);
    store(usable ? closing : Four{} + kNever, doppler + i);
    count += usable ? Four{} + 1 : Four{};
    speeds += usable ? speed : Four{};
  }
  return {count[0] + count[1] + count[2] + count[3], speeds[0] + speeds[1] + speeds[2] + speeds[3]};
}

}  // namespace radarcal::ego
