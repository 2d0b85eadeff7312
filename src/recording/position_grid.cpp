#include "recording/position_grid.hpp"

#include <algorithm>
#include <cmath>

#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr double kFinestStep = 0.15;  // m: one decimal in a file is no grid
constexpr double kSameValue = 0.02;   // m: what is left of rounded ranges and azimuths
constexpr std::size_t kFewestSteps = 20;
constexpr std::size_t kEnoughScans = 32;

std::optional<double> step_along(const std::vector<Scan>& scans, std::vector<float> Scan::*axis) {
  std::vector<float> values;
  for (std::size_t i = 0; i < scans.size(); i += scans.size() / kEnoughScans + 1)
    values.insert(values.end(), (scans[i].*axis).begin(), (scans[i].*axis).end());
  std::ranges::sort(values);
  std::vector<double> gaps;
  for (std::size_t i = 1; i < values.size(); ++i) {
    const double gap = values[i] - values[i - 1];
    if (gap > kSameValue) gaps.push_back(gap);
  }
  if (gaps.size() < kFewestSteps) return std::nullopt;
  const double step = quantile(gaps, 0.25);
  const auto on_grid = std::ranges::count_if(
      gaps, [&](double gap) { return std::abs(std::remainder(gap, step)) < kSameValue; });
  const bool regular = static_cast<double>(on_grid) > 0.8 * static_cast<double>(gaps.size());
  return step >= kFinestStep && regular ? std::optional(step) : std::nullopt;
}

}  // namespace

std::optional<double> position_grid(const std::vector<Scan>& scans) {
  const std::optional<double> along_x = step_along(scans, &Scan::x);
  const std::optional<double> along_y = along_x ? step_along(scans, &Scan::y) : std::nullopt;
  if (!along_x || !along_y) return std::nullopt;
  return std::min(*along_x, *along_y);
}

}  // namespace radarcal
