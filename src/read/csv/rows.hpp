// The rows below the header, as numbers in SI units.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "read/csv/layout.hpp"

namespace radarcal::io::csv {

struct Row {
  double time = 0;         ///< s
  double frame = 0;        ///< zero where the stamp tells scans apart
  std::uint64_t line = 0;  ///< in the file
  std::size_t sensor = 0;  ///< into RowReader::sensors()
  /// In the order that Kind gives: zero without the column, NaN in an optional one left empty.
  std::array<double, kMostValues> values{};
};

/// The rules for a row, whether its cells are text or already numbers.
class RowReader {
 public:
  RowReader(const RowReader&) = delete;
  RowReader& operator=(const RowReader&) = delete;
  virtual ~RowReader() = default;

  /// Some more rows, valid until the next call; none at the end. Throws InputError at a bad row.
  virtual std::span<const Row> next() = 0;

  /// In the order of their first rows. A table without the column has one, with no name.
  const std::vector<std::string>& sensors() const { return sensors_; }

  /// Counts a row that `next` gave, but that makes no sense. `fault` opens with its place.
  void reject(const std::string& fault);
  /// Likewise, one that says that there is no value.
  void skip(const Row& row, const Field& field);

  /// After the last row: reports what was skipped, and throws InputError if that was everything.
  virtual void conclude(Sink& sink) const;

 protected:
  static constexpr std::size_t kRowsPerCall = 256;
  enum class Use : std::uint8_t { none, value, stamp, nanoseconds, frame, sensor };

  /// How one column is read.
  struct Step {
    Use use = Use::none;
    char end = '\n';  ///< what follows its cell in a plain row of text
    bool required = true;
    std::size_t slot = 0;
    double factor = 1;
    double limit = 0;
  };

  RowReader(const Table& table, const Layout& layout);

  /// A cell of the current row.
  virtual std::string text_in(std::size_t column) const = 0;
  /// In seconds for the stamp; NaN for no value, and empty for text that is no number.
  virtual std::optional<double> number_in(std::size_t column) const;

  /// Of the current row, to open a message with.
  virtual std::string place() const;

  /// Throws InputError if the current row has too few cells, or too many.
  virtual void check_cell_count() const {}

  /// False if the current row is skipped: it lacks a value, or is a faulty row of an aid.
  bool take_row(Row& row);
  /// Throws it as an InputError, unless a few rows of this table may be faulty.
  void count_fault(const std::string& fault);
  void complete(Row& row, double stamp, double nanoseconds) const {
    row.time = layout_.rate ? row.frame / *layout_.rate : stamp + nanoseconds;
    row.line = line_;
  }
  [[noreturn]] void fail(const std::string& problem) const;

  const Table& table_;
  const Layout& layout_;
  std::vector<Step> steps_;
  std::vector<Row> rows_;
  std::vector<std::string> sensors_;
  std::uint64_t line_;
  std::uint64_t rows_read_ = 0;

 private:
  void assign(const Field& field, Step step);
  bool convert_cells(Row& row);
  double convert_number(std::size_t column) const;
  std::size_t sensor_named(std::string_view cell);

  std::uint64_t rows_skipped_ = 0;
  std::string first_skipped_;
  std::uint64_t faulty_rows_ = 0;
  std::string first_fault_;
};

}  // namespace radarcal::io::csv
