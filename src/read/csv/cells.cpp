#include "read/csv/cells.hpp"

#include <algorithm>
#include <array>
#include <charconv>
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

/// Spreadsheets write a plus sign and a typographic minus, and may mix the two decimal marks.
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

std::optional<double> parse_exactly(std::string_view text, char decimal_mark) {
  if (decimal_mark != '.') {
    if (text.find('.') != kNone) return std::nullopt;
    std::string with_point(text);
    std::replace(with_point.begin(), with_point.end(), decimal_mark, '.');
    return parse_exactly(with_point, '.');
  }
  double value = 0;
  const auto [after, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (after != text.data() + text.size() || error == std::errc::invalid_argument)
    return std::nullopt;
  if (error == std::errc()) return value;
  const bool underflows = text.find('-', 1) != kNone;
  return underflows ? 0 : HUGE_VAL;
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

}  // namespace radarcal::io::csv
