// The scans whose stationary detections a track has kept, with their velocities.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "radarcal/recording.hpp"
#include "recording/columns.hpp"

namespace radarcal {

struct KeptScan {
  const Scan* targets = nullptr;
  const EgoVelocity* velocity = nullptr;  ///< points into the track's
};

/// The velocity that was fitted to one of the track's scans; null if it has none.
inline const EgoVelocity* fitted_velocity(const Track& track, const Scan& scan) {
  const auto own = std::ranges::lower_bound(track.velocities, scan.time, {}, &EgoVelocity::time);
  return own != track.velocities.end() && own->time == scan.time ? &*own : nullptr;
}

/// The kept scans that have Doppler, in time order.
inline std::vector<KeptScan> kept_scans(const Track& track) {
  std::vector<KeptScan> kept;
  for (const Scan& scan : track.targets) {
    const EgoVelocity* own = fitted_velocity(track, scan);
    if (own != nullptr && !scan.doppler.empty()) kept.push_back({&scan, own});
  }
  return kept;
}

/// Every so many of them, so that they hold about `targets` at most.
inline std::size_t stride_for(const std::vector<KeptScan>& scans, std::size_t targets) {
  std::size_t count = 0;
  for (const KeptScan& scan : scans) count += scan.targets->x.size();
  return count / targets + 1;
}

/// Whether most detections have a Doppler of exactly zero. At standstill that comes from
/// quantisation that is coarser than the noise, or from the radar's own software, and hides a bias.
inline bool is_rounded_flat(const Scan& scan) {
  const auto zeros = std::ranges::count(scan.doppler, 0.0F);
  return 2 * zeros > std::ssize(scan.doppler);
}

}  // namespace radarcal
