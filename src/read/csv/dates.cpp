// GCC warns of %S, which is not used here.
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <date/date.h>

#include <algorithm>
#include <sstream>

#include "read/csv/cells.hpp"

namespace radarcal::io::csv {
namespace {

using Fields = date::fields<std::chrono::seconds>;

/// Not by date's %z, which overflows where the text does not match.
std::optional<std::chrono::seconds> offset_of(std::string_view zone) {
  if (zone.starts_with(' ')) zone.remove_prefix(1);
  if (zone.empty() || zone == "Z" || zone == "z" || zone == "UTC") return std::chrono::seconds(0);
  if (zone[0] != '+' && zone[0] != '-') return std::nullopt;
  std::istringstream stream{std::string(zone.substr(1))};
  Fields offset;
  date::from_stream(stream, zone.size() == 3 ? "%H" : zone.size() == 5 ? "%H%M" : "%H:%M", offset);
  if (!stream || stream.peek() != EOF || !offset.tod.in_conventional_range()) return std::nullopt;
  return (zone[0] == '-' ? -1 : 1) * offset.tod.to_duration();
}

}  // namespace

std::optional<double> parse_iso_time(std::string_view cell) {
  const bool has_colon = cell.find(':') != std::string_view::npos;
  if (!has_colon && std::count(cell.begin(), cell.end(), '-') < 4) return std::nullopt;
  std::string text(cell);
  std::replace(text.begin(), text.end(), ',', '.');
  // A fraction after a dash counts only if it is padded, since "-5" may be 0.5 s or 5 ms.
  const std::size_t dash = text.rfind('-');
  if (!has_colon && (text.size() - dash) % 3 == 1) text[dash] = '.';
  // The seconds are read as a number, since date's %S computes with an unset value where it fails.
  for (const char* format : {"%FT%H:%M:", "%F %H:%M:", "%F_%H:%M:", "%Y/%m/%d %H:%M:",
                             "%Y/%m/%d/%H:%M:", "%F-%H-%M-", "%F_%H-%M-", "%H:%M:"}) {
    std::istringstream stream(text);
    stream.imbue(std::locale::classic());
    Fields time;
    std::string rest;
    if (!date::from_stream(stream, format, time) || !std::getline(stream, rest)) continue;
    if (format[1] == 'H') time.ymd = date::year(1970) / 1 / 1;
    const std::size_t end = std::min(rest.find_first_not_of("0123456789."), rest.size());
    const double seconds = parse_number(rest.substr(0, end), '.').value_or(-1);
    const auto ahead = has_colon || end == rest.size() ? offset_of(rest.substr(end)) : std::nullopt;
    if (!time.ymd.ok() || !time.tod.in_conventional_range() || !(seconds >= 0 && seconds < 61) ||
        !ahead)
      continue;
    const std::chrono::seconds whole =
        std::chrono::seconds(date::sys_days(time.ymd).time_since_epoch()) + time.tod.to_duration() -
        *ahead;
    return static_cast<double>(whole.count()) + seconds;
  }
  return std::nullopt;
}

}  // namespace radarcal::io::csv
