// What a comparison has to say beyond its numbers, and the words for it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "radarcal/check.hpp"

namespace radarcal {

inline constexpr double kSecondsPerDay = 86400;

enum class CheckCode {
  // Why `radar` has moved, where no number of a RadarCheck shows it.
  moved_sideways,  ///< `amount`: m to the left
  moved_along,     ///< `amount`: m forward
  tilted,          ///< `amount`: rad of travel elevation
  // What could not be told of `radar`.
  yaw_untested,
  position_untested,
  tilt_untested,
  suspect,
  // About the comparison.
  reference_may_have_moved,  ///< `radar` is the reference
  sensor_may_have_moved,
  poses_absent,
  imu_absent,
  lidar_absent,
};

struct CheckIssue {
  CheckCode code = CheckCode::yaw_untested;
  std::string radar = {};
  double amount = 0;
};

/// What the stored calibration was held against.
enum class Against { drive, calibration };

/// Most urgent first.
std::vector<std::string> advice_on(const Check& check, const std::vector<CheckIssue>& issues,
                                   Against against);

/// Whether the rig's row has this verdict, and counts for that of the whole.
bool rig_decides(const Check& check, Verdict verdict);

/// Whether a stamp counts from 1970, and not from when some device was started.
bool is_a_date(double stamp);

/// As "2026-03-02 08:15 UTC"; empty for a stamp that is no date.
std::string date_of(const std::optional<double>& stamp);

Quantity per_day(const Quantity& per_second);

/// Its inputs, or the folder that they share.
std::string drive_name(const HistoryEntry& entry);

/// Whether its drives' stamps put them in order over an hour or more, as a creep needs.
bool is_dated(const std::vector<HistoryEntry>& history);

/// Of a history, against that in which its drives were given.
enum class Order { as_given, changed, undated };

/// Its steps and creeps.
std::vector<std::string> advice_on_history(const Check& check, Order order);

// These throw InputError.
void validate_single(const Check& check);
void validate(const Calibration& stored, const Tolerance& tolerance);
void refuse_no_mounts(const std::vector<Mount>& mounts);

}  // namespace radarcal
