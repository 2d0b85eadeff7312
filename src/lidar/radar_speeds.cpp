#include "lidar/radar_speeds.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <map>
#include <numeric>
#include <utility>

#include "support/statistics.hpp"

namespace radarcal::lidar {
namespace {

constexpr double kStretchSeconds = 20;
constexpr std::size_t kMostStretches = 9;
constexpr double kSpeedStep = 0.25;  // s over which a radar's speed is one median

// A radar's speed differs from the lidar's by the turn times their distance, by its Doppler's
// scale, and by noise and what is left of the clocks' offset.
bool agrees(const SweepState& state, double speed) {
  constexpr double kLever = 3;  // m
  constexpr double kScale = 0.05;
  constexpr double kNoise = 0.4;  // m/s
  return std::abs(state.twist.head<3>().norm() - speed) <
         kNoise + kScale * speed + kLever * state.twist.tail<3>().norm();
}

}  // namespace

RadarSpeeds::RadarSpeeds(const Drive& drive) : first_(HUGE_VAL), last_(-HUGE_VAL) {
  for (const Track& track : drive.radars) {
    first_ = std::min(first_, track.statistics.first_time);
    last_ = std::max(last_, track.statistics.last_time);
    std::vector<Speed>& speeds = radars_.emplace_back();
    for (auto one = track.velocities.begin(); one != track.velocities.end();) {
      const double from = one->time;
      std::vector<double> near;
      do {
        near.push_back(std::hypot(one->vx, one->vy, one->vz));
      } while (++one != track.velocities.end() && one->time < from + kSpeedStep);
      speeds.push_back({(from + one[-1].time) / 2, median(std::move(near))});
    }
  }
  if (last_ - first_ > kStretchSeconds * kMostStretches) choose_stretches(drive);
}

// A turn moves a radar across its usual direction of travel. Of equal stretches the earlier wins.
void RadarSpeeds::choose_stretches(const Drive& drive) {
  std::map<std::size_t, double> turning;
  for (const Track& track : drive.radars) {
    std::complex<double> doubled;
    for (const EgoVelocity& one : track.velocities)
      doubled += std::pow(std::complex(one.vx, one.vy), 2);
    const std::complex<double> to_usual = std::polar(1.0, -std::arg(doubled) / 2);
    std::map<std::size_t, std::vector<double>> across;
    for (const EgoVelocity& one : track.velocities) {
      const double stretch = (one.time - first_) / kStretchSeconds;
      if (!(stretch >= 0 && stretch < 1e6)) continue;
      across[static_cast<std::size_t>(stretch)].push_back(
          std::abs((std::complex(one.vx, one.vy) * to_usual).imag()));
    }
    for (auto& [stretch, speeds] : across) {
      // Unconnected frames have no turns to choose by.
      if (static_cast<double>(speeds.size()) > kStretchSeconds)
        turning[stretch] += quantile(std::move(speeds), 0.8);
    }
  }
  if (turning.size() <= kMostStretches) return;
  std::vector<std::pair<double, std::size_t>> ranked;
  ranked.reserve(turning.size());
  for (const auto& [stretch, amount] : turning) ranked.emplace_back(-amount, stretch);
  std::ranges::sort(ranked);
  chosen_.resize(turning.rbegin()->first + 1);
  for (std::size_t k = 0; k < kMostStretches; ++k) chosen_[ranked[k].second] = true;
}

double RadarSpeeds::lead_of(double first_stamp) const {
  constexpr double kDay = 86400;
  const bool meets = first_stamp < last_ + kClockReach && first_stamp > first_ - kDay;
  return meets || first_ > last_ ? 0 : first_stamp - first_;
}

bool RadarSpeeds::is_chosen(double time) const {
  if (first_ > last_) return true;
  if (chosen_.empty()) return time > first_ - kClockReach && time < last_ + kClockReach;
  const double stretch = (time - first_) / kStretchSeconds;
  return stretch >= 0 && stretch < static_cast<double>(chosen_.size()) &&
         chosen_[static_cast<std::size_t>(stretch)];
}

std::vector<double> RadarSpeeds::all_at(double time) const {
  std::vector<double> found;
  for (const std::vector<Speed>& speeds : radars_) {
    const auto next = std::ranges::lower_bound(speeds, time - kSpeedStep * 0.6, {}, &Speed::time);
    if (next != speeds.end() && next->time < time + kSpeedStep) found.push_back(next->speed);
  }
  return found;
}

std::optional<double> RadarSpeeds::at(double time) const {
  std::vector<double> speeds = all_at(time);
  return speeds.empty() ? std::nullopt : std::optional(median(std::move(speeds)));
}

std::vector<bool> RadarSpeeds::contradicted(const std::vector<SweepState>& states,
                                            double lead) const {
  // 1 for a pose that passes, -1 for one that fails, and 0 where no radar has a speed.
  const auto verdicts_at = [&](double offset) {
    std::vector<int> verdicts;
    for (const SweepState& state : states) {
      const std::vector<double> speeds = all_at(state.time - lead + offset);
      const bool passes =
          std::ranges::any_of(speeds, [&](double speed) { return agrees(state, speed); });
      verdicts.push_back(passes ? 1 : speeds.empty() ? 0 : -1);
    }
    return verdicts;
  };
  std::vector<int> best = verdicts_at(0);
  std::ptrdiff_t most = std::ranges::count(best, 1);
  for (int step = 1; step * kSpeedStep <= kClockReach && most < std::ssize(states); ++step) {
    for (const int side : {-1, 1}) {
      std::vector<int> verdicts = verdicts_at(side * step * kSpeedStep);
      if (std::ranges::count(verdicts, 1) <= most) continue;
      most = std::ranges::count(verdicts, 1);
      best = std::move(verdicts);
    }
  }
  std::vector<bool> failed;
  for (const SweepState& state : states) {
    const auto from = [&](double time) {
      return best.begin() +
             (std::ranges::lower_bound(states, time, {}, &SweepState::time) - states.begin());
    };
    failed.push_back(std::accumulate(from(state.time - 0.5), from(state.time + 0.5), 0) < 0);
  }
  return failed;
}

}  // namespace radarcal::lidar
