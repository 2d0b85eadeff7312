#include "cues/range_bias.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "support/plane.hpp"
#include "support/statistics.hpp"

namespace radarcal {
namespace {

constexpr double kLeastYawRate = 0.12;  // rad/s: below, the slope drowns in noise
constexpr std::size_t kFewestScans = 8;

// Weighted sums for regressing a value on the line of sight and the range.
struct Sums {
  Matrix2 directions = 1e-3 * Matrix2::Identity();
  Vector2 with_range{0, 0};
  Vector2 with_value{0, 0};
  double ranges = 1e-3;
  double range_values = 0;

  void add(const Vector2& position, double value, double weight) {
    const double range = position.norm();
    if (range == 0) return;
    const Vector2 direction = position / range;
    directions += weight * direction * direction.transpose();
    with_range += weight * position;
    with_value += weight * value * direction;
    ranges += weight * range * range;
    range_values += weight * range * value;
  }
  // The velocity that a fit sees in a Doppler equal to minus the range.
  Vector2 range_as_velocity() const { return directions.inverse() * with_range; }
};

// 1/s: the slope of Doppler against range, fitted together with the velocity.
double range_slope(const Scan& scan, Vector2 velocity, double gate) {
  double slope = 0;
  for (int round = 0; round < 8; ++round) {
    Sums sums;
    for (std::size_t i = 0; i < scan.x.size(); ++i) {
      const Vector2 position(scan.x[i], scan.y[i]);
      const double range = position.norm() + 1e-9;
      const double miss = scan.doppler[i] + position.dot(velocity) / range - slope * range;
      sums.add(position, miss, square(1 / (1 + square(miss / gate))));
    }
    const Vector2 absorbed = sums.range_as_velocity();
    const double step = (sums.range_values - absorbed.dot(sums.with_value)) /
                        (sums.ranges - absorbed.dot(sums.with_range));
    slope += step;
    velocity -= sums.directions.inverse() * sums.with_value - step * absorbed;
  }
  return slope;
}

}  // namespace

std::optional<DopplerLag> find_doppler_lag(const Track& track, const RadarView& view,
                                           const Series& yaw_rate) {
  if (track.statistics.has_elevation || track.statistics.inlier_threshold <= 0) return std::nullopt;
  std::vector<double> lags;
  for (const Scan& scan : track.samples) {
    const std::optional<Reading> velocity = view.velocity->read(scan.time - view.origin);
    const std::optional<Reading> rate = yaw_rate.read(view.clock.time_of(scan.time - view.origin));
    if (!velocity || !rate || std::abs(rate->value.x()) < kLeastYawRate || scan.x.size() < 12)
      continue;
    lags.push_back(range_slope(scan, velocity->xy(), track.statistics.inlier_threshold) /
                   square(rate->value.x()));
  }
  if (lags.size() < kFewestScans) return std::nullopt;
  const double lag = median(lags);
  for (double& one : lags) one -= lag;
  const double error = 1.25 * robust_sigma(lags) / std::sqrt(static_cast<double>(lags.size()));
  if (std::abs(lag) <= std::max(kLeastLag, 2 * error)) return std::nullopt;
  return DopplerLag{lag, std::abs(lag) > 4 * error};
}

LagCorrection correct_doppler_lag(const RadarView& view, const Series& yaw_rate, double lag) {
  std::vector<Sample> samples = view.velocity->samples();
  double product = 0;
  double power = 1e-12;
  for (Sample& sample : samples) {
    const auto scan = std::ranges::lower_bound(
        *view.targets, sample.time, {}, [&](const Scan& one) { return one.time - view.origin; });
    const std::optional<Reading> reading = yaw_rate.read(view.clock.time_of(sample.time));
    if (!reading || scan == view.targets->end() || scan->time - view.origin != sample.time)
      continue;
    const double rate = reading->value.x();
    Sums sums;
    for (std::size_t i = 0; i < scan->x.size(); ++i) sums.add({scan->x[i], scan->y[i]}, 0, 1);
    const Vector2 correction = lag * square(rate) * sums.range_as_velocity();
    // The lines of sight had turned meanwhile, too.
    sample.value.head<2>() = rotated(sample.xy() + correction, -lag * rate);
    product += correction.norm() * std::abs(rate);
    power += square(rate);
  }
  return {Series(std::move(samples)), product / power};
}

}  // namespace radarcal
