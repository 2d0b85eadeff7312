#include "read/csv/cells.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <limits>

#include "read/input/text.hpp"

namespace radarcal::io::csv {
namespace {

constexpr std::size_t kNone = std::string_view::npos;

/// Appends a quoted text to `cell`, and returns the place after its closing quote.
std::size_t unquote(std::string_view lines, std::size_t opening, std::string& cell) {
  for (std::size_t at = opening + 1;;) {
    const std::size_t quote = lines.find('"', at);
    if (quote == kNone) return kNone;
    cell += lines.substr(at, quote - at);
    if (lines[quote + 1] != '"') return quote + 1;
    cell += '"';
    at = quote + 2;
  }
}

bool says_no_value(std::string_view cell) {
  constexpr std::array<std::string_view, 13> kSpellings = {
      "",     "-",    "--",   "na",      "n/a",     "<na>", "nat",
      "null", "none", "#n/a", "#div/0!", "#value!", "#num!"};
  return std::find(kSpellings.begin(), kSpellings.end(), lower_case(cell)) != kSpellings.end();
}

std::optional<double> parse_exactly(std::string_view text, char decimal_mark) {
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto result = fast_float::from_chars_advanced(
      text.data(), end, value,
      fast_float::parse_options(fast_float::chars_format::general, decimal_mark));
  if (result.ptr != end || result.ec == std::errc::invalid_argument) return std::nullopt;
  return value;
}

std::string respelled(std::string_view cell, char decimal_mark) {
  constexpr std::string_view kTypographicMinus = "\xE2\x88\x92";
  std::string text(cell.starts_with('+') ? cell.substr(1) : cell);
  if (text.starts_with(kTypographicMinus)) text.replace(0, kTypographicMinus.size(), 1, '-');
  const std::size_t mark = text.find(decimal_mark == '.' ? ',' : '.');
  if (mark != kNone) {
    const bool could_group = text.size() - mark == 4 && mark <= 4 && !text.starts_with('0');
    if (!could_group) text[mark] = decimal_mark;
  }
  return text;
}

/// Reads the parts of a time from left to right.
class TimeText {
 public:
  explicit TimeText(std::string_view text) : rest_(text) {}

  bool skip(std::string_view any_of) {
    if (rest_.empty() || any_of.find(rest_.front()) == kNone) return false;
    rest_.remove_prefix(1);
    return true;
  }

  bool number(std::size_t fewest_digits, std::size_t most_digits, int largest, int& value) {
    std::size_t count = 0;
    for (value = 0; count < std::min(most_digits, rest_.size()) && is_digit(rest_[count]);
         ++count) {
      value = 10 * value + (rest_[count] - '0');
    }
    rest_.remove_prefix(count);
    return count >= fewest_digits && value <= largest;
  }

  double fraction() {
    if (!skip(".,")) return 0;
    const std::string_view digits = rest_.substr(0, rest_.find_first_not_of("0123456789"));
    rest_.remove_prefix(digits.size());
    return parse_exactly("0." + std::string(digits), '.').value_or(0);
  }

  /// Seconds ahead of UTC; empty if anything but a zone is left.
  std::optional<int> zone() {
    skip(" ");
    if (rest_.empty() || rest_ == "Z" || rest_ == "z" || rest_ == "UTC") return 0;
    const int sign = rest_.front() == '-' ? -1 : 1;
    int hours = 0;
    int minutes = 0;
    if (!skip("+-") || !number(2, 2, 23, hours)) return std::nullopt;
    skip(":");
    if (!number(0, 2, 59, minutes) || !rest_.empty()) return std::nullopt;
    return sign * (3600 * hours + 60 * minutes);
  }

 private:
  std::string_view rest_;
};

std::optional<double> start_of_day(TimeText& text) {
  int year = 0;
  int month = 0;
  int day = 0;
  if (!(text.number(4, 4, 9999, year) && text.skip("-/") && text.number(1, 2, 12, month) &&
        text.skip("-/") && text.number(1, 2, 31, day) && text.skip("Tt _/"))) {
    return std::nullopt;
  }
  const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return 86400.0 * static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
}

}  // namespace

std::size_t split_row(std::string_view lines, char separator, Cells& cells) {
  const auto is_padding = [&](char c) { return c == ' ' || (c == '\t' && separator != '\t'); };
  const auto ends_cell = [&](char c) {
    return c == separator || c == '\n' || (separator == ' ' && c == '\t');
  };
  cells.clear();
  for (std::size_t at = 0;; ++at) {
    while (is_padding(lines[at])) ++at;
    if (separator == ' ' && lines[at] == '\n') return at + 1;
    std::string& cell = cells.emplace_back();
    if (lines[at] == '"') at = unquote(lines, at, cell);
    if (at == kNone) return 0;
    const std::size_t begin = at;
    while (!ends_cell(lines[at])) ++at;
    cell += lines.substr(begin, at - begin);
    if (const std::string_view core = trimmed(cell); core.size() != cell.size()) {
      cell = std::string(core);
    }
    if (lines[at] == '\n') return at + 1;
  }
}

bool is_remark(const Cells& cells) {
  if (std::all_of(cells.begin(), cells.end(), [](const auto& cell) { return cell.empty(); })) {
    return true;
  }
  const std::string& first = cells.front();
  return (first.starts_with('#') && !says_no_value(first)) || first.starts_with("```");
}

std::optional<double> parse_number(std::string_view cell, char decimal_mark) {
  if (const std::optional<double> value = parse_exactly(cell, decimal_mark)) return value;
  if (says_no_value(cell)) return std::numeric_limits<double>::quiet_NaN();
  return parse_exactly(respelled(cell, decimal_mark), decimal_mark);
}

std::optional<double> parse_stamp(std::string_view cell, char decimal_mark, int exponent) {
  const std::optional<double> number = parse_number(cell, decimal_mark);
  if (!number) return parse_iso_time(cell);
  if (exponent == 0 || !std::isfinite(*number)) return number;
  const std::string text = respelled(cell, decimal_mark);
  const std::size_t e = text.find_first_of("eE");
  const double written = e == kNone ? 0 : parse_number(text.substr(e + 1), '.').value_or(0);
  const int power = static_cast<int>(std::clamp(written, -999.0, 999.0)) + exponent;
  return parse_exactly(text.substr(0, e) + 'e' + std::to_string(power), decimal_mark);
}

std::optional<double> parse_iso_time(std::string_view cell) {
  TimeText text(cell);
  const bool has_date = cell.find(':') > 2;
  const std::optional<double> midnight = has_date ? start_of_day(text) : 0.0;
  int hour = 0;
  int minute = 0;
  int second = 0;
  if (!(midnight && text.number(1, 2, 23, hour) && text.skip(":") &&
        text.number(2, 2, 59, minute) && text.skip(":") && text.number(2, 2, 60, second))) {
    return std::nullopt;
  }
  const double fraction = text.fraction();
  const std::optional<int> zone = text.zone();
  if (!zone) return std::nullopt;
  return *midnight + (3600 * hour + 60 * minute + second - *zone) + fraction;
}

}  // namespace radarcal::io::csv
