// Returns from the platform itself stay in one place beside the radar, with no Doppler. On a slow
// platform they are inliers, and bias its velocity towards zero. So do a receiver's artefacts,
// which keep to one range and may be at any distance.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <map>
#include "radarcal/types.hpp"

namespace radarcal {

/// Drops whole cells, whatever the Doppler there, so that the selection causes no bias. At
/// standstill these include near stationary detections, which return soon after moving off.
class OwnBody {
 public:
  /// Returns `scan`, or a copy without those places that is valid until the next call.
  const Scan& drop_from(const Scan& scan);
  /// Takes the same scan, and the velocity that was fitted to the result.
  void confirm(const Scan& scan, const EgoVelocity& velocity);

  /// Those that were dropped where a stationary detection would have had a Doppler.
  std::size_t detections() const { return confirmed_; }

 private:
  static constexpr std::size_t kSide = 32;  // cells

  void mark(const Scan& scan);
  void mark_ranges(const Scan& scan, const EgoVelocity& velocity);
  bool is_at_artefact(const Scan& scan, std::size_t index) const;

  /// Of the recent scans, how many had a return without Doppler in or beside each cell.
  std::array<float, kSide * kSide> occupied_{};
  /// By range bin: the share of recent slow scans with a return there that lacked its Doppler.
  std::map<int, float> artefacts_;
  float recent_scans_ = 0;
  float unit_ = 1;  ///< of `occupied_`: what the newest scan counts for
  std::size_t confirmed_ = 0;
  std::vector<std::uint32_t> near_;
  std::vector<std::uint32_t> kept_;
  Scan dropped_;
  Scan rest_;
};

}  // namespace radarcal
