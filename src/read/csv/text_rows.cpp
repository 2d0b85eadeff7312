#include "read/csv/text_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "read/csv/short_decimal.hpp"
#include "read/input/text.hpp"

namespace radarcal::io::csv {

inline bool TextRows::Repeat::matches(const char* text) const {
  std::uint64_t difference = 0;
  for (std::size_t i = 0; i < kWords; ++i) {
    std::uint64_t word = 0;
    std::memcpy(&word, text + i * sizeof word, sizeof word);
    difference |= (word & masks_[i]) ^ words_[i];
    if ((i + 1) * sizeof word >= size_) break;
  }
  return difference == 0;
}

void TextRows::Repeat::remember(std::string_view text) {
  *this = {};
  if (text.size() > sizeof words_) return;
  words_ = {};
  std::memcpy(words_.data(), text.data(), text.size());
  std::memset(masks_.data(), 0xFF, text.size());
  size_ = text.size();
}

TextRows::TextRows(TextReader& text, const Table& table, const Layout& layout)
    : RowReader(table, layout), text_(text) {
  for (Step& step : steps_) step.end = table.separator;
  steps_.back().end = '\n';
}

std::span<const Row> TextRows::next() {
  std::size_t count = 0;
  while (count < kRowsPerCall) {
    if (text_.lines().empty() && (count > 0 || !text_.extend())) break;
    const std::string_view lines = text_.lines();
    const char* const end = lines.data() + lines.size();
    const char* text = lines.data();
    // The end of the file may be half a row, which only read_any_row notices.
    const bool may_be_plain = !text_.last_line_is_open() && table_.decimal_mark != table_.separator;
    while (text < end && count < kRowsPerCall && may_be_plain) {
      const char* const after = read_plain_row(text, rows_[count]);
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
  for (std::size_t i = 0; i < count && table_.file_stamps; ++i)
    rows_[i].time = table_.file_stamps->times[text_.file_of(rows_[i].line)];
  rows_read_ += count;
  return {rows_.data(), count};
}

inline const char* TextRows::read_plain_row(const char* text, Row& row) {
  if (*text == '#') return nullptr;
  const char mark = table_.decimal_mark;
  double nanoseconds = 0;
  for (const Step& step : steps_) {
    if (step.use == Use::value) {
      text = read_plain_number(text, mark, step, row.values[step.slot]);
    } else if (step.use == Use::stamp && stamp_text_.matches(text)) {
      text += stamp_text_.size();
    } else if (step.use == Use::sensor && sensor_text_.matches(text)) {
      text += sensor_text_.size();
    } else if (step.use == Use::frame || step.use == Use::nanoseconds) {
      text = read_plain_number(text, mark, step, step.use == Use::frame ? row.frame : nanoseconds);
    } else {
      text = read_plain_text(text, step);
    }
    if (text == nullptr) return nullptr;
  }
  row.sensor = sensor_;
  complete(row, stamp_, nanoseconds);
  return text;
}

inline const char* TextRows::read_plain_number(const char* text, char mark, const Step& step,
                                               double& value) {
  const char* after = read_short_decimal(text, mark, step.end, value);
  if (after == nullptr) after = read_long_number(text, mark, step.end, value);
  if (!(std::abs(value) <= step.limit)) return nullptr;
  value *= step.factor;
  return after;
}

const char* TextRows::read_long_number(const char* text, char mark, char end, double& value) {
  while (*text == ' ') ++text;
  const std::string_view ahead(text, TextReader::kPadding);
  const std::size_t length = ahead.find(end);
  if (length == std::string_view::npos) return nullptr;
  value = parse_exactly(ahead.substr(0, length), mark).value_or(NAN);
  return text + length + 1;
}

const char* TextRows::read_plain_text(const char* text, const Step& step) {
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
    // A new name is left to read_any_row, which knows whether this row holds data at all.
    const auto known = std::find(sensors_.begin(), sensors_.end(), cell);
    if (known == sensors_.end() || cell.starts_with('\'')) return nullptr;
    sensor_ = static_cast<std::size_t>(known - sensors_.begin());
    sensor_text_.remember({text, cell.size() + 1});
  }
  return after + 1;
}

bool TextRows::read_any_row(Row& row) {
  const std::size_t length = split_next_row();
  if (length == 0) {
    count_fault(place() + ": a quote is never closed");
    text_.consume(text_.lines().find('\n') + 1);
    ++line_;
    return false;
  }
  const std::string_view text = text_.lines().substr(0, length);
  const bool is_last = text_.last_line_is_open() && length == text_.lines().size();
  bool has_row = false;
  if (is_last && looks_cut(text)) {
    dropped_last_line_ = true;
  } else if (!is_no_data()) {
    has_row = take_row(row);
  }
  line_ += static_cast<std::uint64_t>(std::count(text.begin(), text.end(), '\n'));
  text_.consume(length);
  return has_row;
}

/// A loss of power leaves half a row, or NULs, at the end of the file.
bool TextRows::looks_cut(std::string_view text) const {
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

std::size_t TextRows::split_next_row() {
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

bool TextRows::is_no_data() const {
  const bool starts_with_name = steps_.front().use == Use::sensor &&
                                cells_.size() == steps_.size() && !cells_.front().empty() &&
                                !cells_.front().starts_with("# ");
  if (is_remark(cells_) && !starts_with_name) return true;
  if (lower_case(cells_.front()) == "total") return true;  // a spreadsheet's sum of the rows
  // Each file of a folder repeats the title and the units.
  if (cells_ == table_.units) return true;
  const auto is_number = [&](const std::string& cell) {
    return !std::isnan(parse_number(cell, table_.decimal_mark).value_or(NAN));
  };
  if (text_.line_in_file(line_) < table_.header_line &&
      std::count_if(cells_.begin(), cells_.end(), is_number) < 2 &&
      std::count_if(cells_.begin(), cells_.end(), is_known_field) < 2) {
    return true;
  }
  // Files that were joined with `cat` repeat their header, perhaps after a byte-order mark.
  return cells_.size() == table_.header.size() && cells_.front().ends_with(table_.header.front()) &&
         std::equal(cells_.begin() + 1, cells_.end(), table_.header.begin() + 1);
}

bool TextRows::lacks_cells() const {
  for (std::size_t column = cells_.size(); column < steps_.size(); ++column) {
    if (steps_[column].use != Use::none && steps_[column].required) return true;
  }
  return false;
}

void TextRows::check_cell_count() const {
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

void TextRows::conclude(Sink& sink) const {
  RowReader::conclude(sink);
  if (dropped_last_line_ || text_.is_cut_short()) {
    sink.warn({"cut_short", "",
               fmt::format("{}: is cut short at line {}, and was read up to there.", table_.where,
                           line_ - 1)});
  }
}

}  // namespace radarcal::io::csv
