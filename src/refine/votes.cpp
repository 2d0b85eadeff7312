#include "refine/votes.hpp"

#include <algorithm>

#include "support/statistics.hpp"

namespace radarcal::refine {
namespace {

constexpr double kMargin = 2.5;       // m beyond the allowed shifts
constexpr double kPeakWidth = 0.25;   // m: what dead reckoning and the yaws' errors smear
constexpr double kBackground = 1;     // m over which votes are averaged to give the background
constexpr double kSamePeak = 0.75;    // m
constexpr double kSignificance = 5;   // standard deviations of the scores: 1 in 3 million by chance
constexpr double kFewestTargets = 5;  // votes of the usual weight
// The least ratio of the winner's score to the runner-up's, less noise. Where posts repeat, a wrong
// shift can reach twice the right one's votes, by making the radars' views overlap more.
constexpr double kLead = 2.5;

std::vector<double> combined(std::vector<double> a, const std::vector<double>& b, double factor) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] += factor * b[i];
  return a;
}

}  // namespace

Votes::Votes(Point allowed)
    : allowed_(allowed),
      half_columns_(static_cast<int>((allowed.real() + kMargin) / kCell)),
      half_rows_(static_cast<int>((allowed.imag() + kMargin) / kCell)) {
  halves_.fill(Grid(static_cast<std::size_t>(rows()) * columns()));
  halves_along_ = halves_;
}

Point Votes::shift_of(int cell) const {
  const int row = cell / columns();
  return kCell * Point(cell % columns() - half_columns_, row - half_rows_);
}

Votes::Grid Votes::smoothed(const Grid& grid, bool along, double sigma) const {
  const int count = along ? columns() : rows();
  const int stride = along ? 1 : columns();
  const int lines = along ? rows() : columns();
  const int line_stride = along ? columns() : 1;
  const int radius = static_cast<int>(std::min<double>(2.5 * sigma / kCell, count));
  std::vector<double> kernel;
  for (int i = 0; i <= radius; ++i) kernel.push_back(std::exp(-square(i * kCell / sigma) / 2));
  Grid result(grid.size());
  for (int to = 0; to < count; ++to) {
    double total = 0;
    for (int from = std::max(to - radius, 0); from <= std::min(to + radius, count - 1); ++from) {
      const double weight = kernel[std::abs(from - to)];
      total += weight;
      for (int line = 0; line < lines * line_stride; line += line_stride) {
        result[line + to * stride] += weight * grid[line + from * stride];
      }
    }
    for (int line = 0; line < lines * line_stride; line += line_stride) {
      result[line + to * stride] /= total;
    }
  }
  return result;
}

Placement Votes::winner(const std::array<Grid, 2>& scores, bool along_counts) const {
  const Grid total = combined(scores[0], scores[1], 1);
  const auto is_allowed = [&](Point shift) {
    return std::abs(shift.real()) <= allowed_.real() && std::abs(shift.imag()) <= allowed_.imag();
  };
  const auto best_of = [&](const Grid& grid, const auto& admits) {
    std::pair<double, Point> best;
    for (std::size_t cell = 0; cell < grid.size(); ++cell) {
      if (grid[cell] <= best.first) continue;
      const Point shift = shift_of(static_cast<int>(cell));
      if (admits(shift)) best = {grid[cell], shift};
    }
    return best;
  };
  const std::pair<double, Point> best = best_of(total, is_allowed);
  const auto is_rival = [&](Point shift) {
    const Point apart = shift - best.second;
    return is_allowed(shift) && (along_counts ? length(apart) : std::abs(apart.imag())) > kSamePeak;
  };
  // What one vote of the usual weight adds at the top of its peak.
  const double one_vote = squares_ / weights_ * square(kCell / kPeakWidth) / (2 * std::numbers::pi);
  // The difference of the two halves cancels the scenery's pattern, and so estimates the noise.
  double noise = 0;
  for (const double one : combined(scores[0], scores[1], -1)) noise += square(one);
  noise = std::sqrt(noise / static_cast<double>(total.size()));
  const double chance = std::max(kSignificance * noise, kFewestTargets * one_vote);
  const double anywhere = *std::ranges::max_element(total);
  if (anywhere > chance && anywhere > kLead * best.first) return {Match::contradicts};
  if (!(best.first > chance)) return {Match::nothing_shared};
  if (best.first < kLead * (best_of(total, is_rival).first - 2 * noise)) return {Match::ambiguous};
  for (const Grid& half : scores) {
    const std::pair<double, Point> own = best_of(half, is_allowed);
    if (own.first <= 0 || is_rival(own.second)) return {Match::inconsistent};
  }
  return {along_counts ? Match::found : Match::across_only, best.second};
}

Placement Votes::decide() const {
  // A peak stands out from its neighbours along the road, and a ridge from those across it.
  std::array<Grid, 2> peaks;
  std::array<Grid, 2> ridges;
  const auto relief = [&](const Grid& grid, bool along) {
    const Grid sharp = smoothed(smoothed(grid, true, kPeakWidth), false, kPeakWidth);
    return combined(sharp, smoothed(sharp, along, kBackground), -1);
  };
  for (std::size_t half = 0; half < 2; ++half) peaks[half] = relief(halves_along_[half], true);
  const Placement peak = winner(peaks, true);
  if (peak.match == Match::found || peak.match == Match::contradicts) return peak;
  for (std::size_t half = 0; half < 2; ++half) {
    ridges[half] = relief(halves_[half], false);
  }
  const Placement ridge = winner(ridges, false);
  return ridge.match == Match::across_only ? ridge : peak;
}

}  // namespace radarcal::refine
