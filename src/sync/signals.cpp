#include "sync/signals.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "cues/poses.hpp"

namespace radarcal {
namespace {

// Callers may fill a Track themselves, so nothing about its order or values is taken on trust.
void tidy(std::vector<Sample>& samples) {
  constexpr double kLargestValue = 1e6;
  std::erase_if(samples, [](const Sample& sample) {
    return !std::isfinite(sample.time) || !(std::norm(sample.value) < kLargestValue);
  });
  for (Sample& sample : samples) {
    if (!std::isfinite(sample.covariance.determinant())) sample.covariance = {};
  }
  if (!std::ranges::is_sorted(samples, {}, &Sample::time)) {
    std::ranges::stable_sort(samples, {}, &Sample::time);
  }
  const auto same_time = [](const Sample& a, const Sample& b) { return a.time == b.time; };
  samples.erase(std::unique(samples.begin(), samples.end(), same_time), samples.end());
}

Series velocity_series(const Track& track, double origin, bool as_given) {
  std::vector<Sample> samples;
  samples.reserve(track.velocities.size());
  for (const EgoVelocity& one : track.velocities) {
    samples.push_back({one.time - origin, {one.vx, one.vy}, {one.cov_xx, one.cov_xy, one.cov_yy}});
  }
  tidy(samples);
  if (!as_given || !all_have_covariance(samples)) rescale_to_scatter(samples);
  if (!as_given) remove_spikes(samples);
  return Series(std::move(samples));
}

Series scalar_series(std::vector<Sample> samples) {
  tidy(samples);
  if (!all_have_covariance(samples)) {
    for (Sample& sample : samples) sample.covariance = {};
    rescale_to_scatter(samples);
  }
  return Series(std::move(samples));
}

double first_stamp(const Drive& drive) {
  double first = std::numeric_limits<double>::infinity();
  for (const Track& track : drive.radars) {
    if (!track.velocities.empty()) first = std::min(first, track.velocities.front().time);
  }
  return std::isfinite(first) ? first : 0;
}

}  // namespace

DriveSignals make_signals(const Drive& drive, const std::vector<std::string>& names,
                          bool as_given) {
  DriveSignals signals;
  signals.origin = first_stamp(drive);
  signals.clocks = Clocks(names.size());
  for (const std::string& name : names) {
    const auto track = std::ranges::find(drive.radars, name, &Track::name);
    const bool present = track != drive.radars.end();
    signals.tracks.push_back(present ? &*track : nullptr);
    signals.velocities.push_back(present ? velocity_series(*track, signals.origin, as_given)
                                         : Series());
  }

  const bool from_poses = signals.from_poses = drive.yaw_rate.empty() && !drive.poses.empty();
  const std::vector<YawRate> smoothed =
      from_poses ? yaw_rate_from_poses(drive.poses) : std::vector<YawRate>();
  std::vector<Sample> rates;
  std::vector<Sample> speeds;
  for (const YawRate& one : from_poses ? smoothed : drive.yaw_rate) {
    rates.push_back({one.time - signals.origin, one.yaw_rate, Sym2::isotropic(one.variance)});
    if (one.speed) speeds.push_back({one.time - signals.origin, *one.speed, {}});
  }
  signals.gyro = scalar_series(std::move(rates));
  signals.wheel_speed = scalar_series(std::move(speeds));
  return signals;
}

}  // namespace radarcal
