#include "recording/scan_samples.hpp"

#include <utility>
#include "recording/columns.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr std::size_t kMostScans = 128;
constexpr std::size_t kMostDetections = 512;

}  // namespace

void ScanSamples::add(const Scan& scan) {
  if (seen_++ % stride_ != 0) return;
  if (kept_.size() == kMostScans) {
    for (std::size_t i = 1; i < kMostScans / 2; ++i) kept_[i] = std::move(kept_[2 * i]);
    kept_.resize(kMostScans / 2);
    stride_ *= 2;
  }
  Scan& thinned = kept_.emplace_back(Scan{scan.time});
  for (const auto column : kColumns)
    thinned.*column = evenly_thinned(scan.*column, kMostDetections);
}

std::vector<Scan> ScanSamples::take() { return std::exchange(*this, {}).kept_; }

}  // namespace radarcal
