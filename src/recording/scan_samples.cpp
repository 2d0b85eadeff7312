#include "recording/scan_samples.hpp"

#include <algorithm>
#include <utility>

namespace radarcal {
namespace {

constexpr std::size_t kMostScans = 128;
constexpr std::size_t kMostDetections = 512;

std::vector<float> evenly_thinned(const std::vector<float>& values) {
  std::vector<float> kept(std::min(values.size(), kMostDetections));
  for (std::size_t i = 0; i < kept.size(); ++i) kept[i] = values[i * values.size() / kept.size()];
  return kept;
}

}  // namespace

void ScanSamples::add(const Scan& scan) {
  if (seen_++ % stride_ != 0) return;
  if (kept_.size() == kMostScans) {
    for (std::size_t i = 1; i < kMostScans / 2; ++i) kept_[i] = std::move(kept_[2 * i]);
    kept_.resize(kMostScans / 2);
    stride_ *= 2;
  }
  kept_.push_back({scan.time, evenly_thinned(scan.x), evenly_thinned(scan.y),
                   evenly_thinned(scan.z), evenly_thinned(scan.doppler)});
}

std::vector<Scan> ScanSamples::take() { return std::exchange(*this, {}).kept_; }

}  // namespace radarcal
