#include <algorithm>
#include <chrono>
#include <ctime>

#include "read/csv/cells.hpp"

namespace radarcal::io::csv {
namespace {

/// Seconds ahead of UTC.
std::optional<double> offset_of(std::string_view zone) {
  if (zone.starts_with(' ')) zone.remove_prefix(1);
  if (zone.empty() || zone == "Z" || zone == "z" || zone == "UTC") return 0;
  if (zone[0] != '+' && zone[0] != '-') return std::nullopt;
  const std::string digits(zone.substr(1));
  const char* const format = zone.size() == 3 ? "%H" : zone.size() == 5 ? "%H%M" : "%H:%M";
  std::tm offset{};
  if (::strptime(digits.c_str(), format, &offset) != digits.c_str() + digits.size())
    return std::nullopt;
  return (zone[0] == '-' ? -60 : 60) * (60 * offset.tm_hour + offset.tm_min);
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
  // The seconds are read as a number, since %S takes no fraction.
  for (const char* format : {"%FT%H:%M:", "%F %H:%M:", "%F_%H:%M:", "%Y/%m/%d %H:%M:",
                             "%Y/%m/%d/%H:%M:", "%F-%H-%M-", "%F_%H-%M-", "%H:%M:"}) {
    std::tm time{.tm_mday = 1, .tm_year = 70};
    const char* const after = ::strptime(text.c_str(), format, &time);
    if (after == nullptr) continue;
    const std::string_view rest(after, text.c_str() + text.size());
    const std::size_t end = std::min(rest.find_first_not_of("0123456789."), rest.size());
    const double seconds = parse_number(rest.substr(0, end), '.').value_or(-1);
    const auto ahead = has_colon || end == rest.size() ? offset_of(rest.substr(end)) : std::nullopt;
    const auto date = std::chrono::year(1900 + time.tm_year) / (1 + time.tm_mon) / time.tm_mday;
    if (!date.ok() || !(seconds >= 0 && seconds < 61) || !ahead) continue;
    const auto days = static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
    return ((days * 24 + time.tm_hour) * 60 + time.tm_min) * 60 - *ahead + seconds;
  }
  return std::nullopt;
}

}  // namespace radarcal::io::csv
