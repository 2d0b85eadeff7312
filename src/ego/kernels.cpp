#include "ego/kernels.hpp"

#include "ego/lanes.hpp"

namespace radarcal::ego {
namespace {

#ifdef __x86_64__
template <typename Kernel, typename Arrays>
[[gnu::target("avx2")]] auto run_on_avx2(const Kernel& kernel, const Arrays& arrays) {
  return kernel.template run<Eight>(arrays);
}
#endif

/// Chosen by hand, because target_clones needs a loader feature that sanitizers and musl lack.
template <typename Kernel, typename Arrays>
auto run(const Kernel& kernel, const Arrays& arrays) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return run_on_avx2(kernel, arrays);
#endif
  return kernel.template run<Four>(arrays);
}

}  // namespace

double sum_support(const Hypothesis& hypothesis) { return run(SupportKernel{}, hypothesis); }

NormalEquations sum_normal_equations(const Hypothesis& hypothesis, const Noise& noise, bool tapered,
                                     bool spatial) {
  return spatial ? run(NormalEquationsKernel<true>(noise, tapered), hypothesis)
                 : run(NormalEquationsKernel<false>(noise, tapered), hypothesis);
}

std::size_t list_inliers(const Hypothesis& hypothesis, std::uint32_t* indices) {
  return run(InlierKernel{indices}, hypothesis);
}

Usable make_rays(Detections detections) { return run(RayKernel{}, detections); }

}  // namespace radarcal::ego
