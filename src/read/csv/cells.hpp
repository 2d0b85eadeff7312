// The cells of one row, and the numbers and times in them, however they are spelled.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace radarcal::io::csv {

using Cells = std::vector<std::string>;

/// Splits the first row of `lines`, which end in '\n', into trimmed and unquoted cells. A space
/// as separator stands for any run of blanks. Returns the row's length, or 0 if a quote is open.
std::size_t split_row(std::string_view lines, char separator, Cells& cells);

/// A blank row, a comment, or a code fence that was pasted along with the table.
bool is_remark(const Cells& cells);

/// Empty unless the whole text is a number as a program prints it.
std::optional<double> parse_exactly(std::string_view text, char decimal_mark);

/// NaN for the usual ways to say that there is no value; empty for text that is no number. The
/// other decimal mark is accepted too, unless it could separate thousands.
std::optional<double> parse_number(std::string_view cell, char decimal_mark);

/// Seconds, from a number in units of 10^`exponent` s or from an ISO 8601 time. The decimal point
/// is moved before rounding, so every unit gives the same value.
std::optional<double> parse_stamp(std::string_view cell, char decimal_mark, int exponent);

/// Seconds since 1970 for a date with a time (UTC unless it has an offset), or since midnight.
std::optional<double> parse_iso_time(std::string_view cell);

}  // namespace radarcal::io::csv
