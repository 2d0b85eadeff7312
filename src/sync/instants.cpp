#include "sync/instants.hpp"

#include <algorithm>
#include <cmath>

#include "support/statistics.hpp"

namespace radarcal {
namespace {

// Only where some radar has data, so that a wrong stamp years away costs nothing.
std::vector<double> grid_times(const DriveSignals& drive, const Clocks& clocks) {
  std::vector<double> times;
  for (std::size_t radar = 0; radar < drive.velocities.size(); ++radar) {
    const Series& series = drive.velocities[radar];
    const Clock& clock = clocks.of_radar(radar);
    const int reach = static_cast<int>(std::min(series.period(), 2.0) / kWindow);
    const auto middle = static_cast<std::ptrdiff_t>(times.size());
    double last = -HUGE_VAL;
    for (const Sample& sample : series.samples()) {
      const double time = clock.time_of(sample.time);
      if (time < last + kWindow && reach == 0) continue;
      const double cell = std::floor(time / kWindow);
      for (int ahead = 0; ahead <= reach; ++ahead) {
        if ((cell + ahead) * kWindow > last) times.push_back(last = (cell + ahead) * kWindow);
      }
    }
    std::inplace_merge(times.begin(), times.begin() + middle, times.end());
    times.erase(std::unique(times.begin(), times.end()), times.end());
  }
  return times;
}

// The chosen radar's scans; where it is silent, those of another.
std::vector<double> scan_times(const DriveSignals& drive, const Clocks& clocks,
                               std::size_t chosen) {
  std::vector<double> times;
  std::vector<std::size_t> earlier;
  for (std::size_t i = 0; i < drive.velocities.size(); ++i) {
    const std::size_t radar = (chosen + i) % drive.velocities.size();
    for (const Sample& sample : drive.velocities[radar].samples()) {
      const double time = clocks.of_radar(radar).time_of(sample.time);
      const bool covered = std::ranges::any_of(earlier, [&](std::size_t other) {
        return drive.velocities[other].read(clocks.of_radar(other).stamp_of(time)).has_value();
      });
      if (!covered) times.push_back(time);
    }
    earlier.push_back(radar);
  }
  std::ranges::sort(times);
  return times;
}

void add_instant(Instants& instants, const DriveSignals& signals, std::size_t drive, double time) {
  const Sampling& sampling = instants.sampling;
  const double half_width = sampling.scans_of && sampling.aids == Sampling::Aids::no ? 0 : kWindow;
  const auto observe = [&](Channel channel) {
    const Clock& clock = instants.clocks[drive].of(channel.sensor);
    const std::optional<Reading> reading =
        channel.sensor == Sensor{} ? Reading{}
                                   : signals.of(channel).read(clock.stamp_of(time), half_width);
    if (!reading || near_jump(clock, time)) return false;
    instants.observations.push_back(
        {channel, *reading, clock.piece_at(time), clock.offset_at(time)});
    return true;
  };

  Instant instant{drive, time, 0, instants.observations.size(), 0};
  double radars = 0;
  double noise = 0;
  for (std::size_t radar = 0; radar < instants.radars; ++radar) {
    if (!observe(Channel::radar(radar))) continue;
    ++radars;
    instant.speed += instants.observations.back().reading.value.squaredNorm();
    noise += planar_variance(instants.observations.back().reading.covariance);
  }
  if (radars == 0) return;
  instant.speed = std::sqrt(instant.speed / radars);
  std::vector<Channel> aiding = sampling.aiding;
  for (const Sensor aid : kAids) {
    if (sampling.aids == Sampling::Aids::no || !observe(velocity_of(aid))) continue;
    if (observe(turning_of(aid))) {
      instant.spatial = true;
      std::erase(aiding, yaw_rate_of(aid));
    } else {
      instants.observations.pop_back();
    }
  }
  bool aided = false;
  for (const Channel channel : aiding) {
    if (observe(channel) && channel != kNoSideSlip && channel != kWheelSpeed) aided = true;
  }
  instant.count = instants.observations.size() - instant.first;

  const double least_speed =
      sampling.scans_of ? kLeastSpeed : std::max(kLeastSpeed, 3 * std::sqrt(noise / radars));
  const bool needs_aid = !sampling.needs_yaw_rate.empty() && sampling.needs_yaw_rate[drive];
  const bool is_alone = instants.radars == 1 && sampling.aids == Sampling::Aids::no;
  const bool useful =
      instant.spatial ||
      ((aided || !needs_aid) && (radars >= 2 || is_alone || (sampling.lone_radars && aided)));
  const bool is_modelled = instant.spatial || sampling.aids != Sampling::Aids::required;
  if (is_modelled && (sampling.keep_all || (useful && instant.speed >= least_speed))) {
    instants.list.push_back(instant);
  } else {
    instants.observations.resize(instant.first);
  }
}

// A time derivative that is mostly noise would overstate the information on a clock, and slow its
// fit. It is replaced by the central difference of the neighbouring instants, which has a sixth of
// the variance.
void steady_noisy_rates(Instants& instants) {
  std::vector<double> power(instants.radars, 0);
  std::vector<double> noise(instants.radars, 0);
  for (const Observation& observation : instants.observations) {
    if (!observation.is_radar()) continue;
    power[observation.radar()] += observation.reading.rate.head<2>().squaredNorm();
    noise[observation.radar()] +=
        6 * planar_variance(observation.reading.covariance) / square(kWindow);
  }
  for (std::size_t j = 1; j + 1 < instants.list.size(); ++j) {
    const Instant& before = instants.list[j - 1];
    const Instant& after = instants.list[j + 1];
    if (before.drive != after.drive || after.time - before.time > 2.5 * kWindow) continue;
    for (std::size_t i = 0; i < instants.list[j].count; ++i) {
      Observation& own = instants.observations[instants.list[j].first + i];
      if (!own.is_radar() || power[own.radar()] > 20 * noise[own.radar()]) continue;
      const Reading* earlier = instants.find(before, own.channel);
      const Reading* later = instants.find(after, own.channel);
      if (earlier != nullptr && later != nullptr) {
        own.reading.rate = (later->value - earlier->value) / (2 * kWindow);
      }
    }
  }
}

}  // namespace

bool near_jump(const Clock& clock, double time) {
  for (std::size_t piece = 1; piece < clock.pieces.size(); ++piece) {
    const double jump = clock.pieces[piece].offset - clock.pieces[piece - 1].offset;
    if (std::abs(time - clock.pieces[piece].from) < 3 * kWindow + std::abs(jump) / 2) return true;
  }
  return false;
}

Instants sample_instants(const Signals& drives, const std::vector<Clocks>& clocks,
                         const Sampling& sampling) {
  Instants instants{drives.front().velocities.size(), sampling, clocks};
  for (std::size_t drive = 0; drive < drives.size(); ++drive) {
    std::vector<double> times = sampling.scans_of
                                    ? scan_times(drives[drive], clocks[drive], *sampling.scans_of)
                                    : grid_times(drives[drive], clocks[drive]);
    std::erase_if(times, [&](double time) {
      return sampling.near_targets && !drives[drive].has_targets_near(time);
    });
    if (drive == 0) instants.observations.reserve(times.size() * (instants.radars + 1));
    for (const double time : times) add_instant(instants, drives[drive], drive, time);
  }
  if (!sampling.scans_of) steady_noisy_rates(instants);
  return instants;
}

}  // namespace radarcal
