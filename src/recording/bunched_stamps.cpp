#include "recording/bunched_stamps.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr double kLongestWait = 1.5;  // s in a queue; a longer step is a gap in the recording
constexpr double kEveningReach = 3;   // s: several bunches, and few lost scans

// The stamps regressed on the scans' numbers, under a triangular kernel around each.
void even_out(std::span<const double> run, double period, std::vector<double>& even) {
  const auto reach = static_cast<std::ptrdiff_t>(std::min(kEveningReach / period, 500.0)) + 1;
  for (std::ptrdiff_t k = 0; k < std::ssize(run); ++k) {
    double weights = 0;
    double steps = 0;
    double squares = 1e-9;
    double times = 0;
    double products = 0;
    for (auto j = std::max(k - reach + 1, {}); j < std::min(k + reach, std::ssize(run)); ++j) {
      const auto step = static_cast<double>(j - k);
      const double weight = static_cast<double>(reach) - std::abs(step);
      weights += weight;
      steps += weight * step;
      squares += weight * step * step;
      times += weight * (run[j] - run[k]);
      products += weight * step * (run[j] - run[k]);
    }
    even.push_back(run[k] +
                   (squares * times - steps * products) / (weights * squares - square(steps)));
  }
}

}  // namespace

BunchedStamps::BunchedStamps(std::vector<double> stamps) : stamps_(std::move(stamps)) {
  constexpr std::size_t kFewestScans = 30;
  std::ranges::sort(stamps_);
  stamps_.erase(std::unique(stamps_.begin(), stamps_.end()), stamps_.end());
  std::vector<double> steps;
  double period = 0;
  for (std::size_t i = 1; i < stamps_.size(); ++i) {
    if (stamps_[i] - stamps_[i - 1] > kLongestWait) continue;
    steps.push_back(stamps_[i] - stamps_[i - 1]);
    period += (steps.back() - period) / static_cast<double>(steps.size());
  }
  // With two scans a bunch half of the steps are short, as they are where a radar's near and far
  // scans follow one another at once. So it takes more than that.
  if (steps.size() < kFewestScans || quantile(std::move(steps), 0.55) > period / 10) return;
  for (auto first = stamps_.begin(); first != stamps_.end();) {
    auto end = std::adjacent_find(first, stamps_.end(),
                                  [](double a, double b) { return b - a > kLongestWait; });
    if (end != stamps_.end()) ++end;
    even_out({first, end}, period, even_);
    first = end;
  }
  for (std::size_t i = 0; i < stamps_.size(); ++i) scatter_ += square(even_[i] - stamps_[i]);
  scatter_ = std::sqrt(scatter_ / static_cast<double>(stamps_.size()));
}

double BunchedStamps::evened(double stamp) const {
  if (even_.empty()) return stamp;
  // Merged scans have a time between their stamps.
  const auto after = static_cast<std::size_t>(
      std::upper_bound(stamps_.begin() + 1, stamps_.end() - 1, stamp) - stamps_.begin());
  return std::lerp(even_[after - 1], even_[after],
                   (stamp - stamps_[after - 1]) / (stamps_[after] - stamps_[after - 1]));
}

}  // namespace radarcal
