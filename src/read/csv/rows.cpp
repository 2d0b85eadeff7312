#include "read/csv/rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "read/input/limits.hpp"
#include "read/input/text.hpp"

namespace radarcal::io::csv {
namespace {

constexpr std::size_t kMostMounts = 1024;
constexpr std::size_t kLongestName = 256;
// Drivers write the largest float for "no value". Anything this large counts as that.
constexpr double kLargestValue = 1e30;

}  // namespace

RowReader::RowReader(const Table& table, const Layout& layout)
    : table_(table),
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
}

void RowReader::assign(const Field& field, Step step) {
  if (steps_[field.index].use != Use::none) {
    throw InputError(fmt::format("{}: column '{}' cannot serve twice; check --column", table_.where,
                                 printable(field.name)));
  }
  step.factor = field.factor;
  steps_[field.index] = step;
}

bool RowReader::take_row(Row& row) {
  try {
    check_cell_count();
    return convert_cells(row);
  } catch (const InputError& fault) {
    count_fault(fault.what());
    return false;
  }
}

void RowReader::count_fault(const std::string& fault) {
  constexpr std::uint64_t kHopeless = 10'000;
  if (!layout_.is_timed_aid()) throw InputError(fault);
  if (faulty_rows_++ == 0) first_fault_ = fault;
  if (faulty_rows_ > kHopeless && faulty_rows_ > rows_read_) throw InputError(first_fault_);
}

void RowReader::reject(const std::string& fault) {
  --rows_read_;
  count_fault(fault);
}

void RowReader::skip(const Row& row, const Field& field) {
  --rows_read_;
  if (rows_skipped_++ == 0)
    first_skipped_ =
        fmt::format("{} {}, column '{}'", table_.row_word, row.line, printable(field.name));
}

bool RowReader::convert_cells(Row& row) {
  double stamp = 0;
  double nanoseconds = 0;
  std::optional<std::size_t> gap;
  for (std::size_t column = 0; column < steps_.size(); ++column) {
    const Step& step = steps_[column];
    if (step.use == Use::none) continue;
    if (step.use == Use::sensor) {
      if (text_in(column).empty() && !gap) gap = column;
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
    // A matrix is timed by its place among the rows.
    if (layout_.kind == Kind::mounts || (layout_.kind == Kind::matrices && !layout_.stamp))
      fail(fmt::format("column '{}' has no value", name));
    if (rows_skipped_++ == 0)
      first_skipped_ = fmt::format(
          "{}, column '{}'",
          place().substr(place().starts_with(table_.where + ": ") ? table_.where.size() + 2 : 0),
          name);
    return false;
  }
  row.sensor = layout_.sensor ? sensor_named(text_in(layout_.sensor->index)) : 0;
  complete(row, stamp, nanoseconds);
  return true;
}

std::optional<double> RowReader::number_in(std::size_t column) const {
  return steps_[column].use == Use::stamp
             ? parse_stamp(text_in(column), table_.decimal_mark, layout_.stamp_exponent)
             : parse_number(text_in(column), table_.decimal_mark);
}

double RowReader::convert_number(std::size_t column) const {
  const Step& step = steps_[column];
  const std::optional<double> value = number_in(column);
  if (!value) {
    const std::string cell = text_in(column);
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
    fail(
        fmt::format("{0} in column '{1}' is too large for radians; if the column is in degrees, "
                    "pass --unit {2}=deg, and otherwise --unit {2}=rad",
                    printable(text_in(column)), printable(table_.names[column]),
                    angle ? role_name(angle->role) : ""));
  }
  return *value;
}

std::size_t RowReader::sensor_named(std::string_view cell) {
  // An apostrophe keeps a spreadsheet from running a name as a formula.
  const bool is_guarded = cell.starts_with('\'') && cell.find_first_of("=+-@'", 1) == 1;
  const std::string name(cell.substr(is_guarded ? 1 : 0));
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

std::string RowReader::place() const {
  return fmt::format("{}: {} {}", table_.where, table_.row_word, line_);
}

void RowReader::fail(const std::string& problem) const {
  throw InputError(place() + ": " + problem);
}

void RowReader::conclude(Sink& sink) const {
  // More than a few faults have one cause, such as a wrong column, which the first one shows.
  constexpr std::uint64_t kRowsPerFault = 20;
  if (faulty_rows_ * kRowsPerFault > rows_read_) throw InputError(first_fault_);
  if (faulty_rows_ > 0) {
    sink.warn({"rows_skipped", "",
               fmt::format("Skipped {} faulty {} (the first: {}).", faulty_rows_,
                           faulty_rows_ == 1 ? "row" : "rows", first_fault_)});
  }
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
}

}  // namespace radarcal::io::csv
