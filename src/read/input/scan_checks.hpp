// What a radar's scans show about the way in which they were read.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "radarcal/recording.hpp"

namespace radarcal::io {

bool are_whole(const std::vector<float>& values);

class ScanChecks {
 public:
  void add(const Scan& scan);

  /// The boresight is the axis on which 95% of the detections are positive, while they have both
  /// signs on the axis beside it.
  std::optional<Axes> axes() const;
  /// Labels and bin numbers are whole, and speeds are not.
  bool has_whole_dopplers() const { return all_whole_ && moving_points_ >= kFewPoints; }
  /// Some drivers divide a track's forward velocity by the cosine of its azimuth, where a range
  /// rate would multiply by it.
  bool divides_by_cosine() const { return fans_ >= kFewFans && 2 * divided_fans_ > fans_; }

 private:
  static constexpr std::size_t kFewPoints = 30;
  static constexpr std::size_t kFewFans = 10;

  void test_fan(const Scan& scan);

  std::size_t points_ = 0;
  std::array<std::size_t, 3> negative_{};  ///< in x, y and z
  std::size_t higher_than_wide_ = 0;
  bool all_whole_ = true;
  std::size_t moving_points_ = 0;
  std::size_t fans_ = 0;  ///< scans in motion, with targets both ahead and aside
  std::size_t divided_fans_ = 0;
};

}  // namespace radarcal::io
