#include "read/csv/rows.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "read/csv/short_decimal.hpp"
#include "read/input/limits.hpp"
#include "read/input/text.hpp"

namespace radarcal::io::csv {
namespace {

constexpr std::size_t kRowsPerCall = 256;
constexpr std::size_t kMostMounts = 1024;
constexpr std::size_t kLongestName = 256;
// Drivers write the largest float for "no value". Anything this large counts as that.
constexpr double kLargestValue = 1e30;

const char* parse_long_decimal(const char* text, const char* end, char decimal_mark,
                               double& value) {
  const auto result = fast_float::from_chars_advanced(
      text, end, value, fast_float::parse_options(fast_float::chars_format::general, decimal_mark));
  return result.ec == std::errc() ? result.ptr : nullptr;
}

}  // namespace

inline bool RowReader::Repeat::matches(const char* text) const {
  std::uint64_t difference = 0;
  for (std::size_t i = 0; i < kWords; ++i) {
    std::uint64_t word = 0;
    std::memcpy(&word, text + i * sizeof word, sizeof word);
    difference |= (word & masks_[i]) ^ words_[i];
    if ((i + 1) * sizeof word >= size_) break;
  }
  return difference == 0;
}

void RowReader::Repeat::remember(std::string_view text) {
  *this = {};
  if (text.size() > sizeof words_) return;
  words_ = {};
  std::memcpy(words_.data(), text.data(), text.size());
  std::memset(masks_.data(), 0xFF, text.size());
  size_ = text.size();
}

RowReader::RowReader(TextReader& text, const Table& table, const Layout& layout)
    : text_(text),
      table_(table),
      layout_(layout),
      steps_(table.names.size()),
      rows_(kRowsPerCall),
      line_(table.first_line) {
  for (std::size_t slot = 0; slot < kMostValues; ++slot) {
    if (const std::optional<Column>& column = layout.values.at(slot)) {
      assign(column->field, {.use = Use::value,
                             .required = column->required,
                             .slot = slot,
                             .limit = column->radian_limit.value_or(kLargestValue)});
    }
  }
  if (layout.stamp) assign(*layout.stamp, {.use = Use::stamp, .limit = kLargestValue});
  if (layout.nanoseconds)
    assign(*layout.nanoseconds, {.use = Use::nanoseconds, .limit = kLargestValue});
  if (layout.frame) assign(*layout.frame, {.use = Use::frame, .limit = kLargestValue});
  if (layout.sensor) assign(*layout.sensor, {.use = Use::sensor});
  if (!layout.sensor) sensors_.emplace_back();
  for (Step& step : steps_) step.end = table.separator;
  steps_.back().end = '\n';
}

void RowReader::assign(const Field& field, Step step) {
  if (steps_[field.index].use != Use::none) {
    throw InputError(fmt::format("{}: column '{}' cannot serve twice; check --column", table_.where,
                                 printable(field.name)));
  }
  step.factor = field.factor;
  steps_[field.index] = step;
}

std::span<const Row> RowReader::next() {
  std::size_t count = 0;
  while (count < kRowsPerCall) {
    if (text_.lines().empty() && (count > 0 || !text_.extend())) break;
    const std::string_view lines = text_.lines();
    const char* const end = lines.data() + lines.size();
    const char* text = lines.data();
    // The end of the file may be half a row, which only the careful way notices.
    const bool may_be_plain = !text_.last_line_is_open() && table_.decimal_mark != table_.separator;
    while (text < end && count < kRowsPerCall && may_be_plain) {
      const char* const after = read_plain_row(text, end, rows_[count]);
      if (after == nullptr) break;
      text = after;
      ++count;
      ++line_;
    }
    text_.consume(static_cast<std::size_t>(text - lines.data()));
    if (text < end && count < kRowsPerCall && read_any_row(rows_[count])) ++count;
  }
  if (count == 0 && text_.stopped_at_long_line())
    fail("the line is longer than the limit of 1 MiB");
  rows_read_ += count;
  return {rows_.data(), count};
}

inline const char* RowReader::read_plain_row(const char* text, const char* end, Row& row) {
  if (*text == '#') return nullptr;
  const char mark = table_.decimal_mark;
  double nanoseconds = 0;
  for (const Step& step : steps_) {
    if (step.use == Use::value) {
      text = read_plain_number(text, end, mark, step, row.values[step.slot]);
    } else if (step.use == Use::stamp && stamp_text_.matches(text)) {
      text += stamp_text_.size();
    } else if (step.use == Use::sensor && sensor_text_.matches(text)) {
      text += sensor_text_.size();
    } else if (step.use == Use::frame || step.use == Use::nanoseconds) {
      text = read_plain_number(text, end, mark, step,
                               step.use == Use::frame ? row.frame : nanoseconds);
    } else {
      text = read_plain_text(text, step);
    }
    if (text == nullptr) return nullptr;
  }
  row.sensor = sensor_;
  complete(row, stamp_, nanoseconds);
  return text;
}

inline const char* RowReader::read_plain_number(const char* text, const char* end, char mark,
                                                const Step& step, double& value) {
  const char* after = parse_short_decimal(text, mark, value);
  if (after == nullptr || *after != step.end) {
    while (*text == ' ') ++text;
    after = parse_long_decimal(text, end, mark, value);
    if (after == nullptr || *after != step.end) return nullptr;
  }
  if (!(std::abs(value) <= step.limit)) return nullptr;
  value *= step.factor;
  return after + 1;
}

const char* RowReader::read_plain_text(const char* text, const Step& step) {
  const char* after = text;
  while (*after != table_.separator && *after != '\n' && *after != '"' && *after != '\t') ++after;
  if (*after != step.end || (after == text && table_.separator == ' ')) return nullptr;
  const std::string_view cell(text, static_cast<std::size_t>(after - text));
  if (step.use == Use::stamp) {
    const std::optional<double> stamp =
        parse_stamp(cell, table_.decimal_mark, layout_.stamp_exponent);
    if (!stamp || !(std::abs(*stamp) <= step.limit)) return nullptr;
    stamp_ = *stamp;
    stamp_text_.remember({text, cell.size() + 1});
  } else if (step.use == Use::sensor) {
    // A new name is left to the careful way, which knows whether this row holds data at all.
    const auto known = std::find(sensors_.begin(), sensors_.end(), cell);
    if (known == sensors_.end()) return nullptr;
    sensor_ = static_cast<std::size_t>(known - sensors_.begin());
    sensor_text_.remember({text, cell.size() + 1});
  }
  return after + 1;
}

inline void RowReader::complete(Row& row, double stamp, double nanoseconds) const {
  row.time = layout_.rate ? row.frame / *layout_.rate : stamp + nanoseconds;
  row.line = line_;
}

bool RowReader::read_any_row(Row& row) {
  const std::size_t length = split_next_row();
  if (length == 0) fail("a quote is never closed");
  const std::string_view text = text_.lines().substr(0, length);
  const bool is_last = text_.last_line_is_open() && length == text_.lines().size();
  bool has_row = false;
  if (is_last && looks_cut(text)) {
    dropped_last_line_ = true;
  } else {
    has_row = !is_no_data() && convert_cells(row);
  }
  line_ += static_cast<std::uint64_t>(std::count(text.begin(), text.end(), '\n'));
  text_.consume(length);
  return has_row;
}

/// A loss of power leaves half a row, or NULs, at the end of the file.
bool RowReader::looks_cut(std::string_view text) const {
  text.remove_suffix(1);
  if (text_.is_cut_short() || text.ends_with('\0') || cells_.empty()) return true;
  if (is_no_data()) return false;
  const std::string last = lower_case(cells_.back());
  const bool ends_in_exponent =
      !last.empty() && (is_digit(last.front()) || last.front() == '-') &&
      (last.ends_with('e') || last.ends_with("e-") || last.ends_with("e+"));
  return cells_.size() < steps_.size() ? lacks_cells()
                                       : ends_in_exponent && steps_.back().use == Use::value;
}

std::size_t RowReader::split_next_row() {
  while (true) {
    const std::string_view lines = text_.lines();
    if (const std::size_t length = split_row(lines, table_.separator, cells_)) return length;
    // A quote is open: in a comment, at a break in the file, or round a cell with several lines.
    const std::size_t first_line = lines.find('\n') + 1;
    if (lines.front() == '#') return first_line;
    if (text_.last_line_is_open() && first_line == lines.size()) {
      cells_.clear();
      return first_line;
    }
    if (lines.size() > kLongestLine || !text_.extend()) return 0;
  }
}

bool RowReader::is_no_data() const {
  const bool starts_with_name = steps_.front().use == Use::sensor &&
                                cells_.size() == steps_.size() && !cells_.front().empty() &&
                                !cells_.front().starts_with("# ");
  if (is_remark(cells_) && !starts_with_name) return true;
  if (lower_case(cells_.front()) == "total") return true;  // a spreadsheet's sum of the rows
  // Files that were joined with `cat` repeat their header, perhaps after a byte-order mark.
  return cells_.size() == table_.header.size() && cells_.front().ends_with(table_.header.front()) &&
         std::equal(cells_.begin() + 1, cells_.end(), table_.header.begin() + 1);
}

bool RowReader::convert_cells(Row& row) {
  check_cell_count();
  double stamp = 0;
  double nanoseconds = 0;
  std::optional<std::size_t> gap;
  for (std::size_t column = 0; column < steps_.size(); ++column) {
    const Step& step = steps_[column];
    if (step.use == Use::none) continue;
    if (step.use == Use::sensor) {
      if (cells_[column].empty() && !gap) gap = column;
      continue;
    }
    const double value = convert_number(column);
    if (std::isnan(value) && step.required && !gap) gap = column;
    if (step.use == Use::stamp) stamp = value;
    if (step.use == Use::nanoseconds) nanoseconds = value * step.factor;
    if (step.use == Use::frame) row.frame = value;
    if (step.use == Use::value) row.values.at(step.slot) = value * step.factor;
  }
  if (gap) {
    const std::string name = printable(table_.names[*gap]);
    if (layout_.kind == Kind::mounts) fail(fmt::format("column '{}' has no value", name));
    if (rows_skipped_++ == 0) first_skipped_ = fmt::format("line {}, column '{}'", line_, name);
    return false;
  }
  row.sensor = layout_.sensor ? sensor_named(cells_[layout_.sensor->index]) : 0;
  complete(row, stamp, nanoseconds);
  return true;
}

double RowReader::convert_number(std::size_t column) const {
  const Step& step = steps_[column];
  if (column >= cells_.size()) return NAN;
  const std::string& cell = cells_[column];
  const std::optional<double> value =
      step.use == Use::stamp ? parse_stamp(cell, table_.decimal_mark, layout_.stamp_exponent)
                             : parse_number(cell, table_.decimal_mark);
  if (!value) {
    const bool is_grouped =
        cell.find_first_not_of("0123456789.,' \xC2\xA0", 1) == std::string::npos;
    fail(fmt::format("'{}' in column '{}' is not a number{}; {}", printable(cell),
                     printable(table_.names[column]),
                     step.use == Use::stamp ? " or an ISO 8601 time" : "",
                     is_grouped ? "use one decimal mark throughout, and no thousands separator"
                                : "correct it, or leave the cell empty"));
  }
  if (!(std::abs(*value) <= kLargestValue)) return NAN;
  if (std::abs(*value) > step.limit) {
    const std::optional<Column>& angle = layout_.values.at(step.slot);
    fail(fmt::format(
        "{0} in column '{1}' is too large for radians; if the column is in degrees, "
        "pass --unit {2}=deg, and otherwise --unit {2}=rad",
        printable(cell), printable(table_.names[column]), angle ? role_name(angle->role) : ""));
  }
  return *value;
}

bool RowReader::lacks_cells() const {
  for (std::size_t column = cells_.size(); column < steps_.size(); ++column) {
    if (steps_[column].use != Use::none && steps_[column].required) return true;
  }
  return false;
}

void RowReader::check_cell_count() const {
  bool has_extra_cells = false;
  for (std::size_t column = steps_.size(); column < cells_.size(); ++column) {
    has_extra_cells = has_extra_cells || !cells_[column].empty();
  }
  if (!has_extra_cells && !lacks_cells()) return;
  fail(fmt::format("the row has {} cells, but the header has {}; {}", cells_.size(), steps_.size(),
                   has_extra_cells && table_.separator == ','
                       ? "if its numbers have decimal commas, save the file with ';' between cells"
                       : "correct or remove the row"));
}

std::size_t RowReader::sensor_named(std::string_view cell) {
  const std::string name = as_utf8(cell);
  const auto known = std::find(sensors_.begin(), sensors_.end(), name);
  if (known != sensors_.end()) return static_cast<std::size_t>(known - sensors_.begin());
  const std::size_t most = layout_.kind == Kind::mounts ? kMostMounts : kMostRadars;
  if (sensors_.size() == most) {
    fail(
        fmt::format("'{}' makes more than {} radars, the limit; is this the column of their names?",
                    printable(name), most));
  }
  if (name.size() > kLongestName)
    fail(fmt::format("the name is longer than {} bytes", kLongestName));
  sensors_.push_back(name);
  return sensors_.size() - 1;
}

void RowReader::fail(const std::string& problem) const {
  throw InputError(fmt::format("{}: line {}: {}", table_.where, line_, problem));
}

void RowReader::conclude(Sink& sink) const {
  if (rows_read_ == 0) {
    throw InputError(rows_skipped_ == 0
                         ? table_.where + ": has a header but no rows"
                         : fmt::format("{}: every row has an empty or NaN value (the first: {})",
                                       table_.where, first_skipped_));
  }
  if (rows_skipped_ > 0) {
    sink.warn(
        {"rows_skipped", "",
         fmt::format("{}: skipped {} {} with an empty or NaN value (the first: {}).", table_.where,
                     rows_skipped_, rows_skipped_ == 1 ? "row" : "rows", first_skipped_)});
  }
  if (dropped_last_line_ || text_.is_cut_short()) {
    sink.warn({"cut_short", "",
               fmt::format("{}: is cut short at line {}, and was read up to there.", table_.where,
                           line_ - 1)});
  }
}

}  // namespace radarcal::io::csv
