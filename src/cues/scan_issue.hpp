// What one radar's scans show to be wrong with it, or worth knowing. explain/scans.cpp words it.
#pragma once

#include <cstddef>

namespace radarcal {

inline constexpr double kKilometrePerHour = 1 / 3.6;  ///< m/s
inline constexpr double kMilePerHour = 0.44704;       ///< m/s

enum class ScanCode {
  blind,
  doppler_zero,
  doppler_compensated,
  doppler_unsigned,
  doppler_wrapped,  ///< `amount`: m/s at which it does
  doppler_sign,
  doppler_unit,   ///< `amount`: what the Doppler must be multiplied by, sign included
  wrong_rate,     ///< `amount`: Hz that would be right; negative if the Doppler's sign is wrong too
  points_moved,   ///< `amount`: m from their origin to the radar
  same_as_other,  ///< it repeats the radar `other`
  repeated_drive,  ///< it repeats an earlier drive
  cluster_list,
  view_off_axis,    ///< `amount`: rad to the middle of its view
  unwrapped,        ///< `amount`: m/s at which its Doppler wraps
  own_body,         ///< `amount`: returns per scan
  accumulated,      ///< `amount`: the share of its points that were copies
  doppler_lag,      ///< `amount`: s
  points_offset,    ///< `amount`: m to the left
  bunched_stamps,   ///< `amount`: s by which they were moved
  sees_too_little,  ///< `amount`: detections per scan
  mostly_clutter,
};

struct ScanIssue {
  ScanCode code = ScanCode::blind;
  std::size_t radar = 0;
  double amount = 0;
  std::size_t other = 0;
};

}  // namespace radarcal
