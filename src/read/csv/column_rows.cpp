#include "read/csv/column_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "read/input/text.hpp"

namespace radarcal::io::csv {
namespace {

using Doubles = std::span<const double>;
using Integers = std::span<const std::int64_t>;

/// Of a column that does not hold doubles.
Integers integers_of(const NamedColumn& column) {
  if (const auto* times = std::get_if<TimeCells>(&column.cells)) return times->nanoseconds;
  if (const auto* texts = std::get_if<TextCells>(&column.cells)) return texts->indices;
  return std::get<Integers>(column.cells);
}

std::size_t length_of(const NamedColumn& column) {
  const auto* doubles = std::get_if<Doubles>(&column.cells);
  return doubles != nullptr ? doubles->size() : integers_of(column).size();
}

std::string cell_text(const NamedColumn& column, std::size_t row) {
  if (const auto* doubles = std::get_if<Doubles>(&column.cells))
    return fmt::format("{}", (*doubles)[row]);
  const std::int64_t integer = integers_of(column)[row];
  if (const auto* texts = std::get_if<TextCells>(&column.cells)) {
    const auto index = static_cast<std::size_t>(integer);
    return index < texts->labels.size() ? std::string(trimmed(texts->labels[index])) : "";
  }
  return integer == std::numeric_limits<std::int64_t>::min() ? "" : std::to_string(integer);
}

}  // namespace

Table open_columns(const ColumnTable& columns, const std::string& label,
                   const InputOptions& options) {
  if (columns.empty() || columns.size() > kMostColumns) {
    throw InputError(fmt::format("{}: a table has 1 to {} columns", label, kMostColumns));
  }
  const std::size_t rows = length_of(columns.front());
  Table table{.where = label, .first_line = 0, .row_word = "row"};
  for (const NamedColumn& column : columns) {
    if (length_of(column) != rows) throw InputError(label + ": the columns differ in length");
    const bool holds_times = std::holds_alternative<TimeCells>(column.cells);
    table.names.push_back(std::string(trimmed(column.name)) + (holds_times ? " [ns]" : ""));
  }
  constexpr std::size_t kMostSampledRows = 200'000;  // about what is sampled of a text
  std::size_t row = 0;
  const auto next_row = [&](Cells& cells) {
    if (row == std::min(rows, kMostSampledRows)) return false;
    cells.clear();
    for (const NamedColumn& column : columns) cells.push_back(cell_text(column, row));
    ++row;
    return true;
  };
  take_sample(next_row, table, options, false);
  return table;
}

std::span<const Row> ColumnRows::next() {
  std::size_t count = 0;
  for (const std::size_t rows = length_of(columns_.front()); line_ < rows && count < kRowsPerCall;
       ++line_) {
    if (take_row(rows_[count])) ++count;
  }
  rows_read_ += count;
  return {rows_.data(), count};
}

std::string ColumnRows::text_in(std::size_t column) const {
  return cell_text(columns_[column], line_);
}

std::optional<double> ColumnRows::number_in(std::size_t column) const {
  // A stamp in a smaller unit is scaled in decimal, so that it rounds as it does in a file.
  if (steps_[column].use != Use::stamp || layout_.stamp_exponent == 0) {
    const auto& cells = columns_[column].cells;
    if (const auto* doubles = std::get_if<Doubles>(&cells)) return (*doubles)[line_];
    if (const auto* integers = std::get_if<Integers>(&cells))
      return static_cast<double>((*integers)[line_]);
  }
  return RowReader::number_in(column);
}

}  // namespace radarcal::io::csv
