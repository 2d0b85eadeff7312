// GCC does not see that the library reads the seconds only from a stream that is good.
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <date/date.h>

#include <algorithm>
#include <sstream>

#include "read/csv/cells.hpp"

namespace radarcal::io::csv {

std::optional<double> parse_iso_time(std::string_view cell) {
  const auto dashes = std::count(cell.begin(), cell.end(), '-');
  const bool has_colon = cell.find(':') != std::string_view::npos;
  if (!has_colon && dashes < 4) return std::nullopt;
  std::string text(cell);
  std::replace(text.begin(), text.end(), ',', '.');
  // A fraction after a dash counts only if it is padded, since "-5" may be 0.5 s or 5 ms.
  const std::size_t dash = text.rfind('-');
  if (!has_colon && (text.size() - dash) % 3 == 1) text[dash] = '.';
  for (const char* format : {"%FT%T", "%F %T", "%F_%T", "%Y/%m/%d %T", "%Y/%m/%d/%T", "%T",
                             "%F-%H-%M-%S", "%F_%H-%M-%S"}) {
    std::istringstream stream(text);
    stream.imbue(std::locale::classic());
    date::fields<std::chrono::nanoseconds> time;
    if (!date::from_stream(stream, format, time)) continue;
    if (std::string_view(format) == "%T") time.ymd = date::year(1970) / 1 / 1;
    if (!time.ymd.ok() || time.tod.hours() > std::chrono::hours(23)) continue;
    const std::chrono::nanoseconds of_day = time.tod.to_duration();
    std::string zone;
    std::getline(stream, zone);
    std::chrono::minutes ahead(0);
    if (!zone.empty() && zone != "Z" && zone != " UTC" && zone != "UTC") {
      std::istringstream offset(zone);
      date::fields<std::chrono::nanoseconds> unused;
      const char* form = zone.find(':') != std::string::npos ? " %Ez" : " %z";
      if (!has_colon ||
          !date::from_stream(offset, form, unused, static_cast<std::string*>(nullptr), &ahead) ||
          offset.peek() != EOF)
        continue;
    }
    const auto seconds = std::chrono::floor<std::chrono::seconds>(of_day);
    const std::chrono::seconds whole =
        date::sys_days(time.ymd).time_since_epoch() + seconds - ahead;
    return static_cast<double>(whole.count()) +
           std::chrono::duration<double>(of_day - seconds).count();
  }
  return std::nullopt;
}

}  // namespace radarcal::io::csv
