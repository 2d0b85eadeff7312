#include "assess/spectrum.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "support/statistics.hpp"
#include "sync/instants.hpp"

namespace radarcal {
namespace {

constexpr std::array kDriftTimes = {0.7, 1.5, 3.0, 6.0, 12.0};  // s
// The drift's power at zero frequency over that of the white noise.
constexpr std::array kDriftPowers = {1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1e3, 1e4};

struct Hypothesis {
  double memory = 0;  // the drift's correlation from one instant to the next
  double drift = 0;
  double log_weight = 0;
  double scale = 0;

  double shape(double cosine, bool averaged) const {
    const double overlap = averaged ? (1 + cosine / 2) / 1.5 : 1;
    return overlap * (1 + drift * square(1 - memory) / (1 - 2 * memory * cosine + square(memory)));
  }
};

std::vector<Hypothesis> family() {
  // Beforehand, white noise alone is as likely as all the others together.
  std::vector<Hypothesis> hypotheses = {{0, 0, std::log(kDriftTimes.size() * kDriftPowers.size())}};
  for (const double time : kDriftTimes) {
    for (const double drift : kDriftPowers)
      hypotheses.push_back({std::exp(-kWindow / time), drift});
  }
  return hypotheses;
}

}  // namespace

std::vector<double> expected_spectrum(const std::vector<SpectrumBin>& bins, bool averaged) {
  struct Pooled {
    double cosine = 0;
    double power = 0;
    double degrees_of_freedom = 0;
    double expected = 0;
  };
  std::map<double, Pooled> pooled;
  double freedom = 0;
  for (const SpectrumBin& bin : bins) {
    Pooled& pool = pooled[bin.frequency];
    pool.power += bin.power;
    pool.degrees_of_freedom += bin.degrees_of_freedom;
    freedom += bin.degrees_of_freedom;
  }
  if (freedom < 3) return {};
  for (auto& [frequency, pool] : pooled) pool.cosine = std::cos(frequency);

  std::vector<Hypothesis> hypotheses = family();
  for (Hypothesis& hypothesis : hypotheses) {
    double whitened = 1e-300;
    for (const auto& [frequency, pool] : pooled) {
      const double shape = hypothesis.shape(pool.cosine, averaged);
      whitened += pool.power / shape;
      hypothesis.log_weight -= pool.degrees_of_freedom / 2 * std::log(shape);
    }
    // The overall scale is integrated out; this is its posterior mean.
    hypothesis.log_weight -= freedom / 2 * std::log(whitened);
    hypothesis.scale = whitened / (freedom - 2);
  }
  const double best = std::ranges::max(hypotheses, {}, &Hypothesis::log_weight).log_weight;
  double total = 0;
  for (const Hypothesis& hypothesis : hypotheses) {
    const double weight = std::exp(hypothesis.log_weight - best);
    total += weight;
    for (auto& [frequency, pool] : pooled) {
      pool.expected += weight * hypothesis.scale * hypothesis.shape(pool.cosine, averaged);
    }
  }
  std::vector<double> spectrum;
  spectrum.reserve(bins.size());
  for (const SpectrumBin& bin : bins) spectrum.push_back(pooled[bin.frequency].expected / total);
  return spectrum;
}

}  // namespace radarcal
