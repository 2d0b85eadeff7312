// The unit of stamps that state none, be they in a column or in files' names.
#pragma once

namespace radarcal::io {

struct TimeUnit {
  const char* name;
  double per_second;
};

/// Whether these seconds since 1970 fall between the years 2000 and 2100.
inline bool is_a_date(double seconds) { return seconds > 9.46e8 && seconds < 4.11e9; }

/// The unit that makes `stamp` a date; else seconds, if `step` is short enough for them; else, with
/// `step_is_period`, the unit in which a radar could scan at that step. Null if none fits.
const TimeUnit* guess_time_unit(double stamp, double step, bool step_is_period);

}  // namespace radarcal::io
