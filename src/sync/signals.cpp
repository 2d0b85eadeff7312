#include "sync/signals.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "ego/covariance.hpp"
#include "support/parallel.hpp"
#include "support/scatter.hpp"
#include "sync/instants.hpp"

namespace radarcal {
namespace {

// Callers may fill a Track themselves, so nothing about its order or values is taken on trust.
void tidy(std::vector<Sample>& samples) {
  constexpr double kLargestValue = 1e3;
  std::erase_if(samples, [](const Sample& sample) {
    return !std::isfinite(sample.time) || !(sample.value.norm() < kLargestValue);
  });
  for (Sample& sample : samples) {
    if (!std::isfinite(sample.covariance.squaredNorm())) sample.covariance.setZero();
  }
  sort_by_time(samples);
}

Series velocity_series(const Track& track, double origin, bool as_given) {
  std::vector<Sample> samples;
  samples.reserve(track.velocities.size());
  // The paper's model is planar.
  const bool has_z = !as_given && std::ranges::any_of(track.velocities, [](const EgoVelocity& one) {
    return one.vz != 0;
  });
  for (const EgoVelocity& one : track.velocities) {
    Sample& sample =
        samples.emplace_back(Sample{one.time - origin, vector_of(one), covariance_of(one)});
    if (has_z) continue;
    sample.value.z() = 0;
    sample.covariance.row(2).setZero();
    sample.covariance.col(2).setZero();
  }
  if (as_given) return series_of(std::move(samples), 2);
  tidy(samples);
  rescale_to_scatter(samples, has_z ? 3 : 2);
  remove_spikes(samples);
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

const Series& DriveSignals::of(Channel channel) const {
  static const Series kAbsent;
  if (channel.source == Source::radar) return velocities[channel.sensor.index];
  const auto found = aiding.find(channel);
  return found != aiding.end() ? found->second : kAbsent;
}

bool DriveSignals::has_elevation(std::size_t radar) const {
  return !velocities[radar].empty() && velocities[radar].samples().front().covariance(2, 2) > 0;
}

Series series_of(std::vector<Sample> samples, int components) {
  tidy(samples);
  if (!all_have_covariance(samples, components)) rescale_to_scatter(samples, components);
  return Series(std::move(samples));
}

bool has_targets_near(const Track& track, double stamp) {
  constexpr double kReach = 2;  // s
  const auto next = std::ranges::lower_bound(track.targets, stamp - kReach, {}, &Scan::time);
  return next != track.targets.end() && next->time < stamp + kReach;
}

bool DriveSignals::has_targets_near(double time) const {
  for (std::size_t radar = 0; radar < tracks.size(); ++radar) {
    if (tracks[radar] != nullptr &&
        radarcal::has_targets_near(*tracks[radar], origin + clocks.of_radar(radar).stamp_of(time)))
      return true;
  }
  return false;
}

DriveSignals make_signals(const Drive& drive, const std::vector<std::string>& names, bool as_given,
                          int threads) {
  DriveSignals signals;
  signals.origin = first_stamp(drive);
  signals.threads = threads;
  signals.tracks.resize(names.size());
  signals.velocities.resize(names.size());
  parallel_for(names.size(), threads, [&](std::size_t radar) {
    const auto track = std::ranges::find(drive.radars, names[radar], &Track::name);
    if (track == drive.radars.end()) return;
    signals.tracks[radar] = &*track;
    signals.velocities[radar] = velocity_series(*track, signals.origin, as_given);
  });

  std::vector<Sample> rates;
  std::vector<Sample> speeds;
  for (const YawRate& one : drive.yaw_rate) {
    rates.push_back(scalar_sample(one.time - signals.origin, one.yaw_rate, one.variance));
    if (one.speed) speeds.push_back(scalar_sample(one.time - signals.origin, *one.speed));
  }
  signals.aiding[kYawRate] = series_of(std::move(rates), 1);
  signals.aiding[kWheelSpeed] = series_of(std::move(speeds), 1);
  for (auto& [channel, series] : signals.aiding) {
    if (!as_given) series = series.sharpened_to(kWindow);
  }
  return signals;
}

void set_track(DriveSignals& signals, std::size_t radar, Track track) {
  signals.velocities[radar] = velocity_series(track, signals.origin, false);
  signals.tracks[radar] =
      signals.levelled_tracks.emplace_back(std::make_shared<const Track>(std::move(track))).get();
}

const Track& first_track(const Signals& drives, std::size_t radar) {
  const auto has_it = [&](const DriveSignals& drive) { return drive.tracks[radar] != nullptr; };
  return *std::ranges::find_if(drives, has_it)->tracks[radar];
}

bool has_elevation(const Signals& drives, std::size_t radar) {
  return std::ranges::any_of(drives, [&](const auto& drive) { return drive.has_elevation(radar); });
}

bool has_signal(const Signals& drives, Channel channel) {
  return std::ranges::any_of(drives,
                             [&](const DriveSignals& drive) { return !drive.of(channel).empty(); });
}

std::vector<Clocks> clocks_of(const Signals& drives) {
  std::vector<Clocks> clocks;
  clocks.reserve(drives.size());
  for (const DriveSignals& drive : drives) clocks.push_back(drive.clocks);
  return clocks;
}

}  // namespace radarcal
