#include "read/input/scan_checks.hpp"

#include <algorithm>
#include <cmath>

#include "support/statistics.hpp"

namespace radarcal::io {

bool are_whole(const std::vector<float>& values) {
  return std::none_of(values.begin(), values.end(),
                      [](float value) { return std::abs(value - std::round(value)) > 0; });
}

void ScanChecks::add(const Scan& scan) {
  constexpr std::size_t kEnoughPoints = 20'000;
  constexpr std::size_t kEnoughFans = 200;
  all_whole_ = all_whole_ && are_whole(scan.doppler);
  if (all_whole_)
    moving_points_ += static_cast<std::size_t>(
        std::count_if(scan.doppler.begin(), scan.doppler.end(), [](float d) { return d != 0; }));
  if (fans_ < kEnoughFans) test_fan(scan);
  for (std::size_t i = 0; i < scan.x.size() && points_ < kEnoughPoints; ++i) {
    if (!(std::abs(scan.x[i]) + std::abs(scan.y[i]) > 0)) continue;
    const std::array<float, 3> point = {scan.x[i], scan.y[i], scan.z.empty() ? 0 : scan.z[i]};
    ++points_;
    for (std::size_t axis = 0; axis < point.size(); ++axis)
      negative_.at(axis) += point.at(axis) < 0 ? 1 : 0;
    higher_than_wide_ += point[2] > std::abs(point[1]) ? 1 : 0;
  }
}

std::optional<Axes> ScanChecks::axes() const {
  const auto lie_along = [&](std::size_t ahead, std::size_t aside) {
    return points_ >= kFewPoints && 20 * negative_.at(ahead) <= points_ &&
           10 * std::min(negative_.at(aside), points_ - negative_.at(aside)) >= points_;
  };
  if (lie_along(2, 0) && 10 * higher_than_wide_ > 9 * points_) return Axes::z_forward;
  if (lie_along(0, 1)) return Axes::x_forward;
  if (lie_along(1, 0)) return Axes::y_forward;
  return std::nullopt;
}

/// Compares the medians of Doppler times cos(azimuth) ahead and to both sides. They are equal if
/// the driver has divided by the cosine; for a range rate, those to the sides are smaller.
void ScanChecks::test_fan(const Scan& scan) {
  constexpr std::size_t kMostPoints = 200;
  constexpr double kAside = 0.3;     // the sine of 17 degrees
  constexpr double kMoving = 2;      // m/s
  constexpr double kScatter = 0.03;  // a third of what a range rate would lose at that angle
  std::array<std::vector<double>, 3> forward;  // to the right, ahead and to the left
  for (std::size_t i = 0; i < scan.x.size(); i += 1 + scan.x.size() / kMostPoints) {
    const double range = std::hypot(scan.x[i], scan.y[i]);
    const double value = scan.doppler[i] * scan.x[i] / range;
    if (!std::isfinite(value) || scan.x[i] <= 0) continue;
    forward.at(scan.y[i] < -kAside * range  ? 0
               : scan.y[i] > kAside * range ? 2
                                            : 1)
        .push_back(value);
  }
  if (std::any_of(forward.begin(), forward.end(), [](const auto& side) { return side.empty(); }))
    return;
  const double ahead = median(forward[1]);
  if (std::abs(ahead) < kMoving) return;
  ++fans_;
  // In a turn, one side gains what the other loses.
  if (std::abs((median(forward[0]) + median(forward[2])) / 2 / ahead - 1) < kScatter)
    ++divided_fans_;
}

}  // namespace radarcal::io
