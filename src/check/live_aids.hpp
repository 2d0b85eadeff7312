// The recent past of the poses, the IMU or the gyro, in bounded memory.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <vector>

#include "check/live_track.hpp"

namespace radarcal {

template <typename Stamped>
class LiveAid {
 public:
  /// It keeps what lies beside the driving that `tracks` keep, and what is newer than they are.
  void add(const Stamped& sample, const std::deque<LiveTrack>& tracks) {
    constexpr std::size_t kBetweenSweeps = 1024;
    constexpr std::size_t kMostSamples = 1U << 20U;
    if (!std::isfinite(sample.time)) return;
    const auto place = std::ranges::lower_bound(samples_, sample.time, {}, &Stamped::time);
    if (place != samples_.end() && place->time == sample.time) return;
    samples_.insert(place, sample);
    if (samples_.size() > kMostSamples) samples_.pop_front();
    if (++added_ % kBetweenSweeps != 0 || tracks.empty()) return;
    std::erase_if(samples_, [&](const Stamped& one) {
      return std::ranges::none_of(tracks,
                                  [&](const LiveTrack& track) { return track.needs(one.time); });
    });
  }

  std::vector<Stamped> snapshot() const { return {samples_.begin(), samples_.end()}; }

 private:
  std::deque<Stamped> samples_;
  std::size_t added_ = 0;
};

}  // namespace radarcal
